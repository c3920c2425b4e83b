// A lazily built DFA. A state is a set of NFA threads, and a transition that was computed before costs one
// table look-up. Computing a new transition costs at most the size of the program, so time is linear in the
// text. When the cache of states is full it is dropped, so memory is bounded.
//
// re2js is linear too, but loading it takes a command's whole start-up budget, and it is over ten times
// slower for each name: it needs a separate string, whereas this engine reads a range of bytes in place.
import { type Bytes, toBytes } from "../../system/bytes.ts";
import { byteCode, characterAt, characterBefore, widthOf } from "../characters.ts";
import { PrefixStates } from "../prefix-states.ts";
import { type Regex, Side } from "./ast.ts";
import { compileProgram, type Instruction, type Program, sideOf } from "./program.ts";

// A state is the offset of its row in the table: a column for each ASCII byte, and one for the text's end.
const END_COLUMN = 0x80;
const ROW = 0x81;
const START = 0;
// No transition leads to the start state, so in the table 0 can mean "not computed yet".
const UNKNOWN = 0;
const REJECTED = -1;
const ACCEPTED = -2;

/** The cache's size in table cells and threads: about 4 MB. */
const MAX_CACHE = 1_000_000;
const WIDE_STEP_COST = 10;

/** Used for both sides of an offset inside a multi-byte character, where no assertion holds. */
const INSIDE = -1;

interface State {
  threads: number[];
  /** The `Side` bits of the last character read. */
  side: number;
  /** Transitions on non-ASCII characters. */
  wide: Map<number, number> | undefined;
}

export class Dfa {
  private readonly regex: Regex;
  private readonly program: Program;
  private readonly isBackward: boolean;
  private readonly hasAssertions: boolean;
  private table = new Int32Array(ROW * 2);
  private states: State[] = [];
  private readonly rows = new Map<string, number>();
  private cacheSize = 0;
  private readonly seenAt: number[];
  private generation = 0;
  /** Reading forward: the state after each directory. */
  private prefixStates: PrefixStates<number> | undefined;
  // Reading backward: the last directory read, the state it was entered in, and the state it led to.
  private directory: Bytes | undefined;
  private beforeDirectory = START;
  private afterDirectory = START;

  constructor(regex: Regex, direction: "forward" | "backward") {
    this.regex = regex;
    this.program = compileProgram(regex.root, direction);
    this.isBackward = direction === "backward";
    this.hasAssertions = this.program.instructions.some(({ op }) => op === "assert");
    this.seenAt = this.program.instructions.map(() => 0);
    this.reset();
  }

  matchForward(text: Bytes, start: number, end: number): boolean {
    return this.accepts(this.forward(START, text, start, end));
  }

  /** Matches the chunks as one text. None may end inside a character. */
  matchChunks(chunks: Iterable<Bytes>): boolean {
    let state = START;
    for (const chunk of chunks) {
      state = this.forward(state, chunk, 0, chunk.length);
      if (state < 0) break;
    }
    return this.accepts(state);
  }

  matchBackward(text: Bytes, start: number, end: number): boolean {
    return this.accepts(this.backward(START, text, start, end));
  }

  matchPathForward(directory: Bytes, text: Bytes, start: number, end: number): boolean {
    const state = (this.prefixStates ?? this.startPrefixStates()).stateOf(directory);
    return this.accepts(state < 0 ? state : this.forward(state, text, start, end));
  }

  matchPathBackward(directory: Bytes, text: Bytes, start: number, end: number): boolean {
    const state = this.backward(START, text, start, end);
    if (state < 0) return state === ACCEPTED;
    if (state !== this.beforeDirectory || directory !== this.directory) {
      // Set before reading: if reading resets the cache, `reset` clears it, and the stale states are not reused.
      this.directory = directory;
      this.beforeDirectory = state;
      this.afterDirectory = this.backward(state, directory, 0, directory.length);
    }
    return this.accepts(this.afterDirectory);
  }

  private startPrefixStates(): PrefixStates<number> {
    this.prefixStates = new PrefixStates(START, (state, directory, from) =>
      state < 0 ? state : this.forward(state, directory, from, directory.length),
    );
    return this.prefixStates;
  }

  private forward(from: number, text: Bytes, start: number, end: number): number {
    let state = from;
    let { table } = this;
    for (let at = start; at < end; at++) {
      const byte = text.charCodeAt(at);
      let next = byte < 0x80 ? (table[state + byte] as number) : UNKNOWN;
      if (next <= UNKNOWN) {
        if (next === UNKNOWN) {
          const code = this.regex.unicode ? characterAt(text, at, end) : byteCode(byte);
          at += widthOf(code) - 1;
          next = this.step(state, code);
          table = this.table;
        }
        if (next < 0) return next;
      }
      state = next;
    }
    return state;
  }

  private backward(from: number, text: Bytes, start: number, end: number): number {
    let state = from;
    let { table } = this;
    for (let at = end - 1; at >= start; at--) {
      const byte = text.charCodeAt(at);
      let next = byte < 0x80 ? (table[state + byte] as number) : UNKNOWN;
      if (next <= UNKNOWN) {
        if (next === UNKNOWN) {
          const code = this.regex.unicode ? characterBefore(text, start, at + 1) : byteCode(byte);
          at -= widthOf(code) - 1;
          next = this.step(state, code);
          table = this.table;
        }
        if (next < 0) return next;
      }
      state = next;
    }
    return state;
  }

  private accepts(state: number): boolean {
    return (state < 0 ? state : this.table[state + END_COLUMN] || this.finish(state)) === ACCEPTED;
  }

  private finish(row: number): number {
    const { threads, side } = this.states[row / ROW] as State;
    const ready = this.follow(threads, side, Side.edge);
    const verdict = ready === undefined || ready.some(({ op }) => op === "end") ? ACCEPTED : REJECTED;
    this.table[row + END_COLUMN] = verdict;
    return verdict;
  }

  private step(row: number, code: number): number {
    const state = this.states[row / ROW] as State;
    const known = state.wide?.get(code);
    if (known !== undefined) return known;
    const side = this.hasAssertions ? sideOf(code, this.regex) : 0;
    const threads = this.advance(state, code, side);
    const isFull = this.cacheSize > MAX_CACHE;
    if (isFull) this.reset();
    const next = threads === undefined ? ACCEPTED : this.rowOf(threads, side);
    if (isFull) return next;
    if (code < 0x80) {
      this.table[row + code] = next;
    } else {
      state.wide ??= new Map();
      state.wide.set(code, next);
      this.cacheSize += WIDE_STEP_COST;
    }
    return next;
  }

  /** The threads left after one character, or undefined when the match is already certain. */
  private advance(state: State, code: number, side: number): number[] | undefined {
    const ready = this.follow(state.threads, state.side, side);
    if (ready === undefined) return undefined;
    const [first = code, ...others] = this.bytesOf(code);
    let byBytes = survivors(ready, "byte", first);
    for (const byte of others) {
      const inside = this.follow(byBytes, INSIDE, INSIDE);
      if (inside === undefined) return undefined;
      byBytes = survivors(inside, "byte", byte);
    }
    return byBytes.concat(survivors(ready, "character", code));
  }

  private bytesOf(code: number): number[] {
    if (widthOf(code) === 1) return [code];
    const bytes = Array.from(toBytes(String.fromCodePoint(code)), (byte) => byteCode(byte.charCodeAt(0)));
    return this.isBackward ? bytes.reverse() : bytes;
  }

  /** Follows forks and assertions to the instructions that read. Undefined when one thread accepts. */
  private follow(threads: readonly number[], before: number, after: number): Instruction[] | undefined {
    const ready: Instruction[] = [];
    const pending = threads.slice();
    const now = ++this.generation;
    for (let index = pending.pop(); index !== undefined; index = pending.pop()) {
      if (this.seenAt[index] === now) continue;
      this.seenAt[index] = now;
      const instruction = this.program.instructions[index] as Instruction;
      if (instruction.op === "accept") return undefined;
      if (instruction.op === "fork") pending.push(instruction.next, instruction.other);
      else if (instruction.op !== "assert") ready.push(instruction);
      else if (before !== INSIDE && instruction.holds(before, after)) pending.push(instruction.next);
    }
    return ready;
  }

  private rowOf(found: number[], side: number): number {
    if (found.length === 0) return REJECTED;
    const threads = found.sort((a, b) => a - b).filter((thread, i) => thread !== found[i + 1]);
    const key = `${side} ${threads}`;
    const row = this.rows.get(key) ?? this.addState(threads, side);
    this.rows.set(key, row);
    return row;
  }

  private addState(threads: number[], side: number): number {
    const row = this.states.length * ROW;
    if (row === this.table.length) {
      const larger = new Int32Array(row * 2);
      larger.set(this.table);
      this.table = larger;
    }
    this.states.push({ threads, side, wide: undefined });
    this.cacheSize += ROW + threads.length * 3;
    return row;
  }

  private reset(): void {
    this.table.fill(UNKNOWN);
    this.states = [];
    this.rows.clear();
    this.cacheSize = 0;
    this.directory = undefined;
    this.prefixStates = undefined;
    this.addState([this.program.start], Side.edge);
  }
}

function survivors(ready: readonly Instruction[], op: "character" | "byte", code: number): number[] {
  const threads: number[] = [];
  for (const instruction of ready) {
    if (instruction.op === op && instruction.test(code)) threads.push(instruction.next);
  }
  return threads;
}
