// Builds a regex's DFA ahead of time, as a byte table for a scanner's threads. The table is exact where it answers.
// It answers "unknown" for a state past its size limit, and for a non-ASCII byte whose character might matter.
import { Answer, type Automaton, START_STATE } from "../../system/filter.ts";
import { anyCharacter, byteCode, type CharTest, FOLDED_TO_ASCII, isAsciiOnly } from "../characters.ts";
import { type Condition, type Regex, Side } from "./ast.ts";
import { endsOpen } from "./dfa-matcher.ts";
import { compileProgram, type Instruction, sideOf } from "./program.ts";

const MAX_STATES = 256;
/** These keep the time to build a table to a few milliseconds. */
const MAX_INSTRUCTIONS = 1500;
const MAX_CELLS = 4000;

type Reader = Extract<Instruction, { op: "character" | "byte" }>;

/** Bytes that the regex treats alike. */
interface Column {
  readonly code: number;
  readonly side: number;
  /** The byte is part of a character that the table cannot see whole. */
  readonly isPartial: boolean;
  /** The characters of FOLDED_TO_ASCII that this byte may be part of. */
  readonly foldedCodes: readonly number[];
}

/** Whether an assertion treats all non-ASCII characters alike, and never holds between two non-ASCII bytes. */
function ignoresCharacters(holds: Condition): boolean {
  const wide = [0, Side.word, Side.rawByte];
  const others = [Side.edge, Side.newline, Side.return, Side.word | Side.asciiWord];
  return wide.every(
    (side) =>
      wide.every((other) => !holds(side, other)) &&
      others.every(
        (other) => holds(side, other) === holds(0, other) && holds(other, side) === holds(other, 0),
      ),
  );
}

class TableBuilder {
  private readonly regex: Regex;
  private readonly instructions: readonly Instruction[];
  private readonly backward: boolean;
  private readonly assertions: Condition[];
  private readonly states: { threads: number[]; side: number }[] = [];
  private readonly numbers = new Map<string, number>();
  private maxStates = MAX_STATES;

  constructor(regex: Regex, instructions: readonly Instruction[], backward: boolean) {
    this.regex = regex;
    this.instructions = instructions;
    this.backward = backward;
    this.assertions = instructions.flatMap((instruction) =>
      instruction.op === "assert" ? instruction.holds : [],
    );
  }

  build(start: number): Automaton {
    const { columns, byByte } = this.findColumns();
    const width = columns.length + 1;
    const readsWide = this.assertions.every(ignoresCharacters);
    this.maxStates = Math.min(MAX_STATES, START_STATE + Math.ceil(MAX_CELLS / width));
    const rows = new Array<number>(START_STATE * width).fill(Answer.No);
    this.states.push({ threads: [start], side: Side.edge });
    for (const { threads, side } of this.states) {
      const atEnd = this.follow(threads, side, Side.edge);
      rows.push(atEnd === undefined || atEnd.matchesAtEnd ? Answer.Yes : Answer.No);
      const bySide = new Map([[Side.edge as number, atEnd]]);
      for (const column of columns) {
        const after = this.assertions.length > 0 ? column.side : Side.edge;
        if (!bySide.has(after)) bySide.set(after, this.follow(threads, side, after));
        const ready = bySide.get(after);
        if (column.isPartial && !readsWide) rows.push(Answer.Unknown);
        else rows.push(ready === undefined ? Answer.Yes : this.step(ready.readers, column));
      }
    }
    return { backward: this.backward, columns: byByte, width, rows };
  }

  private findColumns(): { columns: Column[]; byByte: Uint8Array } {
    const { regex, backward, assertions } = this;
    const signatures = new Array<string>(256).fill("");
    const tests = new Set<CharTest>();
    for (const instruction of this.instructions) {
      if (instruction.op !== "character" && instruction.op !== "byte") continue;
      const { test, op } = instruction;
      if (test === anyCharacter || tests.has(test)) continue;
      const seesHighBytes = !isAsciiOnly(test) && (op === "byte" || !regex.unicode);
      tests.add(test);
      for (let byte = 0; byte < 0x80; byte++) if (test(byte)) signatures[byte] += `${tests.size},`;
      for (let byte = 0x80; seesHighBytes && byte < 0x100; byte++)
        if (test(byteCode(byte))) signatures[byte] += `${tests.size},`;
    }
    const folded = new Map<number, number[]>();
    for (const { code, bytes } of regex.unicode ? FOLDED_TO_ASCII : []) {
      const byte = bytes.at(backward ? -1 : 0) as number;
      folded.set(byte, [...(folded.get(byte) ?? []), code]);
      signatures[byte] += `+${code}`;
    }
    const columns: Column[] = [];
    const numbers = new Map<string, number>();
    const byByte = new Uint8Array(256);
    for (let byte = 0; byte < 256; byte++) {
      const code = byteCode(byte);
      const side = assertions.length > 0 ? sideOf(code, regex) : 0;
      const signature = `${side}${byte < 0x80 ? "<" : ">"}${signatures[byte]}`;
      let number = numbers.get(signature);
      if (number === undefined) {
        const isPartial = regex.unicode && byte >= 0x80;
        number = columns.push({ code, side, isPartial, foldedCodes: folded.get(byte) ?? [] });
        numbers.set(signature, number);
      }
      byByte[byte] = number;
    }
    return { columns, byByte };
  }

  /** Follows forks and assertions to the instructions that read, in order. Undefined when one thread accepts. */
  private follow(
    threads: readonly number[],
    before: number,
    after: number,
  ): { readers: Reader[]; matchesAtEnd: boolean } | undefined {
    const readers: Reader[] = [];
    const reached = new Set(threads);
    let matchesAtEnd = false;
    for (const index of reached) {
      const instruction = this.instructions[index] as Instruction;
      if (instruction.op === "accept") return undefined;
      if (instruction.op === "end") matchesAtEnd = true;
      else if (instruction.op === "fork") reached.add(instruction.next).add(instruction.other);
      else if (instruction.op !== "assert") readers.push(instruction as Reader);
      else if (instruction.holds(before, after)) reached.add(instruction.next);
    }
    return { readers: readers.sort((a, b) => a.next - b.next), matchesAtEnd };
  }

  private step(readers: readonly Reader[], { code, side, isPartial, foldedCodes }: Column): number {
    const threads: number[] = [];
    for (let index = 0, last = -1; index < readers.length; index++) {
      const { op, test, next } = readers[index] as Reader;
      if (isPartial && op === "character") {
        if (!isAsciiOnly(test) || foldedCodes.some(test)) return Answer.Unknown;
      } else if (next !== last && test(code)) {
        threads.push(next);
        last = next;
      }
    }
    if (threads.length === 0) return Answer.No;
    const key = `${side} ${threads}`;
    let number = this.numbers.get(key);
    if (number === undefined) {
      number = START_STATE + this.states.length;
      if (number === this.maxStates) return Answer.Unknown;
      this.states.push({ threads, side });
      this.numbers.set(key, number);
    }
    return number;
  }
}

/** For a regex with no groups or back-references. Undefined if it is too large. */
export function buildAutomaton(regex: Regex): Automaton | undefined {
  const backward = !endsOpen(regex.root);
  const { instructions, start } = compileProgram(regex.root, backward ? "backward" : "forward");
  if (instructions.length > MAX_INSTRUCTIONS) return undefined;
  const automaton = new TableBuilder(regex, instructions, backward).build(start);
  return automaton.width <= 256 ? automaton : undefined;
}
