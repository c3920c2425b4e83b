// Reads the patterns of `remove`, and refuses before anything is removed. Each pattern becomes one for real,
// absolute paths, so that an exclusion holds however it was spelled. Where a pattern could be read in two ways,
// one that removes gets the narrower reading, and an exclusion gets both.

import { basename, dirname, join, relative, resolve } from "node:path";
import { isDynamic, isNegative, splitAtBase } from "../../glob/patterns.ts";
import type { Segment } from "../../match/fast-glob/segments.ts";
import { ON_WINDOWS } from "../../system/platform.ts";
import {
  alternativesOf,
  commonAncestor,
  contains,
  holdsEverywhere,
  isLink,
  isLiteral,
  linkRefusal,
  literally,
  namesOf,
  negationsIn,
  negationsOfIgnore,
  type Rows,
  readingsOf,
  realPathOf,
  refusal,
  rowsIn,
} from "../absolute-patterns.ts";

/** Where names usually ignore case, `!readme.md` must keep README.md. */
export const EXCLUSIONS_IGNORE_CASE = ON_WINDOWS || process.platform === "darwin";

/** To macOS, "é" as one code point and as two is the same name, and a listing may give either. */
function normalFormsOf(pattern: string): string[] {
  return [...new Set([pattern, pattern.normalize("NFC"), pattern.normalize("NFD")])];
}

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
    const negative = negationsIn(patterns);
    this.targets = positive
      .filter((pattern) => !isNegative(pattern))
      .map((pattern) => this.targetOf(pattern));
    const ignored = negationsOfIgnore(ignore).flatMap(normalFormsOf);
    this.exclusions = [
      ...negative.flatMap(normalFormsOf).flatMap((pattern) => this.exclusionsOf(pattern)),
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

  /** To the system `link/..` is the parent of the link's target, but `resolve` makes it the link's own parent. */
  private refuseDotsAfterLinks(base: string, pattern: string): void {
    for (const { index } of base.matchAll(/\/\.\.?(?=\/|$)/g)) {
      const before = resolve(this.cwd, base.slice(0, index + 1));
      if (!contains(before, this.cwd) && isLink(before)) throw linkRefusal(pattern, before);
    }
  }

  private targetOf(pattern: string): Target {
    const dynamic = isDynamic(pattern, {});
    const { base, rest } = dynamic ? splitAtBase(pattern) : { base: pattern, rest: "" };
    this.refuseDotsAfterLinks(base, pattern);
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
      );
      return { pattern, directory: dirname(path), trusted, isDynamic: false, rows };
    }
    // `a/**` is what is in "a", and never "a" itself, which would take its dot files along.
    const inside = rest.replace(/(?<=(?:^|\/)\*\*)(?=\/?$)/, "/*");
    const depth = namesOf(path).length;
    const isEmpty = (segment: Segment): boolean => isLiteral(segment, /^$/);
    const rows = rowsIn(path, inside, pattern, { hidesDotNames: true }).filter((row) =>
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
      // `!current/` names the directory that the link leads to, as well as the link.
      const paths = /\/\.?$/.test(pattern) && isLink(path) ? [path, realPathOf(path)] : [path];
      return paths
        .flatMap((each) => this.exclusionsIn(dirname(each), literally(basename(each)), written))
        .map((rows) => ({ rows, path: named }));
    });
    const patterns = alternatives.flatMap(readingsOf).flatMap((reading) => {
      const directories = [this.locate(`${reading.base}/`).path];
      if (holdsEverywhere(reading)) {
        directories.push(...this.targets.map(({ directory }) => commonAncestor(directory, this.home)));
      }
      return [...new Set(directories)].flatMap((directory) =>
        this.exclusionsIn(directory, reading.rest, written),
      );
    });
    return [...exclusions, ...patterns.map((rows) => ({ rows }))];
  }

  /** An exclusion that is spelled through a link keeps what is behind the link. */
  private exclusionsIn(directory: string, rest: string, written: string): Rows[] {
    const isShort = namesOf(directory).every((name) => Buffer.byteLength(name) < 256);
    const spellings = new Set([directory, isShort ? realPathOf(directory) : directory]);
    return [...spellings].map((each) => rowsIn(each, rest, written, { ignoreCase: EXCLUSIONS_IGNORE_CASE }));
  }
}
