// A root may stand inside or after the expression, but a bare word there is more often a mistake, such as
// `-exclude vendor`, `-name a -o b` or an unquoted `-name *.c`. Read as a root, it widens the search.
import type { Primary } from "../../primaries/primary.ts";
import { allPrimaries, findPrimary, primaryOf } from "../../primaries/registry.ts";
import type { PrimaryNode } from "../../query/expression.ts";
import { UsageError } from "../../query/usage-error.ts";
import type { Bytes } from "../../system/bytes.ts";
import { asSystemError } from "../../system/errors.ts";
import { lastSeparator } from "../../system/paths.ts";
import { quote } from "../../system/quote.ts";
import { FileType } from "../../system/stat.ts";
import { WORKING_DIRECTORY } from "../../system/system.ts";
import type { Arguments } from "../arguments.ts";
import { suggestion } from "../suggest.ts";

/** A word that was read as a root, but was probably meant as a part of the expression. */
export interface StrayWord {
  readonly word: Bytes;
  readonly position: number;
  /** The likely meaning, and how to say that it is a root. */
  readonly hint: string;
}

/** What came before a bare word. */
export interface WordContext {
  /** The operator or primary that still waits for its operand. */
  readonly waiting: string | undefined;
  /** Whether roots stand in an earlier place on the command line. */
  readonly hasOtherRoots: boolean;
}

const NEGATIONS = ["!", "-not", "-exclude"];

export function typeOf({ parseContext }: Arguments, path: Bytes | undefined): FileType | undefined {
  try {
    return path === undefined ? undefined : parseContext.system.stat(WORKING_DIRECTORY, path, false).type;
  } catch (error) {
    asSystemError(error);
    return undefined;
  }
}

function looksExpanded(args: Arguments, word: Bytes, type: FileType | undefined): boolean {
  const pattern = patternBefore(args)?.pattern;
  if (pattern === undefined) return false;
  if (type === undefined) return /\.\w+$/.test(word) && pattern.endsWith(word.slice(word.lastIndexOf(".")));
  if (typeOf(args, pattern) === undefined) return false;
  const alike = pattern.at(0) === word.at(0) || pattern.at(-1) === word.at(-1);
  return alike || type !== FileType.Directory || typeOf(args, args.words[args.position + 1]) !== undefined;
}

/** The test and its pattern, if those are the two arguments before the next one. */
function patternBefore({ words, position }: Arguments): { test: Bytes; pattern: Bytes } | undefined {
  const [test, pattern] = [words[position - 2], words[position - 1]];
  return test && pattern !== undefined && findPrimary(test)?.takesPattern ? { test, pattern } : undefined;
}

/** Whether `word` looks like the rest of an unquoted name in a negated test, as in `! -name My Documents`. */
function looksSplit(args: Arguments, word: Bytes): boolean {
  const { words, position } = args;
  const pattern = patternBefore(args)?.pattern;
  if (pattern === undefined) return false;
  if (typeOf(args, `${pattern} ${word}` as Bytes) !== undefined) return true;
  const spares = NEGATIONS.includes(words[position - 3] ?? "") || words[position + 1] === "-prune";
  return spares && !/[*?[]/.test(pattern);
}

function likelyMeaning(args: Arguments, word: Bytes, waiting: string | undefined): string {
  if (findPrimary(`-${word}`)) return `did you mean '-${word}'?`;
  const asTest = `${lastSeparator(word) >= 0 ? "-path" : "-name"} ${quote(word)}`;
  if (waiting !== undefined) return `did you mean ${waiting} ${asTest}?`;
  const before = patternBefore(args);
  if (before === undefined) return `did you mean ${asTest}?`;
  const { test, pattern } = before;
  const both = `( ${test} ${quote(pattern)} -o ${test} ${quote(word)} )`;
  return `did you mean ${test} ${quote(`${pattern} ${word}` as Bytes)}, or ${both}?`;
}

/**
 * Checks the next argument, a bare word inside or after the expression. Throws if it cannot be a root,
 * and gives undefined if it plainly is one.
 */
export function checkLateRoot(args: Arguments, word: Bytes, context: WordContext): StrayWord | undefined {
  const { position } = args;
  const { waiting, hasOtherRoots } = context;
  const type = typeOf(args, word);
  if (looksExpanded(args, word, type)) {
    const hint = `did the shell expand a pattern? Put it in quotes, as in ${args.name} '*.c'`;
    throw new UsageError(`unexpected ${quote(word)}; ${hint}. If it is a root, write it first`, position);
  }
  const isDoubtful = waiting !== undefined || hasOtherRoots || looksSplit(args, word);
  if (type !== undefined) {
    if (!isDoubtful) return undefined;
    const hint = `${likelyMeaning(args, word, waiting)} If it is a root, write it first, or after -f`;
    return { word, position, hint };
  }
  const primaries = allPrimaries().flatMap((primary) => primary.names);
  const hint =
    suggestion(`-${word}`, primaries) || (isDoubtful ? `; ${likelyMeaning(args, word, waiting)}` : "");
  throw new UsageError(`${quote(word)} is neither a primary nor a file to search${hint}`, position);
}

/** White space, then any dash: ASCII's, or U+2010 to U+2015 or U+2212 as a word processor puts them. */
const LEADING_DASH = /^(?:\s|\xc2\xa0)*(?:-|\xe2\x80[\x90-\x95]|\xe2\x88\x92)?/;

/** Whether `primary`, written before the arguments `rest`, would have its operands and could matter to a change. */
function fitsBefore({ operand, effect }: Primary, rest: readonly Bytes[]): boolean {
  if (operand === undefined) return effect !== "output";
  if (operand.includes("COMMAND")) return rest.includes(";" as Bytes) || rest.includes("+" as Bytes);
  // Before an action, the operand may have been an empty variable.
  const next = findPrimary(rest[0] ?? "");
  return next === undefined || next.kind === "action";
}

/**
 * Checks the next argument, a root before the expression. In `. name x -delete` a primary has lost its
 * dash, so nothing would limit the action. In `log run -type f -delete`, "run" is only a missing directory.
 */
export function checkEarlyRoot(args: Arguments, word: Bytes): StrayWord | undefined {
  const name = word.replace(LEADING_DASH, "-");
  const primary = findPrimary(name);
  if (primary === undefined || typeOf(args, word) !== undefined) return undefined;
  const { words, position } = args;
  if (!fitsBefore(primary, words.slice(position + 1))) return undefined;
  return { word, position, hint: `did you mean '${name}'? If it is a root, write it after -f` };
}

/** Refuses the first stray word if an action can change files, in a dry run too. Otherwise warns of each. */
export function reportStrayWords(
  args: Arguments,
  strays: readonly StrayWord[],
  nodes: readonly PrimaryNode[],
): void {
  const action = nodes.find((node) => primaryOf(node).effect === "tree" || primaryOf(node).writesFile);
  for (const { word, position, hint } of strays) {
    if (action !== undefined) {
      const message = `${quote(word)} would be one more root for ${action.name}; ${hint}`;
      throw new UsageError(message, position);
    }
    if (args.settings.warnings !== false)
      args.parseContext.warn(`warning: ${quote(word)} is searched as a root; ${hint}`);
  }
}

/** A user of fd or locate may type `tsfind NAME`, expecting a search for NAME. */
export function adviseOnLoneRoot(args: Arguments, root: Bytes): void {
  if (lastSeparator(root) >= 0 || typeOf(args, root) !== undefined) return;
  args.parseContext.warn(`the first argument is where to search; to find a name, use -name ${quote(root)}`);
}
