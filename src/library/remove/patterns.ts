// Reads the patterns of `remove`, and refuses before anything is removed. Each pattern becomes one for real,
// absolute paths, so that an exclusion holds however it was spelled. Where a pattern could be read in two ways,
// one that removes gets the narrower reading, and an exclusion gets both.

import { realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { isDynamic, isNegative, splitAtBase } from "../../glob/patterns.ts";
import { parsePattern } from "../../glob/task-patterns.ts";
import { expandBraces } from "../../match/fast-glob/braces.ts";
import type { Segment } from "../../match/fast-glob/segments.ts";
import { ON_WINDOWS } from "../../system/platform.ts";

/** Where names usually ignore case, `!readme.md` must keep README.md. */
export const EXCLUSIONS_IGNORE_CASE = ON_WINDOWS || process.platform === "darwin";

/** A backslash that was meant as a separator. */
const STRAY_BACKSLASH = ON_WINDOWS ? /\\(?![!()+@[\]{}])/ : /(?<!\\)(?:\\\\)*\\(?:[\w.]|$)/;

export type Rows = Segment[][];

/** A pattern that removes. */
export interface Target {
  readonly pattern: string;
  /** The directory that holds all that it can match. */
  readonly directory: string;
  /** The start of `directory` that the caller's `cwd` vouches for. No link is followed below it. */
  readonly trusted: string;
  readonly isDynamic: boolean;
  readonly rows: Rows;
}

export interface Exclusion {
  readonly rows: Rows;
  /** The path that it names, if it starts with `!` and has no wildcard. */
  readonly path?: string | undefined;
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
function realPathOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch (error) {
    const isMissing = ["ENOENT", "ENOTDIR"].includes((error as NodeJS.ErrnoException).code as string);
    if (!isMissing || dirname(path) === path) throw error;
    return join(realPathOf(dirname(path)), basename(path));
  }
}

export function refusal(pattern: string, reason: string): TypeError {
  return new TypeError(`cannot remove by the pattern ${JSON.stringify(pattern)}: ${reason}`);
}

function isLiteral({ part }: Segment, test: RegExp): boolean {
  return part.kind === "literal" && test.test(part.text);
}

/** The rows for `rest` inside a directory. */
function rowsIn(directory: string, rest: string, pattern: string, ignoreCase: boolean): Rows {
  const names = namesOf(directory);
  const head = names.map(literally).join("/");
  const rows = parsePattern(rest ? `${head}/${rest}` : head, {
    ignoreCase,
    extglob: true,
    globstar: true,
    isStrict: true,
  });
  if (rows.some((row) => row.slice(names.length).some((segment) => isLiteral(segment, /^\.\.?$/)))) {
    throw refusal(pattern, "'.' and '..' cannot follow a wildcard");
  }
  return rows;
}

function literally(name: string): string {
  return name.replace(/\W/g, "\\$&");
}

function alternativesOf(pattern: string): string[] {
  if (pattern === "" || pattern.includes("\0")) throw refusal(pattern, "it is empty, or holds a NUL");
  if (STRAY_BACKSLASH.test(pattern)) throw refusal(pattern, "a backslash escapes; separate names with '/'");
  return expandBraces(pattern)
    .filter((each) => each !== "")
    .map((each) => each.replace(/(?!^)\/\/+/g, "/"));
}

export class RemovalPatterns {
  readonly targets: Target[];
  readonly exclusions: Exclusion[];
  /** The option `cwd` with no link in it. */
  readonly home: string;
  private readonly cwd: string;
  private readonly force: boolean;

  constructor(patterns: readonly string[], ignore: readonly string[], cwd: string, force: boolean) {
    this.cwd = cwd;
    this.force = force;
    this.home = realPathOf(cwd);
    const positive = patterns.filter((pattern) => !isNegative(pattern)).flatMap(alternativesOf);
    // As for glob(), braces may make a negation.
    const negative = [...patterns, ...positive].filter(isNegative).map((pattern) => pattern.slice(1));
    const doubled = negative.find(isNegative);
    if (doubled !== undefined) throw refusal(`!${doubled}`, "it is negated twice");
    this.targets = positive
      .filter((pattern) => !isNegative(pattern))
      .map((pattern) => this.targetOf(pattern));
    const ignored = [...ignore, ...ignore.filter(isNegative).map((pattern) => pattern.slice(1))];
    this.exclusions = [
      ...negative.flatMap((pattern) => this.exclusionsOf(pattern)),
      ...ignored.flatMap((pattern) => this.exclusionsOf(pattern).map(({ rows }) => ({ rows }))),
    ];
  }

  /** Resolves the links in the part of the path that it shares with `cwd`, and no others. */
  private locate(path: string): { path: string; trusted: string } {
    const absolute = resolve(this.cwd, path);
    if (contains(this.cwd, absolute))
      return { path: join(this.home, relative(this.cwd, absolute)), trusted: this.home };
    if (contains(this.home, absolute)) return { path: absolute, trusted: this.home };
    const shared = commonAncestor(absolute, this.cwd);
    const trusted = realPathOf(shared);
    return { path: join(trusted, relative(shared, absolute)), trusted };
  }

  private targetOf(pattern: string): Target {
    const dynamic = isDynamic(pattern, {});
    const { base, rest } = dynamic ? splitAtBase(pattern) : { base: pattern, rest: "" };
    const { path, trusted } = this.locate(dynamic ? `${base}/` : base);
    if (!this.force && !contains(this.home, path)) {
      throw refusal(pattern, "it is outside the working folder; pass 'force' to allow that");
    }
    if (rest === "") {
      if (dirname(path) === path) throw refusal(pattern, "it is the top of the file system");
      const rows = rowsIn(
        dirname(path),
        literally(basename(path)) + (pattern.endsWith("/") ? "/" : ""),
        pattern,
        false,
      );
      return { pattern, directory: dirname(path), trusted, isDynamic: false, rows };
    }
    // `a/**` is what is in "a", and never "a" itself, which would take its dot files along.
    const inside = rest.replace(/(?<=(?:^|\/)\*\*)(?=\/?$)/, "/*");
    const depth = namesOf(path).length;
    const isEmpty = (segment: Segment): boolean => isLiteral(segment, /^$/);
    const rows = rowsIn(path, inside, pattern, false).filter((row) =>
      row.slice(depth).some((segment) => segment.part.kind !== "globstar" && !isEmpty(segment)),
    );
    return { pattern, directory: path, trusted, isDynamic: true, rows };
  }

  private exclusionsOf(written: string): Exclusion[] {
    const alternatives = alternativesOf(written);
    // `!report (1).pdf` and `![id].js` keep the files that are spelled so.
    const exclusions = [...new Set([written, ...alternatives])].flatMap((pattern) => {
      const { path } = this.locate(pattern);
      const named = isDynamic(pattern, {}) ? undefined : path;
      return this.exclusionsIn(dirname(path), literally(basename(path)), written).map((rows) => ({
        rows,
        path: named,
      }));
    });
    const patterns = alternatives
      .filter((pattern) => isDynamic(pattern, {}) || /[("]/.test(pattern))
      .flatMap((pattern) => {
        const { base, rest } = splitAtBase(
          pattern.replace(/(?<=.)\/$/, "").replace(/^((?:\.\/)?\*\*)\./, "$1/*."),
        );
        const directories = [this.locate(`${base}/`).path];
        // `**/keep` holds wherever a forced pattern leads.
        if (base === "." && rest.startsWith("**/")) {
          directories.push(...this.targets.map(({ directory }) => commonAncestor(directory, this.home)));
        }
        return [...new Set(directories)].flatMap((directory) => this.exclusionsIn(directory, rest, written));
      });
    return [...exclusions, ...patterns.map((rows) => ({ rows }))];
  }

  /** An exclusion that is spelled through a link keeps what is behind the link. */
  private exclusionsIn(directory: string, rest: string, written: string): Rows[] {
    const isShort = namesOf(directory).every((name) => Buffer.byteLength(name) < 256);
    const spellings = new Set([directory, isShort ? realPathOf(directory) : directory]);
    return [...spellings].map((each) => rowsIn(each, rest, written, EXCLUSIONS_IGNORE_CASE));
  }
}
