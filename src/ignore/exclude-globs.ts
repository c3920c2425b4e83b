import { compileGlob } from "../match/glob.ts";
import { lowerGlob } from "../match/glob-filter.ts";
import type { PathMatcher } from "../match/matcher.ts";
import type { Bytes } from "../system/bytes.ts";
import { type Filter, hasType, UNKNOWN } from "../system/filter.ts";
import { isAbsolute } from "../system/paths.ts";
import { FileType } from "../system/stat.ts";
import type { Entry } from "../traversal/entry.ts";

export type EntryTest = (entry: Entry) => boolean;

/**
 * Globs that are placed as git places its patterns: one with no slash matches a name at any depth, any
 * other the path below the root, and one that ends in a slash only directories. One that starts with a
 * slash may also be an absolute path. Gives the test for a root, from its absolute paths.
 */
export function compileExcludes(globs: readonly Bytes[]): (rootPrefixes: readonly Bytes[]) => EntryTest {
  const belowRoot = compileByType(globs, placeBelowRoot);
  const absoluteGlobs = globs.filter(isAbsolute);
  if (absoluteGlobs.length === 0) return () => (entry) => belowRoot(entry.directory.relativePrefix, entry);
  const absolute = compileByType(absoluteGlobs, (glob) => glob);
  return (rootPrefixes) => (entry) => {
    const directory = entry.directory.relativePrefix;
    return (
      belowRoot(directory, entry) || rootPrefixes.some((root) => absolute((root + directory) as Bytes, entry))
    );
  };
}

/** The same test as a filter. */
export function lowerExcludes(globs: readonly Bytes[]): Filter {
  if (globs.some((glob) => glob.startsWith("/"))) return UNKNOWN;
  const forOthers = globs.filter((glob) => !glob.endsWith("/"));
  const yes = lowerGlob(placeAll(globs, placeBelowRoot));
  if (forOthers.length === globs.length) return yes;
  return {
    kind: "if",
    test: hasType(FileType.Directory),
    yes,
    no: lowerGlob(placeAll(forOthers, placeBelowRoot)),
  };
}

function placeBelowRoot(glob: string): string {
  return glob.includes("/") ? `./${glob.replace(/^\/+/, "")}` : `**/${glob}`;
}

function placeAll(globs: readonly Bytes[], place: (glob: string) => string): Bytes[] {
  return globs.map((glob) => place(glob.endsWith("/") ? glob.slice(0, -1) : glob) as Bytes);
}

function compileByType(
  globs: readonly Bytes[],
  place: (glob: string) => string,
): (directory: Bytes, entry: Entry) => boolean {
  const compile = (chosen: readonly Bytes[]): PathMatcher =>
    compileGlob(placeAll(chosen, place), { ignoreCase: false }).matches;
  const forDirectories = compile(globs);
  const forOthers = compile(globs.filter((glob) => !glob.endsWith("/")));
  return (directory, { type, text, start, end }) =>
    (type === FileType.Directory ? forDirectories : forOthers)(directory, text, start, end);
}
