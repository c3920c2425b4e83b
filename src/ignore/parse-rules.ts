import type { Bytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { ANY_DIRECTORIES, parseWildmatch, type Step } from "./wildmatch.ts";

/** One line of an ignore file. */
export interface Rule {
  readonly file: Bytes;
  /** Counted from 1. Of two rules in one file, the later wins. */
  readonly line: number;
  /** The line as written, less trailing spaces. */
  readonly text: Bytes;
  /** It starts with `!`: what it matches is not ignored. */
  readonly negated: boolean;
  readonly directoriesOnly: boolean;
}

/** A rule, and the steps that match a path from the ignore file's directory. */
export interface RulePath {
  readonly rule: Rule;
  readonly steps: readonly Step[];
}

/** No path is this long in practice, so a longer line is not a rule and matches nothing. */
const LONGEST_RULE = 16_384;

/** Each line, slash and bracket takes memory. A generated file of 50,000 paths has fewer than this. */
const MOST_PARTS = 400_000;

function refuseHuge(content: string): void {
  const part = /[\n/[]|\r(?!\n)/g;
  for (let count = 1; part.test(content); count++) {
    if (count > MOST_PARTS)
      throw new InputError(`More than the limit of ${MOST_PARTS} lines, slashes and brackets`);
  }
}

/** Reads git's ignore syntax. As in git, a malformed pattern is no error: it matches nothing. */
export function parseRules(content: Bytes, file: Bytes, ignoreCase: boolean): RulePath[] {
  refuseHuge(content);
  const paths: RulePath[] = [];
  // Git does not end a line at a lone CR, but in a file with no LF at all, CR must be the line ending.
  const lines = content.split(content.includes("\n") ? /\r?\n|\r$/ : "\r");
  for (const [index, line] of lines.entries()) {
    if (line === "" || line.startsWith("#") || line.length > LONGEST_RULE) continue;
    const text = trimTrailingSpaces(line) as Bytes;
    const negated = text.startsWith("!");
    const directoriesOnly = text.endsWith("/");
    const pattern = text.slice(negated ? 1 : 0, directoriesOnly ? -1 : undefined);
    const rule = { file, line: index + 1, text, negated, directoriesOnly };
    const steps = stepsOf(pattern, ignoreCase);
    if (steps) paths.push({ rule, steps });
  }
  return paths;
}

function trimTrailingSpaces(line: string): string {
  let end = line.length;
  while (line[end - 1] === " ") end--;
  let backslashes = 0;
  while (line[end - 1 - backslashes] === "\\") backslashes++;
  return line.slice(0, end + (backslashes % 2));
}

function stepsOf(pattern: string, ignoreCase: boolean): Step[] | undefined {
  if (pattern.includes("/")) return parseWildmatch(pattern.replace(/^\//, ""), ignoreCase);
  const name = parseWildmatch(pattern, ignoreCase)?.at(-1);
  return name && [ANY_DIRECTORIES, name];
}
