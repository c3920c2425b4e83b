// Parses a glob with minimatch. A glob whose brace expansion minimatch would silently truncate is refused.
import type { Minimatch } from "minimatch";
import type { Bytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { decode, RAW } from "./characters.ts";

// These keep well inside the limits at which brace expansion silently stops.
const MAX_BRACES = 100;
const MAX_ALTERNATIVES = 5_000;
const MAX_EXPANDED_LENGTH = 120_000;

/** The part of a glob between two slashes. */
export type Part =
  | { kind: "globstar" }
  | { kind: "literal"; text: string }
  | { kind: "wild"; source: string; test: (name: string) => boolean };

/** Text for minimatch. A byte that is not UTF-8 becomes a lone surrogate, which no real character equals. */
export function toGlobText(bytes: Bytes): string {
  if (!/[\x80-\xff]/.test(bytes)) return bytes;
  return decode(bytes, true)
    .map((code) => String.fromCodePoint(code >= RAW ? code - RAW + 0xdc00 : code))
    .join("");
}

/** The inverse of `toGlobText`, for one character. */
export function fromGlobCharacter(character: string): number {
  const code = character.codePointAt(0) as number;
  return code >= 0xdc80 && code <= 0xdcff ? code - 0xdc00 + RAW : code;
}

/** The glob's alternatives, each as its parts. A leading `!` or `#` is an ordinary character. */
export function parseGlob(pattern: Bytes, ignoreCase: boolean): Part[][] {
  const library = require("minimatch") as typeof import("minimatch");
  const text = toGlobText(pattern);
  const options = {
    dot: true,
    nocase: ignoreCase,
    nocomment: true,
    nonegate: true,
    platform: "linux",
    braceExpandMax: MAX_ALTERNATIVES + 1,
  } as const;
  const parsed: Minimatch = withInputErrors(() => {
    // The "x" keeps empty alternatives, which would otherwise be dropped before they are counted.
    if (text.includes("{")) checkBraces(text, () => library.braceExpand(`x${text}`, options));
    return new library.Minimatch(text, options);
  });
  return parsed.set.map((row, rowIndex) =>
    row.map((part, index): Part => {
      if (typeof part === "symbol") return { kind: "globstar" };
      if (typeof part === "string") return { kind: "literal", text: part };
      const source = parsed.globParts[rowIndex]?.[index] as string;
      return { kind: "wild", source, test: (name) => withInputErrors(() => part.testUnchecked(name)) };
    }),
  );
}

function checkBraces(text: string, expand: () => string[]): void {
  if (text.replace(/\\.|[^{}]/gs, "").length > MAX_BRACES * 2) {
    throw new InputError(`the glob has over ${MAX_BRACES} pairs of braces`);
  }
  const alternatives = expand();
  if (alternatives.length > MAX_ALTERNATIVES) {
    throw new InputError(`the glob's braces make over ${MAX_ALTERNATIVES} alternatives`);
  }
  if (alternatives.reduce((sum, { length }) => sum + length, 0) > MAX_EXPANDED_LENGTH) {
    throw new InputError(`the glob's braces make over ${MAX_EXPANDED_LENGTH} characters`);
  }
}

/** minimatch reports its own limits (length, extglobs, work for one name) as TypeError and RangeError. */
function withInputErrors<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof TypeError || error instanceof RangeError)) throw error;
    throw new InputError(`the glob cannot be used: ${error.message}`);
  }
}
