// Compiles the AST to a graph of instructions (Thompson's construction), for reading in either direction.
import { InputError } from "../../system/errors.ts";
import { anyCharacter, type CharTest, RAW } from "../characters.ts";
import { type Condition, type Node, type Regex, Side } from "./ast.ts";

/** `next` and `other` are indexes into the program. */
export type Instruction =
  /** A match, if the text ends here. */
  | { op: "end" }
  /** A match, whatever follows. */
  | { op: "accept" }
  | { op: "character" | "byte"; test: CharTest; next: number }
  | { op: "assert"; holds: Condition; next: number }
  | { op: "fork"; next: number; other: number }
  /** Saves the offset: slot 2N is where group N starts, and 2N + 1 where it ends. */
  | { op: "save"; slot: number; next: number }
  | { op: "reference"; index: number; fold: (code: number) => number; next: number };

export interface Program {
  instructions: Instruction[];
  start: number;
}

/** The most nodes that a pattern may have once its counted repeats are expanded. */
const MAX_PROGRAM_SIZE = 300_000;

const END = 0;
const ACCEPT = 1;

export function compileProgram(root: Node, direction: "forward" | "backward"): Program {
  const instructions: Instruction[] = [{ op: "end" }, { op: "accept" }];
  const emit = (instruction: Instruction): number => instructions.push(instruction) - 1;
  let size = 0;

  function loop(item: Node, next: number): { fork: number; body: number } {
    const instruction = { op: "fork" as const, next, other: next };
    const fork = emit(instruction);
    instruction.next = compile(item, fork);
    return { fork, body: instruction.next };
  }

  function repeat(item: Node, min: number, max: number, next: number): number {
    let start = next;
    let copies = min;
    if (max === Infinity) {
      const { fork, body } = loop(item, next);
      start = min === 0 ? fork : body;
      copies--;
    } else {
      for (let i = min; i < max; i++) start = emit({ op: "fork", next: compile(item, start), other: next });
    }
    for (let i = 0; i < copies; i++) start = compile(item, start);
    return start;
  }

  /** Gives the instruction that matches `node` and goes on to `next`. */
  function compile(node: Node, next: number): number {
    if (++size > MAX_PROGRAM_SIZE) {
      throw new InputError(
        `the pattern is too large: over ${MAX_PROGRAM_SIZE} parts with its repeats written out`,
      );
    }
    switch (node.kind) {
      case "character":
      case "byte":
        return emit({ op: node.kind, test: node.test, next });
      case "anything":
        return next === END || next === ACCEPT
          ? ACCEPT
          : loop({ kind: "byte", test: anyCharacter }, next).fork;
      case "assertion": {
        const { holds } = node;
        return emit({ op: "assert", holds: direction === "forward" ? holds : (a, b) => holds(b, a), next });
      }
      case "sequence": {
        const lastFirst = direction === "forward" ? node.items.toReversed() : node.items;
        return lastFirst.reduce((following, item) => compile(item, following), next);
      }
      case "choice":
        return node.items
          .map((item) => compile(item, next))
          .reduce((first, other) => emit({ op: "fork", next: first, other }));
      case "repeat":
        return repeat(node.item, node.min, node.max, next);
      case "group": {
        const close = emit({ op: "save", slot: node.index * 2 + 1, next });
        return emit({ op: "save", slot: node.index * 2, next: compile(node.item, close) });
      }
      case "reference":
        return emit({ op: "reference", index: node.index, fold: node.fold, next });
    }
  }

  return { instructions, start: compile(root, END) };
}

/** The `Side` bits of a character. */
export function sideOf(code: number, { isWord }: Regex): number {
  if (code >= RAW) return Side.rawByte;
  if (code === 0x0a) return Side.newline;
  if (code === 0x0d) return Side.return;
  if (!isWord?.(code)) return 0;
  return code < 0x80 ? Side.word | Side.asciiWord : Side.word;
}
