// `remove` and `copy` match their patterns against absolute paths, so that a negation holds however it is spelled.
import { lstatSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, sep } from "node:path";
import { isDynamic, isNegative, splitAtBase } from "../glob/patterns.ts";
import { parsePattern } from "../glob/task-patterns.ts";
import { expandBraces } from "../match/fast-glob/braces.ts";
import type { Dialect, Segment } from "../match/fast-glob/segments.ts";
import { ON_WINDOWS } from "../system/platform.ts";

/** A backslash that was meant as a separator. */
const STRAY_BACKSLASH = ON_WINDOWS ? /\\(?![!()+@[\]{}])/ : /(?<!\\)(?:\\\\)*\\(?:[\w.]|$)/;

export type Rows = Segment[][];

/** A pattern as the path of its base, and the pattern for what lies below that. */
export interface SplitPattern {
  readonly base: string;
  readonly rest: string;
}

export function contains(outer: string, inner: string): boolean {
  const path = relative(outer, inner);
  return path !== ".." && !path.startsWith(`..${sep}`) && !isAbsolute(path);
}

/** On Windows, paths on two drives have none, and this gives the top of the first one's drive. */
export function commonAncestor(first: string, second: string): string {
  let ancestor = first;
  while (!contains(ancestor, second) && dirname(ancestor) !== ancestor) ancestor = dirname(ancestor);
  return ancestor;
}

export function namesOf(path: string): string[] {
  return path.replaceAll(sep, "/").replace(/\/$/, "").split("/");
}

/** Resolves the links in as much of the path as exists. */
export function realPathOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch (error) {
    const isMissing = ["ENOENT", "ENOTDIR"].includes((error as NodeJS.ErrnoException).code as string);
    if (!isMissing || dirname(path) === path) throw error;
    return join(realPathOf(dirname(path)), basename(path));
  }
}

export function refusal(pattern: string, reason: string): TypeError {
  return new TypeError(`the pattern ${JSON.stringify(pattern)} cannot be used: ${reason}`);
}

export function linkRefusal(pattern: string, link: string): TypeError {
  return refusal(pattern, `it leads through the link ${JSON.stringify(link)}`);
}

/** False for a path that cannot be examined. The walk meets the same error, and reports it. */
export function isLink(path: string): boolean {
  try {
    return lstatSync(path).isSymbolicLink();
  } catch {
    return false;
  }
}

/** A walk from `top` follows no link, so it would find nothing in a `directory` behind one, and not say why. */
export function refuseLinksBetween(top: string, directory: string, pattern: string): void {
  if (top === directory || !contains(top, directory)) return;
  let path = top;
  for (const name of namesOf(relative(top, directory))) {
    path = join(path, name);
    if (isLink(path)) throw linkRefusal(pattern, path);
  }
}

export function isLiteral({ part }: Segment, test: RegExp): boolean {
  return part.kind === "literal" && test.test(part.text);
}

/** The pattern that matches only this name. */
export function literally(name: string): string {
  return name.replace(/\W/g, "\\$&");
}

/** The rows for `rest` inside a directory. `pattern` is for the message of a refusal. */
export function rowsIn(
  directory: string,
  rest: string,
  pattern: string,
  dialect: Partial<Dialect> = {},
): Rows {
  const names = namesOf(directory);
  const head = names.map(literally).join("/");
  const rows = parsePattern(rest ? `${head}/${rest}` : head, {
    ignoreCase: false,
    extglob: true,
    globstar: true,
    isStrict: true,
    ...dialect,
  });
  if (rows.some((row) => row.slice(names.length).some((segment) => isLiteral(segment, /^\.\.?$/)))) {
    throw refusal(pattern, "'.' and '..' cannot follow a wildcard");
  }
  return rows;
}

/** Expands the braces, and refuses what is most likely a mistake. */
export function alternativesOf(pattern: string): string[] {
  if (pattern === "" || pattern.includes("\0")) throw refusal(pattern, "it is empty, or holds a NUL");
  if (STRAY_BACKSLASH.test(pattern)) throw refusal(pattern, "a backslash escapes; separate names with '/'");
  return expandBraces(pattern)
    .filter((each) => each !== "")
    .map((each) => each.replace(/(?!^)\/\/+/g, "/"));
}

/** The negations in a list, without their `!`. As for glob(), braces may make one. */
export function negationsIn(patterns: readonly string[]): string[] {
  const negations = patterns
    .flatMap((pattern) => (isNegative(pattern) ? pattern : alternativesOf(pattern).filter(isNegative)))
    .map((pattern) => pattern.slice(1));
  const doubled = negations.find(isNegative);
  if (doubled !== undefined) throw refusal(`!${doubled}`, "it is negated twice");
  return negations;
}

/** glob() takes a `!` in the option `ignore` as if it were not there, but it may also start a name. */
export function negationsOfIgnore(ignore: readonly string[]): string[] {
  return [...ignore, ...ignore.filter(isNegative).map((pattern) => pattern.slice(1))];
}

/** As in glob(), `**.js` is short for `**\/*.js`. */
export function withGlobstarExpanded(pattern: string): string {
  return pattern.replace(/^((?:\.\/)?\*\*)\./, "$1/*.");
}

/**
 * The ways to read a negation that has no braces left, other than as a plain path. Brackets and parentheses are
 * read both as syntax and as text, since `!**\/[...slug]/**` is meant to name a directory.
 */
export function readingsOf(negation: string): SplitPattern[] {
  if (!isDynamic(negation, {}) && !/[("]/.test(negation)) return [];
  // After a wildcard a slash asks for directories. After a plain name it is dropped, since that may be a link.
  const trimmed = isDynamic(basename(negation), {}) ? negation : negation.replace(/(?<=.)\/$/, "");
  const pattern = withGlobstarExpanded(trimmed);
  const asText = pattern.replace(/\\.|[()[\]|"]/gs, (text) => (text.length > 1 ? text : `\\${text}`));
  return [...new Set([pattern, asText])].map(splitAtBase);
}

/** `**\/keep` also holds for a pattern that starts outside `cwd`. */
export function holdsEverywhere({ base, rest }: SplitPattern): boolean {
  return base === "." && /^\*\*(?:\/|$)/.test(rest);
}
