import type { Expression } from "../query/expression.ts";
import type { Settings } from "../query/settings.ts";
import { type Bytes, sliceBytes } from "../system/bytes.ts";
import { asSystemError, InputError } from "../system/errors.ts";
import { quote } from "../system/quote.ts";
import { type Stat, toWhole, type Whole } from "../system/stat.ts";
import { statOrLink } from "../system/stat-or-link.ts";
import { WORKING_DIRECTORY } from "../system/system.ts";
import type { ParseContext } from "./host.ts";

/** The arguments after a primary's name, as its `parse` sees them. */
export interface Operands {
  /** The primary, as it was spelled. */
  readonly name: string;
  readonly parseContext: ParseContext;
  readonly settings: Settings;
  peek(): Bytes | undefined;
  /** Takes the next argument. `what` completes "-name needs ..." if there is none. */
  take(what: string): Bytes;
  /** Takes one primary or one group in parentheses, with any "!" before it. */
  takeExpression(): Expression;
}

/** `+N`, `-N` or `N`. */
export interface Comparison {
  readonly sign: "+" | "-" | "";
  readonly value: Whole;
}

const LARGEST = 2n ** 64n - 1n;
export const LARGEST_COUNT = 2 ** 31 - 1;

export function refuse(args: Operands, word: Bytes, what: string): never {
  throw new InputError(`${args.name} needs ${what}, not ${quote(word)}`);
}

export function wantsAdvice({ settings, parseContext }: Operands): boolean {
  return settings.warnings ?? parseContext.isInteractive?.() ?? false;
}

/** Warns of a legal operand that is probably a mistake, if warnings are on. */
export function adviseUser(args: Operands, advice: string): void {
  if (wantsAdvice(args)) args.parseContext.warn(`warning: ${advice}`);
}

export function adviseNeverTrue(args: Operands, word: Bytes, reason: string): void {
  adviseUser(args, `${args.name} ${quote(word)} is never true: ${reason}`);
}

export function takeNonEmpty(args: Operands, what: string): Bytes {
  const word = args.take(what);
  return word || refuse(args, word, what);
}

/** Decimal digits as an exact number of at most 64 bits. */
export function parseWhole(digits: string): Whole {
  const significant = digits.replace(/^0+(?=\d)/, "");
  if (significant.length <= 20 && BigInt(significant) <= LARGEST) return toWhole(BigInt(significant));
  throw new InputError(`the number ${quote(digits as Bytes)} is too large`);
}

export function takeCount(args: Operands): number {
  const what = "a whole number";
  const word = args.take(what);
  if (!/^\d+$/.test(word)) refuse(args, word, what);
  const count = parseWhole(word);
  if (count > LARGEST_COUNT) throw new InputError(`the number ${quote(word)} is too large`);
  return Number(count);
}

/**
 * Splits off the sign that says how to compare. GNU find leaves the rest to the C library, which passes
 * over white space and a "+", so `++1` is `+1`.
 */
export function splitSign(word: string): { sign: Comparison["sign"]; rest: string } {
  const [prefix, sign] = /^([-+]?)[ \t-\r]*(?:\+(?!-))?/.exec(word) as RegExpExecArray;
  return { sign: sign as Comparison["sign"], rest: word.slice(prefix.length) };
}

export function isComparison(word: string): boolean {
  return /^\d+$/.test(splitSign(word).rest);
}

export function takeComparison(args: Operands): Comparison {
  const what = "a whole number (N, +N or -N)";
  const word = args.take(what);
  if (!isComparison(word)) refuse(args, word, what);
  const { sign, rest } = splitSign(word);
  const value = parseWhole(rest);
  if (sign === "-" && value === 0) adviseNeverTrue(args, word, "nothing is less than 0");
  return { sign, value };
}

export function compare(actual: Whole, { sign, value }: Comparison): boolean {
  return sign === "+" ? actual > value : sign === "-" ? actual < value : actual === value;
}

/** The metadata of a file named as an operand. Under -H and -L a link stands for its target, if it has one. */
export function takeReferenceFile(args: Operands): Stat {
  const path = args.take("a file to compare with");
  const { system } = args.parseContext;
  try {
    return statOrLink(system, WORKING_DIRECTORY, path, args.settings.follow !== "never");
  } catch (error) {
    throw new InputError(`${quote(path)}: ${asSystemError(error).message}`);
  }
}

/** One argument that lists some of `known`, with commas between. */
export function takeKeywords<Keyword extends string>(args: Operands, known: readonly Keyword[]): Keyword[] {
  const what = `some of ${known.join(", ")}`;
  const words = args.take(what).split(",") as Bytes[];
  return words.map(
    (word) => known.find((keyword) => keyword === (word as string)) ?? refuse(args, word, what),
  );
}

/** The arguments of the form `KEY=VALUE` that come next, each at most once. `forms` has the values allowed. */
export function takeSettings<Key extends string>(
  args: Operands,
  forms: Readonly<Record<Key, { test(value: string): boolean }>>,
): Partial<Record<Key, Bytes>> {
  const settings: Partial<Record<Key, Bytes>> = {};
  for (;;) {
    const key = (Object.keys(forms) as Key[]).find((name) => args.peek()?.startsWith(`${name}=`));
    if (key === undefined || key in settings) return settings;
    const value = sliceBytes(args.take(key), key.length + 1);
    if (!forms[key].test(value)) refuse(args, value, `another value for ${key}`);
    settings[key] = value;
  }
}
