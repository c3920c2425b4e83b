// Reads the syntax of Rust's regex crate, which is what users of fd type.
import { type Bytes, toBytes } from "../../system/bytes.ts";
import { type CharTest, decode, RAW } from "../characters.ts";
import type { MatchOptions } from "../matcher.ts";
import {
  assertion,
  checkNesting,
  choice,
  LINE_END,
  LINE_START,
  type Node,
  Side,
  sequence,
  TEXT_END,
  TEXT_START,
  wordAssertion,
} from "./ast.ts";
import { Cursor } from "./cursor.ts";
import { type Flags, SetParser } from "./search-sets.ts";

// `U` swaps greedy and lazy repeats, which changes where a match ends but never whether there is one.
const FLAG_NAMES: Readonly<Record<string, keyof Flags>> = {
  i: "ignoreCase",
  u: "unicode",
  m: "multiLine",
  s: "dotAll",
  R: "crlf",
  x: "verbose",
};

const splitsCrlf = (before: number, after: number): boolean =>
  before === Side.return && after === Side.newline;
const BREAK = Side.edge | Side.newline | Side.return;

export function parseSearchRegex(
  pattern: Bytes,
  options: MatchOptions,
): { root: Node; hasUppercase: boolean } {
  return new Parser(pattern, options).parse();
}

class Parser {
  private readonly cursor: Cursor;
  private readonly sets: SetParser;
  private readonly groupNames = new Set<string>();
  /** The nesting depth of groups and stacked repeats in the node parsed last. */
  private height = 0;

  constructor(pattern: Bytes, { ignoreCase, unicode }: MatchOptions) {
    this.cursor = new Cursor(pattern, unicode);
    const flags = { ignoreCase, unicode, multiLine: false, dotAll: true, crlf: false, verbose: false };
    this.sets = new SetParser(this.cursor, flags);
  }

  parse(): { root: Node; hasUppercase: boolean } {
    const root = this.alternatives(0);
    if (!this.cursor.done) throw this.cursor.error("')' has no matching '('");
    return { root, hasUppercase: this.sets.hasUppercase };
  }

  private alternatives(depth: number): Node {
    checkNesting(depth);
    const { cursor, sets } = this;
    const branches: Node[] = [];
    let height = 0;
    do {
      const items: Node[] = [];
      for (sets.skipSpace(); !cursor.done && !cursor.sees("|") && !cursor.sees(")"); sets.skipSpace()) {
        this.height = 0;
        const atom = this.atom(depth);
        if (atom !== undefined) items.push(this.repeated(atom));
        height = Math.max(height, this.height);
      }
      branches.push(sequence(items));
    } while (cursor.take("|"));
    this.height = height;
    return choice(branches);
  }

  private repeated(atom: Node): Node {
    let node = atom;
    for (let bounds = this.repeat(); bounds !== undefined; bounds = this.repeat()) {
      checkNesting(++this.height);
      this.cursor.take("?");
      node = { kind: "repeat", item: node, min: bounds[0], max: bounds[1] };
    }
    return node;
  }

  private repeat(): [min: number, max: number] | undefined {
    const { cursor } = this;
    this.sets.skipSpace();
    if (cursor.take("*")) return [0, Infinity];
    if (cursor.take("+")) return [1, Infinity];
    if (cursor.take("?")) return [0, 1];
    if (!cursor.sees("{")) return undefined;
    const count = cursor.takeMatch(/\{ *(\d{1,10}) *(, *(?:(\d{1,10}) *)?)?\}/y);
    if (count === null)
      throw cursor.error("a count is written {N}, {MIN,} or {MIN,MAX}, and a plain brace '\\{'");
    const min = Number(count[1]);
    const max = count[2] === undefined ? min : Number(count[3] ?? Infinity);
    if (min > max) throw cursor.error("a count's minimum is over its maximum");
    return [min, max];
  }

  /** Undefined for `(?flags)`, which matches nothing and cannot be repeated. */
  private atom(depth: number): Node | undefined {
    const { cursor, sets } = this;
    if ("*+?{".includes(cursor.peek()))
      throw cursor.error(`'${cursor.peek()}' has nothing before it to repeat`);
    if (cursor.take("(")) return this.group(depth);
    if (cursor.take("[")) return this.one(sets.bracket(depth + 1));
    if (cursor.take(".")) {
      const { dotAll, crlf } = sets.flags;
      return this.one(sets.negate((code) => !dotAll && (code === 0x0a || (crlf && code === 0x0d))));
    }
    const anchor = this.lineAnchor() ?? this.wordAnchor();
    if (anchor !== undefined) return anchor;
    const element = sets.element();
    return typeof element === "number" ? this.literal(element) : this.one(element);
  }

  private one(test: CharTest): Node {
    return { kind: this.sets.flags.unicode ? "character" : "byte", test };
  }

  private literal(code: number): Node {
    const { sets } = this;
    const test = sets.range(code, code);
    if (code >= RAW) return { kind: "byte", test };
    if (code < 0x80 || sets.flags.unicode) return this.one(test);
    return sequence(decode(toBytes(String.fromCodePoint(code)), false).map((byte) => this.literal(byte)));
  }

  private lineAnchor(): Node | undefined {
    const { cursor } = this;
    const { multiLine, crlf } = this.sets.flags;
    if (cursor.take("\\A") || (!multiLine && cursor.take("^"))) return TEXT_START;
    if (cursor.take("\\z") || (!multiLine && cursor.take("$"))) return TEXT_END;
    if (cursor.take("^"))
      return crlf ? assertion((a, b) => (a & BREAK) !== 0 && !splitsCrlf(a, b)) : LINE_START;
    if (cursor.take("$"))
      return crlf ? assertion((a, b) => (b & BREAK) !== 0 && !splitsCrlf(a, b)) : LINE_END;
    return undefined;
  }

  private wordAnchor(): Node | undefined {
    const { cursor } = this;
    const word = this.sets.flags.unicode ? Side.word : Side.asciiWord;
    if (cursor.take("\\<") || cursor.take("\\b{start}")) return wordAssertion("<", word);
    if (cursor.take("\\>") || cursor.take("\\b{end}")) return wordAssertion(">", word);
    // With Unicode on, the next three assertions never hold beside an invalid UTF-8 byte, as in Rust's regex.
    const raw = word === Side.word ? Side.rawByte : 0;
    if (cursor.take("\\b{start-half}")) return assertion((before) => (before & (word | raw)) === 0);
    if (cursor.take("\\b{end-half}")) return assertion((_, after) => (after & (word | raw)) === 0);
    if (cursor.take("\\B")) return assertion((a, b) => (((a ^ b) & word) | ((a | b) & raw)) === 0);
    return cursor.take("\\b") ? wordAssertion("b", word) : undefined;
  }

  private group(depth: number): Node | undefined {
    const { cursor, sets } = this;
    const outerFlags = sets.flags;
    sets.skipSpace();
    if (cursor.takeMatch(/\?<?[=!]/y)) throw cursor.error("look-ahead and look-behind are not supported");
    if (cursor.takeMatch(/\?P?</y)) {
      this.groupName();
    } else if (cursor.take("?")) {
      sets.flags = this.changedFlags();
      if (cursor.take(")")) return undefined;
      cursor.take(":");
    }
    const node = this.alternatives(depth + 1);
    if (!cursor.take(")")) throw cursor.error("'(' has no matching ')'");
    checkNesting(++this.height);
    sets.flags = outerFlags;
    return node;
  }

  private groupName(): void {
    const { cursor } = this;
    const name = cursor.takeMatch(/[A-Za-z_\x80-\xff][\w.[\]\x80-\xff]*>/y)?.[0];
    if (name === undefined) throw cursor.error("a named group is written (?P<name>...)");
    if (this.groupNames.has(name)) throw cursor.error("two groups have the same name");
    this.groupNames.add(name);
  }

  private changedFlags(): Flags {
    const { cursor } = this;
    const match = cursor.sees(")") ? null : cursor.takeMatch(/([imsuxRU]*)(?:-([imsuxRU]+))?(?=[:)])/y);
    const [, on = "", off = ""] = match ?? [];
    if (match === null || new Set(on + off).size < on.length + off.length) {
      throw cursor.error("flags are written (?i), (?-i) or (?i:...), each of i m s u x R U at most once");
    }
    const flags = { ...this.sets.flags };
    for (const letter of on + off) {
      const name = FLAG_NAMES[letter];
      if (name !== undefined) flags[name] = on.includes(letter);
    }
    return flags;
  }
}
