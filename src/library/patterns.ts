// The options that judge an entry by its name or its path below the root.

import { compileGlob, type Glob, isNegated, leavesRoot, namesNoEntry } from "../match/glob.ts";
import { excludingEverywhere } from "../primaries/exclude.ts";
import { isHidden } from "../primaries/names.ts";
import { folderPath } from "../primaries/path-glob.ts";
import type { Predicate } from "../primaries/primary.ts";
import { reportingUnanswered } from "../primaries/unanswered.ts";
import { type Bytes, NO_BYTES, sliceBytes, toBytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { quote } from "../system/quote.ts";
import { FileType } from "../system/stat.ts";
import type { Entry } from "../traversal/entry.ts";
import type { Exclusion } from "../traversal/options.ts";
import type { WalkOptions } from "./walk-api.ts";
import { forOption } from "./walk-options.ts";

const HASH = 0x23;
const BACKUP_ENDINGS = ["~", ".swp", ".bak", ".orig", ".rej"];

export interface Patterns {
  readonly exclusions: Exclusion[];
  readonly selects: Predicate | undefined;
}

const never = (): boolean => false;

function isBackup({ text, start, end }: Entry): boolean {
  if (end - start > 1 && text.charCodeAt(start) === HASH && text.charCodeAt(end - 1) === HASH) return true;
  return BACKUP_ENDINGS.some((ending) => ending.length <= end - start && text.endsWith(ending, end));
}

/** The same, but a root is what the caller asked for, whatever its name. */
function belowRoots(excludes: Predicate, prunes?: Predicate): Exclusion {
  const below = excludingEverywhere(excludes, prunes);
  return { excludes: never, within: () => below };
}

/** True where `keeps` is false, or gives up on the entry, which is reported. */
function unless(keeps: Predicate): Predicate {
  const answered = reportingUnanswered(keeps);
  return (entry) => !answered(entry);
}

/** As in minimatch, two marks of negation cancel out. */
function withoutDoubleNegation(pattern: Bytes): Bytes {
  return pattern.replace(/^(?:!!(?!\())+/, "") as Bytes;
}

function listOf(patterns: string | readonly string[] = []): Bytes[] {
  return [patterns].flat().map((pattern) => withoutDoubleNegation(toBytes(pattern)));
}

function compile(patterns: readonly Bytes[]): Glob {
  const outside = patterns.find(leavesRoot);
  if (outside) throw new InputError(`${quote(outside)} can never match: patterns are relative to the root`);
  return compileGlob(patterns, { ignoreCase: false });
}

/** `names` is asked about every entry, and `folders` about a folder with a slash at its end. */
function matching(names: Glob, folders: Glob | undefined): Predicate {
  const { matchesAnywhere } = names;
  // Then no folder's path has to be put together.
  if (matchesAnywhere && !folders) return (entry) => matchesAnywhere(entry.text, entry.start, entry.end);
  return (entry) =>
    names.matches(entry.directory.relativePrefix, entry.text, entry.start, entry.end) ||
    (folders !== undefined &&
      entry.type === FileType.Directory &&
      folders.matches(folderPath(entry), NO_BYTES, 0, 0));
}

function excluding(patterns: readonly Bytes[]): Exclusion {
  const glob = compile(patterns);
  if (patterns.every(isNegated)) {
    throw new InputError(
      `${quote(patterns[0] as Bytes)} makes an exception, but nothing is excluded; drop the '!', or select with 'glob'`,
    );
  }
  // A folder is asked about with its slash, so that "dist/**" and "!dist/**" both apply to it.
  const matches: Predicate = (entry) =>
    entry.type === FileType.Directory
      ? glob.matches(folderPath(entry), NO_BYTES, 0, 0)
      : glob.matches(entry.directory.relativePrefix, entry.text, entry.start, entry.end);
  return belowRoots(unless((entry) => !matches(entry)));
}

function selecting(patterns: readonly Bytes[], exclusions: Exclusion[]): Predicate {
  const glob = compile(patterns);
  const blank = patterns.find(namesNoEntry);
  if (blank !== undefined) throw new InputError(`${quote(blank)} can never match; '**' matches everything`);
  const forFolders = patterns.filter((pattern) => pattern.endsWith("/"));
  const matches = matching(glob, forFolders.length > 0 ? compile(forFolders) : undefined);
  if (!patterns.some((pattern) => pattern.startsWith("**/"))) {
    exclusions.push(
      belowRoots(
        never,
        unless((entry) => glob.mayMatchBelow(folderPath(entry))),
      ),
    );
  }
  // A root has no path below itself. One that is no folder is judged by its name.
  const matchesRoot: Predicate = ({ type, text, nameStart, nameEnd }) =>
    type !== FileType.Directory && glob.matches(NO_BYTES, text, nameStart, nameEnd);
  return reportingUnanswered((entry) => (entry.depth === 0 ? matchesRoot(entry) : matches(entry)));
}

export function compilePatterns(options: WalkOptions): Patterns {
  const exclusions: Exclusion[] = [];
  if (options.hidden === false) exclusions.push(belowRoots(isHidden));
  if (options.backups === false) exclusions.push(belowRoots(isBackup));
  const excluded = listOf(options.exclude);
  if (excluded.length > 0) exclusions.push(forOption("exclude", () => excluding(excluded)));
  if (options.glob === undefined) return { exclusions, selects: undefined };

  return forOption("glob", () => {
    const patterns = listOf(options.glob);
    const unwanted = patterns.filter(isNegated).map((pattern) => sliceBytes(pattern, 1));
    const wanted = patterns.filter((pattern) => !isNegated(pattern));
    if (unwanted.length > 0) exclusions.push(excluding(unwanted));
    const onlyTakesOut = unwanted.length > 0 && wanted.length === 0;
    return { exclusions, selects: selecting(onlyTakesOut ? ["**" as Bytes] : wanted, exclusions) };
  });
}
