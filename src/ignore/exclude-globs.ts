import { compileGlob } from "../match/glob.ts";
import type { PathMatcher } from "../match/matcher.ts";
import type { Bytes } from "../system/bytes.ts";
import { FileType } from "../system/stat.ts";
import type { Entry } from "../traversal/entry.ts";

export type EntryTest = (entry: Entry) => boolean;

/**
 * Globs that are placed as git places its patterns: one with no slash matches a name at any depth, any
 * other the path below the root, and one that ends in a slash only directories. One that starts with a
 * slash may also be an absolute path. Gives the test for a root, from its absolute paths.
 */
export function compileExcludes(globs: readonly Bytes[]): (rootPrefixes: readonly Bytes[]) => EntryTest {
  const belowRoot = compileByType(globs, (glob) =>
    glob.includes("/") ? `./${glob.replace(/^\/+/, "")}` : `**/${glob}`,
  );
  const absoluteGlobs = globs.filter((glob) => glob.startsWith("/"));
  if (absoluteGlobs.length === 0) return () => (entry) => belowRoot(entry.directory.relativePrefix, entry);
  const absolute = compileByType(absoluteGlobs, (glob) => glob);
  return (rootPrefixes) => (entry) => {
    const directory = entry.directory.relativePrefix;
    return (
      belowRoot(directory, entry) || rootPrefixes.some((root) => absolute((root + directory) as Bytes, entry))
    );
  };
}

function compileByType(
  globs: readonly Bytes[],
  place: (glob: string) => string,
): (directory: Bytes, entry: Entry) => boolean {
  const compile = (chosen: readonly Bytes[]): PathMatcher =>
    compileGlob(
      chosen.map((glob) => place(glob.endsWith("/") ? glob.slice(0, -1) : glob) as Bytes),
      { ignoreCase: false },
    ).matches;
  const forDirectories = compile(globs);
  const forOthers = compile(globs.filter((glob) => !glob.endsWith("/")));
  return (directory, { type, text, start, end }) =>
    (type === FileType.Directory ? forDirectories : forOthers)(directory, text, start, end);
}
