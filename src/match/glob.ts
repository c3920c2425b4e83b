// Globs, with minimatch's meaning.
//
// Compiling throws InputError for a glob past the limits. Matching throws it only where minimatch
// gives up on a name, which can happen only with nested `!(...)`.
import { type Bytes, NO_BYTES, sliceBytes } from "../system/bytes.ts";
import { compileParts } from "./glob-names.ts";
import { type Part, parseGlob } from "./glob-parser.ts";
import { DirectoryStates, isLiteral, isTrailingSlash, type Place, takesAll } from "./glob-states.ts";
import type { Matcher, PathMatcher } from "./matcher.ts";

export interface GlobOptions {
  ignoreCase: boolean;
}

export interface Glob {
  /**
   * The range is one name, or a whole path when `directory` is "". With an empty range it asks about
   * `directory` itself as a directory, which is what a pattern that ends in "/" needs.
   */
  matches: PathMatcher;
  /** A matcher of the name alone. Undefined unless the answer is the same in every directory. */
  readonly matchesAnywhere: Matcher | undefined;
  /** False only when nothing under the directory ("a/b/", or "" for the root) can match. */
  mayMatchBelow(directory: Bytes): boolean;
}

/**
 * Matches paths relative to a root. A pattern that starts with `!` excludes what it matches and everything
 * below that, wherever it is in the list. If all patterns start with `!`, everything else matches.
 */
export function compileGlob(patterns: readonly Bytes[], { ignoreCase }: GlobOptions): Glob {
  const directories = new DirectoryStates(firstPlaces(patterns, ignoreCase), ignoreCase);
  const top = directories.stateOf(NO_BYTES);

  function matchesPath(path: Bytes): boolean {
    const isDirectory = path.endsWith("/");
    const end = isDirectory ? path.length - 1 : path.length;
    const start = end === 0 ? 0 : path.lastIndexOf("/", end - 1) + 1;
    const byName =
      start < end && directories.stateOf(sliceBytes(path, 0, start)).matchesName(path, start, end);
    if (!isDirectory) return byName;
    const state = directories.stateOf(path);
    if (state === directories.excluded) return false;
    return byName || state.places.some((place) => takesAll(place) || isTrailingSlash(place));
  }

  return {
    matchesAnywhere: top.isSettled ? top.matchesName : undefined,
    matches(directory, text, start, end) {
      if (start === end || (directory.length === 0 && hasSlash(text, start, end))) {
        return matchesPath((directory + text.slice(start, end)) as Bytes);
      }
      return directories.stateOf(directory).matchesName(text, start, end);
    },
    mayMatchBelow(directory) {
      const path = directory === "" || directory.endsWith("/") ? directory : (`${directory}/` as Bytes);
      return directories.stateOf(path).places.some((place) => !place.negated && !isTrailingSlash(place));
    },
  };
}

/** Matches one name. A leading `!` is an ordinary character here. */
export function compileNameGlob(pattern: Bytes, { ignoreCase }: GlobOptions): Matcher {
  return compileParts(partsForName(pattern, ignoreCase), ignoreCase);
}

/** The last part of each alternative that can match a name alone. */
export function partsForName(pattern: Bytes, ignoreCase: boolean): Part[] {
  return parseGlob(pattern, ignoreCase).flatMap((row) =>
    row.slice(0, -1).every(({ kind }) => kind === "globstar") ? row.slice(-1) : [],
  );
}

/** `!(` starts an extglob, and negates nothing. */
export function isNegated(pattern: Bytes): boolean {
  return pattern.startsWith("!") && !pattern.startsWith("!(");
}

/** Whether the glob, or one of its alternatives, is absolute or has "..", and so matches nothing under a root. */
export function leavesRoot(pattern: Bytes): boolean {
  if (/^!?(\/|\.\.(\/|$))/.test(pattern)) return true;
  if (!/\.\.|\{/.test(pattern)) return false;
  const isAbsolute = (row: Part[]): boolean => row.length > 1 && isLiteral(row[0] as Part, "");
  return parseGlob(isNegated(pattern) ? sliceBytes(pattern, 1) : pattern, false).some(
    (row) => isAbsolute(row) || row.some((part) => isLiteral(part, "..")),
  );
}

/** True for "", ".", "./" and "src/.": no entry has such a name. */
export function namesNoEntry(pattern: Bytes): boolean {
  const isBlank = (part: Part): boolean => isLiteral(part, "") || isLiteral(part, ".");
  return parseGlob(pattern, false).every((row) => row.every(isBlank) || isLiteral(row.at(-1) as Part, "."));
}

/** A glob that matches exactly this path. */
export function escapeGlob(text: string): string {
  return text.replace(/[?*()[\]{}\\]|^[!#]/g, "\\$&");
}

function hasSlash(text: Bytes, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (text.charCodeAt(at) === 0x2f) return true;
  return false;
}

function firstPlaces(patterns: readonly Bytes[], ignoreCase: boolean): Place[] {
  const places: Place[] = [];
  let id = 0;
  const add = (row: Part[], negated: boolean): void => {
    let next: Place | undefined;
    for (const part of row.toReversed()) {
      if (next === undefined || !isLiteral(part, ".")) next = { id: id++, part, next, negated };
    }
    if (next !== undefined) places.push(next);
  };
  for (const pattern of patterns) {
    const negated = isNegated(pattern);
    for (const row of parseGlob(negated ? sliceBytes(pattern, 1) : pattern, ignoreCase)) add(row, negated);
  }
  if (patterns.length > 0 && patterns.every(isNegated)) add([{ kind: "globstar" }], false);
  return places;
}
