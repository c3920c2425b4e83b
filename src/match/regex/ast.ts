import { InputError } from "../../system/errors.ts";
import type { CharTest } from "../characters.ts";

/** What an assertion can know of the character on each side of it: a set of these bits. */
export const Side = { edge: 1, newline: 2, return: 4, word: 8, asciiWord: 16, rawByte: 32 } as const;

export type Condition = (before: number, after: number) => boolean;

export type Node =
  | { kind: "character"; test: CharTest }
  /** One byte, even from the middle of a character. The test is given its `byteCode`. */
  | { kind: "byte"; test: CharTest }
  /** Any run of bytes. Unlike `.*`, it lets the engine stop reading. */
  | { kind: "anything" }
  | { kind: "assertion"; holds: Condition }
  | { kind: "sequence"; items: Node[] }
  | { kind: "choice"; items: Node[] }
  | { kind: "repeat"; item: Node; min: number; max: number }
  | { kind: "group"; item: Node; index: number }
  | { kind: "reference"; index: number; fold: (code: number) => number };

export interface Regex {
  /** Matches the whole text. */
  root: Node;
  /** Whether the text is read as UTF-8. */
  unicode: boolean;
  /** The word characters of `Side.word`. */
  isWord?: CharTest;
}

export const ANYTHING: Node = { kind: "anything" };
export const TEXT_START = assertion((before) => (before & Side.edge) !== 0);
export const TEXT_END = assertion((_, after) => (after & Side.edge) !== 0);
export const LINE_START = assertion((before) => (before & (Side.edge | Side.newline)) !== 0);
export const LINE_END = assertion((_, after) => (after & (Side.edge | Side.newline)) !== 0);

export function assertion(holds: Condition): Node {
  return { kind: "assertion", holds };
}

export function character(test: CharTest): Node {
  return { kind: "character", test };
}

export function sequence(items: Node[]): Node {
  return items.length === 1 ? (items[0] as Node) : { kind: "sequence", items };
}

export function choice(items: Node[]): Node {
  return items.length === 1 ? (items[0] as Node) : { kind: "choice", items };
}

/** `\b`, `\B`, `\<` or `\>`, by its letter. `word` is the bit of `Side` that marks a word character. */
export function wordAssertion(letter: "b" | "B" | "<" | ">", word: number): Node {
  switch (letter) {
    case "b":
      return assertion((before, after) => ((before ^ after) & word) !== 0);
    case "B":
      return assertion((before, after) => ((before ^ after) & word) === 0);
    case "<":
      return assertion((before, after) => (~before & after & word) !== 0);
    case ">":
      return assertion((before, after) => (before & ~after & word) !== 0);
  }
}

const MAX_NESTING = 250;

/** The parsers and the compiler recurse, so deep nesting is refused well before the stack overflows. */
export function checkNesting(depth: number): void {
  if (depth > MAX_NESTING) throw new InputError(`the regular expression is nested over ${MAX_NESTING} deep`);
}
