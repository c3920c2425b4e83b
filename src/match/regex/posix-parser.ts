// Reads the regular expressions of -regex, in each of GNU's dialects.
import type { Bytes } from "../../system/bytes.ts";
import { asciiOnly, type CharTest, RAW, toUpper } from "../characters.ts";
import type { MatchOptions } from "../matcher.ts";
import { posixClass } from "../posix-classes.ts";
import {
  character,
  checkNesting,
  choice,
  LINE_END,
  LINE_START,
  type Node,
  type Regex,
  Side,
  sequence,
  TEXT_END,
  TEXT_START,
  wordAssertion,
} from "./ast.ts";
import { Cursor } from "./cursor.ts";
import type { Dialect } from "./dialects.ts";
import { parseBracketMembers } from "./posix-bracket.ts";

/** POSIX's RE_DUP_MAX, as glibc has it. */
const MAX_COUNT = 32_767;

export interface PosixRegex extends Regex {
  /** The groups that a back-reference names. */
  referenced: ReadonlySet<number>;
}

export function parsePosixRegex(pattern: Bytes, dialect: Dialect, options: MatchOptions): PosixRegex {
  return new Parser(pattern, dialect, options).parse();
}

class Parser {
  private readonly cursor: Cursor;
  private readonly dialect: Dialect;
  private readonly options: MatchOptions;
  private readonly fold: (code: number) => number;
  private readonly isWord: CharTest;
  private readonly referenced = new Set<number>();
  private groups = 0;
  /** A bit for each of the groups 1 to 9 that is closed, and so can be referred to. */
  private closed = 0;
  /** The nesting depth of groups and stacked repeats in the node parsed last. */
  private height = 0;
  /** The offset of a `{` that starts no valid count. It is a literal, not a stray repeat. */
  private literalBraceAt = -1;

  constructor(pattern: Bytes, dialect: Dialect, options: MatchOptions) {
    this.cursor = new Cursor(pattern, options.unicode);
    this.dialect = dialect;
    this.options = options;
    this.fold = options.ignoreCase ? toUpper : (code) => code;
    const isAlphanumeric = posixClass("alnum") as CharTest;
    this.isWord = (code) => code === 0x5f || isAlphanumeric(code);
  }

  parse(): PosixRegex {
    const { isWord, referenced } = this;
    return { root: this.alternatives(0), unicode: this.options.unicode, isWord, referenced };
  }

  private seesOr(ahead = 0): boolean {
    const { cursor, dialect } = this;
    return cursor.sees(dialect.or, ahead) || (dialect.newlineIsOr && cursor.sees("\n", ahead));
  }

  private alternatives(depth: number): Node {
    checkNesting(depth);
    const { cursor, dialect } = this;
    const closedBefore = this.closed;
    const branches: Node[] = [];
    let closedInAny = 0;
    let height = 0;
    do {
      this.closed = closedBefore;
      const items: Node[] = [];
      while (!cursor.done && !this.seesOr() && !(depth > 0 && cursor.sees(dialect.close))) {
        this.height = 0;
        items.push(this.piece(depth, items.length === 0));
        height = Math.max(height, this.height);
      }
      branches.push(sequence(items));
      closedInAny |= this.closed;
    } while (cursor.take(dialect.or) || (dialect.newlineIsOr && cursor.take("\n")));
    this.closed = closedInAny;
    this.height = height;
    return choice(branches);
  }

  private piece(depth: number, isFirst: boolean): Node {
    const { cursor, dialect } = this;
    if (this.skipStrayRepeats() && (cursor.done || this.seesOr())) return sequence([]);
    const anchor = this.anchor(isFirst);
    if (anchor !== undefined) return anchor;
    let node = this.atom(depth);
    for (let bounds = this.repeat(); bounds !== undefined; bounds = this.repeat()) {
      checkNesting(++this.height);
      node = { kind: "repeat", item: node, min: bounds[0], max: bounds[1] };
      if (dialect.strictRepeats && (cursor.sees("*") || cursor.sees(dialect.openCount))) {
        throw cursor.error("a repeat cannot follow another");
      }
    }
    return node;
  }

  /** Skips or refuses repeat operators with nothing before them, as the dialect says. True if it skipped any. */
  private skipStrayRepeats(): boolean {
    const { cursor, dialect } = this;
    const start = cursor.at;
    if (start === this.literalBraceAt) return false;
    const operators = ["*", dialect.plus, dialect.optional, dialect.openCount];
    for (;;) {
      const stray = operators.find((operator) => cursor.sees(operator));
      if (stray === undefined) return cursor.at > start;
      if (dialect.strayRepeat === "error" || (dialect.strictRepeats && stray === dialect.openCount)) {
        throw cursor.error(`'${stray}' has nothing before it to repeat`);
      }
      if (dialect.strayRepeat === "literal") return false;
      cursor.take(stray);
    }
  }

  private anchor(isFirst: boolean): Node | undefined {
    const { cursor, dialect } = this;
    if ((dialect.extended || isFirst) && cursor.take("^")) return LINE_START;
    const isLast = cursor.peek(1) === "" || this.seesOr(1) || cursor.sees(dialect.close, 1);
    if ((dialect.extended || isLast) && cursor.take("$")) return LINE_END;
    if (!dialect.gnuOperators) return undefined;
    if (cursor.take("\\`")) return TEXT_START;
    if (cursor.take("\\'")) return TEXT_END;
    const letter = cursor.takeMatch(/\\([bB<>])/y)?.[1] as "b" | "B" | "<" | ">" | undefined;
    return letter && wordAssertion(letter, Side.word);
  }

  private atom(depth: number): Node {
    const { cursor, dialect, fold } = this;
    if (cursor.take(dialect.open)) return this.group(depth);
    if (!dialect.extended && cursor.sees(dialect.close)) {
      throw cursor.error(`'${dialect.close}' has no matching '${dialect.open}'`);
    }
    if (cursor.take(".")) return this.allBut((code) => code === 0x0a && !dialect.dotMatchesNewline);
    if (cursor.take("[")) {
      const negated = cursor.take("^");
      const isMember = parseBracketMembers(cursor, dialect, this.options.ignoreCase);
      const test: CharTest = (code) => isMember(fold(code));
      return negated ? this.allBut(test) : character(test);
    }
    if (cursor.take("\\")) {
      if (cursor.done) throw cursor.error("it ends in a backslash");
      const special = this.escape();
      if (special !== undefined) return special;
    }
    const wanted = fold(cursor.takeCharacter());
    const test: CharTest = (code) => fold(code) === wanted;
    return character(wanted < 0x80 ? asciiOnly(test) : test);
  }

  /** The negation of `test`. In UTF-8 it excludes invalid bytes, which only a literal can match. */
  private allBut(test: CharTest): Node {
    const { unicode } = this.options;
    return character((code) => !(unicode && code >= RAW) && !test(code));
  }

  private escape(): Node | undefined {
    const { cursor, dialect } = this;
    if (dialect.references && cursor.takeMatch(/[1-9]/y)) {
      const index = Number(cursor.peek(-1));
      if ((this.closed & (1 << index)) === 0) throw cursor.error(`'\\${index}' refers to no group before it`);
      this.referenced.add(index);
      return { kind: "reference", index, fold: this.fold };
    }
    if (!dialect.gnuOperators) return undefined;
    if (cursor.take("w")) return character(this.isWord);
    if (cursor.take("W")) return this.allBut(this.isWord);
    if (cursor.take("s")) return character(posixClass("space") as CharTest);
    return cursor.take("S") ? this.allBut(posixClass("space") as CharTest) : undefined;
  }

  private group(depth: number): Node {
    const { cursor, dialect } = this;
    const index = ++this.groups;
    const item = this.alternatives(depth + 1);
    if (!cursor.take(dialect.close))
      throw cursor.error(`'${dialect.open}' has no matching '${dialect.close}'`);
    checkNesting(++this.height);
    if (index <= 9) this.closed |= 1 << index;
    return { kind: "group", item, index };
  }

  private repeat(): [min: number, max: number] | undefined {
    const { cursor, dialect } = this;
    if (cursor.take("*")) return [0, Infinity];
    if (cursor.take(dialect.plus)) return [1, Infinity];
    if (cursor.take(dialect.optional)) return [0, 1];
    const start = cursor.at;
    if (!cursor.take(dialect.openCount)) return undefined;
    const [, low = "", comma, high = ""] = cursor.takeMatch(/(\d*)(,(\d*))?/y) ?? [];
    if (!cursor.take(dialect.closeCount)) {
      if (!dialect.lenientCounts || cursor.sees(",")) throw this.badCount();
      cursor.at = start;
      this.literalBraceAt = start;
      return undefined;
    }
    const min = Number(low);
    const max = comma === undefined ? min : high === "" ? Infinity : Number(high);
    if ((low === "" && comma === undefined) || min > max) throw this.badCount();
    if (Math.max(min, Number(high)) > MAX_COUNT) throw cursor.error(`a count cannot be over ${MAX_COUNT}`);
    return [min, max];
  }

  private badCount(): Error {
    const { openCount, closeCount } = this.dialect;
    return this.cursor.error(
      `a count is written ${openCount}N${closeCount} or ${openCount}MIN,MAX${closeCount}`,
    );
  }
}
