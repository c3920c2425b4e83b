import type { Expression } from "../query/expression.ts";
import type { Settings } from "../query/query.ts";
import type { Bytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { quote } from "../system/quote.ts";
import { toWhole, type Whole } from "../system/stat.ts";
import type { Surroundings } from "./host.ts";

/** The arguments after a primary's name, as its `parse` sees them. */
export interface Operands {
  /** The primary, as it was spelled. */
  readonly name: string;
  readonly surroundings: Surroundings;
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

export function takeComparison(args: Operands): Comparison {
  const what = "a whole number (N, +N or -N)";
  const word = args.take(what);
  const [, sign, digits] = /^([-+]?)(\d+)$/.exec(word) ?? refuse(args, word, what);
  return { sign: sign as Comparison["sign"], value: parseWhole(digits as string) };
}

export function compare(actual: Whole, { sign, value }: Comparison): boolean {
  return sign === "+" ? actual > value : sign === "-" ? actual < value : actual === value;
}
