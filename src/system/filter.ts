// What a scanner's threads can decide about an entry without JavaScript, and the program that they run for it.
// native/filter.c interprets the program, and native/ignore-rules.c the rule tables.
import { type Bytes, NO_BYTES } from "./bytes.ts";
import { StatWord, type Timestamp, type Whole } from "./stat.ts";

/** States 0 to 2 are these answers, at which an automaton stops. It starts in state 3. */
export const Answer = { No: 0, Yes: 1, Unknown: 2 } as const;
export const START_STATE = 3;

/** A deterministic automaton over bytes, of at most 256 states. */
export interface Automaton {
  /** It reads the text from its end. */
  readonly backward: boolean;
  /** Each byte's column in a row. Column 0 has the answer for a text that ends in that state. */
  readonly columns: Uint8Array;
  readonly width: number;
  /** A row of next states for each state. */
  readonly rows: readonly number[];
}

/** The fields of a stat that are whole numbers, with their widths in words. */
const NUMBERS = {
  links: [StatWord.Links, 1],
  uid: [StatWord.Uid, 1],
  gid: [StatWord.Gid, 1],
  size: [StatWord.Size, 2],
  blocks: [StatWord.Blocks, 2],
  inode: [StatWord.Inode, 2],
} as const;
const TIMES = {
  accessed: StatWord.Accessed,
  modified: StatWord.Modified,
  changed: StatWord.Changed,
} as const;
const SUBJECTS = { name: 0, path: 1, relativePath: 2, contents: 3 } as const;
const RULE_MATCHES = { none: 0, ignoring: 1, negated: 2 } as const;

export type NumberField = keyof typeof NUMBERS;
export type TimeField = keyof typeof TIMES;
export type Subject = keyof typeof SUBJECTS;

/** A test of an entry below a root, as plain data. Operands run from left to right, and short-circuit. */
export type Filter =
  | boolean
  | { readonly kind: "and" | "or"; readonly operands: readonly Filter[] }
  | { readonly kind: "not"; readonly operand: Filter }
  | { readonly kind: "if"; readonly test: Filter; readonly yes: Filter; readonly no: Filter }
  /** `types` has a bit for each FileType. */
  | { readonly kind: "type"; readonly types: number }
  | { readonly kind: "deeper"; readonly than: number }
  | { readonly kind: "text"; readonly subject: Subject; readonly automaton: Automaton }
  /** The file holds these bytes. This and a "text" test of its contents are unknown if it cannot be read. */
  | { readonly kind: "literal"; readonly text: Bytes }
  | { readonly kind: "mode"; readonly mask: number; readonly bits: number }
  | { readonly kind: "above"; readonly field: NumberField; readonly value: Whole }
  | { readonly kind: "later"; readonly field: TimeField; readonly time: Timestamp }
  /** `stat` has worked for an entry of this directory. */
  | { readonly kind: "searchable" }
  /** Which kind of ignore rule decides on the entry. */
  | { readonly kind: "rule"; readonly match: keyof typeof RULE_MATCHES }
  /** A path of the directory's PathTable starts with the entry's, or is that of a directory above the entry. */
  | { readonly kind: "listed" }
  /** Both are true. "prune" keeps the walk out of the entry, and "keep" has JavaScript see it in any case. */
  | { readonly kind: "prune" | "keep" }
  /**
   * Only JavaScript can tell, so the entry is kept for it. Where the answer decides whether a directory is
   * entered, JavaScript is asked ahead of the walk, unless few entries get this far.
   */
  | { readonly kind: "unknown"; readonly isRare?: true };

export const UNKNOWN: Filter = { kind: "unknown" };
export const RARELY_UNKNOWN: Filter = { kind: "unknown", isRare: true };
export const KEEP: Filter = { kind: "keep" };
export const PRUNE: Filter = { kind: "prune" };

export function allOf(...operands: Filter[]): Filter {
  return { kind: "and", operands };
}

export function anyOf(...operands: Filter[]): Filter {
  return { kind: "or", operands };
}

export function negated(operand: Filter): Filter {
  return { kind: "not", operand };
}

export function hasType(type: number): Filter {
  return { kind: "type", types: 1 << type };
}

/** Inclusive. Every entry that a filter sees is at depth 1 or more. */
export function hasDepth({ min, max }: { readonly min: number; readonly max: number }): Filter {
  const deeper = (than: number): Filter => than < 1 || { kind: "deeper", than };
  return allOf(deeper(min - 1), max === Number.POSITIVE_INFINITY || negated(deeper(max)));
}

/** A pattern that has no automaton is left to JavaScript. */
export function matchesText(subject: Subject, automaton: Automaton | undefined): Filter {
  return automaton === undefined ? UNKNOWN : { kind: "text", subject, automaton };
}

/** The same value is in contents.h. */
const MAX_LITERAL = 1024;

export function holdsBytes(text: Bytes): Filter {
  return text.length > MAX_LITERAL ? UNKNOWN : { kind: "literal", text };
}

/** `value` may be any integer, or infinite. Even where it decides alone, a failing `stat` must be noticed. */
export function isAbove(field: NumberField, value: Whole): Filter {
  if (value < 0) return anyOf(isAbove(field, 0), true);
  return { kind: "above", field, value: value >= 2 ** 64 ? 2n ** 64n - 1n : value };
}

/**
 * The rules of one ignore file: a tree with a pattern for one name on each edge. The words are
 * - whether case is ignored, the number of nodes and the number of edges;
 * - for each node, whether it holds in all directories below, and the node for a `**` after it, plus 1;
 * - for each edge its node, its EdgeKind, its value, and the place and number of its tokens. A child's value
 *   is its node. A rule's is twice its line, plus 1 if it is negated;
 * - the tokens, and the sets that they point at. A token is a byte, or a RuleToken.
 */
export type RuleTable = Uint32Array;
export const EdgeKind = { Rule: 0, DirectoryRule: 1, Child: 2 } as const;
/** A set is eight words of bits, and its token is FirstSet plus their place in the table. */
export const RuleToken = { Star: 256, AnyByte: 257, FirstSet: 258 } as const;

/** Where a directory stands in one ignore file. A list of these has the strongest file first. */
export interface RuleLayer {
  readonly table: RuleTable;
  readonly nodes: readonly number[];
}

/** Sorted paths from one directory. Each begins in `text`, `skip` bytes after one of `starts`, and ends in NUL. */
export interface PathTable {
  readonly text: Uint8Array;
  readonly starts: Uint32Array;
  readonly skip: number;
}

/** What the "rule" and "listed" tests look at, in a directory and below it. */
export interface DirectoryTables {
  readonly rules: readonly RuleLayer[];
  /** Without them, "listed" is unknown. */
  readonly paths?: PathTable | undefined;
}

export interface Selection {
  /** The entry is left out, and not entered. */
  readonly excludes: Filter;
  /** Runs on every other entry. Those for which it is true are emitted or kept. */
  readonly selects: Filter;
  readonly emits: boolean;
}

export interface FilterProgram {
  /** Eight for each instruction: its operation, where each Answer leads, and four operands. The last is first. */
  readonly words: Uint32Array;
  readonly tables: Bytes;
  /** It cannot tell for many directories whether they are entered. */
  readonly needsApprovals: boolean;
  /** It must be told the ignore rules of each directory. */
  readonly usesRules: boolean;
}

// These agree with filter.h and filter.c.
const Verdict = { Drop: 0, Keep: 1, Emit: 2, Prune: 4 } as const;
const Operation = {
  Finish: 0,
  Mark: 1,
  Type: 2,
  Deeper: 3,
  Text: 4,
  Mode: 5,
  Above: 6,
  Later: 7,
  Searchable: 8,
  Rule: 9,
  Literal: 10,
  Listed: 11,
} as const;
const BACKWARD = 4;

function twoWords(value: Whole): number[] {
  const bits = BigInt.asUintN(64, BigInt(value));
  return [Number(bits & 0xffffffffn), Number(bits >> 32n)];
}

/** Lays instructions out from the last to the first, so that each one's targets are already known. */
class Assembler {
  readonly words: number[] = [];
  tables = NO_BYTES;
  needsApprovals = false;
  usesRules = false;
  /** For each instruction: whether a run from there can still keep the walk out of the entry. */
  private readonly mayPrune: boolean[] = [];
  private readonly keep = this.finish(Verdict.Keep);
  private readonly handBack = this.finish(Verdict.Keep | Verdict.Prune);

  finish(verdict: number): number {
    this.words.push(Operation.Finish, 0, 0, 0, verdict, 0, 0, 0);
    return this.mayPrune.push((verdict & Verdict.Prune) !== 0) - 1;
  }

  /** Gives the instruction that runs `filter`, and goes on at `yes` or `no`. */
  compile(filter: Filter, yes: number, no: number): number {
    if (typeof filter === "boolean") return filter ? yes : no;
    switch (filter.kind) {
      case "and":
        return filter.operands.reduceRight<number>((next, operand) => this.compile(operand, next, no), yes);
      case "or":
        return filter.operands.reduceRight<number>((next, operand) => this.compile(operand, yes, next), no);
      case "not":
        return this.compile(filter.operand, no, yes);
      case "if":
        return this.compile(filter.test, this.compile(filter.yes, yes, no), this.compile(filter.no, yes, no));
      case "unknown": {
        const target = this.whenUnknown(yes, no);
        this.needsApprovals ||= target === this.handBack && !filter.isRare;
        return target;
      }
      case "prune": {
        const index = this.add(Operation.Mark, yes, yes, Verdict.Prune);
        this.mayPrune[index] = true;
        return index;
      }
      case "keep":
        return this.add(Operation.Mark, yes, yes, Verdict.Keep);
      case "type":
        return this.add(Operation.Type, yes, no, filter.types);
      case "deeper":
        return this.add(Operation.Deeper, yes, no, Math.min(filter.than, 2 ** 32 - 1));
      case "text":
        return this.add(Operation.Text, yes, no, ...this.addAutomaton(filter.subject, filter.automaton));
      case "literal":
        this.tables = (this.tables + filter.text) as Bytes;
        return this.add(
          Operation.Literal,
          yes,
          no,
          this.tables.length - filter.text.length,
          filter.text.length,
        );
      case "mode":
        return this.add(Operation.Mode, yes, no, filter.mask, filter.bits);
      case "above":
        return this.add(Operation.Above, yes, no, ...NUMBERS[filter.field], ...twoWords(filter.value));
      case "later": {
        // No file's time lies outside these.
        const seconds = Math.max(-(2 ** 63), Math.min(filter.time.seconds, 2 ** 63 - 1024));
        const operands = [TIMES[filter.field], ...twoWords(seconds), filter.time.nanoseconds];
        return this.add(Operation.Later, yes, no, ...operands);
      }
      case "searchable":
        return this.add(Operation.Searchable, yes, no);
      case "rule":
        this.usesRules = true;
        return this.add(Operation.Rule, yes, no, 1 << RULE_MATCHES[filter.match]);
      case "listed":
        return this.add(Operation.Listed, yes, no);
    }
  }

  /** The program starts at its last instruction. */
  startAt(index: number): void {
    if (index !== this.mayPrune.length - 1) this.add(Operation.Mark, index, index);
  }

  private whenUnknown(yes: number, no: number): number {
    return this.mayPrune[yes] || this.mayPrune[no] ? this.handBack : this.keep;
  }

  private add(operation: number, yes: number, no: number, ...operands: number[]): number {
    const unknown = this.whenUnknown(yes, no);
    const [a = 0, b = 0, c = 0, d = 0] = operands;
    this.words.push(operation, no, yes, unknown, a, b, c, d);
    return this.mayPrune.push(unknown === this.handBack) - 1;
  }

  private addAutomaton(subject: Subject, { backward, columns, width, rows }: Automaton): number[] {
    const offset = this.tables.length;
    this.tables = (this.tables + Buffer.concat([columns, Uint8Array.from(rows)]).toString("latin1")) as Bytes;
    return [SUBJECTS[subject] | (backward ? BACKWARD : 0), offset, rows.length / width, width];
  }
}

export function assembleFilter({ excludes, selects, emits }: Selection): FilterProgram {
  const assembler = new Assembler();
  const selected = assembler.finish(emits ? Verdict.Emit : Verdict.Keep);
  const body = assembler.compile(selects, selected, assembler.finish(Verdict.Drop));
  assembler.startAt(assembler.compile(excludes, assembler.finish(Verdict.Prune), body));
  const { words, tables, needsApprovals, usesRules } = assembler;
  return { words: Uint32Array.from(words), tables, needsApprovals, usesRules };
}
