// The parts of Rust's regex syntax that stand for one character: literals, escapes and brackets.
import type { Bytes } from "../../system/bytes.ts";
import { quote } from "../../system/quote.ts";
import { byteCode, type CharTest, RAW, toLower } from "../characters.ts";
import { checkNesting } from "./ast.ts";
import type { Cursor } from "./cursor.ts";
import { asciiClass, type ClassFlags, perlClass, propertyClass, rangeClass } from "./search-classes.ts";

export interface Flags extends ClassFlags {
  multiLine: boolean;
  dotAll: boolean;
  crlf: boolean;
  verbose: boolean;
}

const CONTROLS: Readonly<Record<string, number>> = { a: 7, t: 9, n: 10, v: 11, f: 12, r: 13 };
const HEX_DIGITS: Readonly<Record<string, number>> = { x: 2, u: 4, U: 8 };

export class SetParser {
  flags: Flags;
  /** Whether the pattern so far asks for a capital letter. */
  hasUppercase = false;
  private readonly cursor: Cursor;

  constructor(cursor: Cursor, flags: Flags) {
    this.cursor = cursor;
    this.flags = flags;
  }

  /** Under `(?x)`, passes over white space and comments. */
  skipSpace(): void {
    while (this.flags.verbose && this.cursor.takeMatch(/[\t-\r ]+|#[^\n]*/y));
  }

  /** With Unicode on, no negated class matches an invalid UTF-8 byte. */
  negate(test: CharTest): CharTest {
    const { unicode } = this.flags;
    return (code) => !(unicode && code >= RAW) && !test(code);
  }

  range(first: number, last: number): CharTest {
    if (toLower(first) !== first || toLower(last) !== last) this.hasUppercase = true;
    return rangeClass(first, last, this.flags);
  }

  /** Reads a literal or an escape: one character's code, or a class. */
  element(): number | CharTest {
    const { cursor } = this;
    if (!cursor.take("\\")) return cursor.takeCharacter();
    if (cursor.done) throw cursor.error("it ends in a backslash");
    const letter = cursor.peek();
    const code = cursor.takeCharacter();
    if (/[dsw]/.test(letter)) return perlClass(letter, this.flags.unicode);
    if (/[DSW]/.test(letter)) return this.negate(perlClass(letter.toLowerCase(), this.flags.unicode));
    if (/[pP]/.test(letter)) return this.property(letter === "P");
    if (/\d/.test(letter)) throw cursor.error("back-references are not supported");
    const digits = HEX_DIGITS[letter];
    if (digits !== undefined) return this.hexadecimal(digits);
    if (code < 0x80 && !/[a-zA-Z<>]/.test(letter)) return code;
    const control = CONTROLS[letter];
    if (control !== undefined) return control;
    throw cursor.error(
      code < 0x80 ? `'\\${letter}' is not an escape here` : "only ASCII can follow a backslash",
    );
  }

  private hexadecimal(length: number): number {
    const { cursor } = this;
    const braced = cursor.takeMatch(/\{([\da-f]+)\}/iy)?.[1];
    const digits = braced ?? cursor.takeMatch(new RegExp(`[\\da-f]{${length}}`, "iy"))?.[0];
    if (digits === undefined)
      throw cursor.error(`an escape needs ${length} hex digits, or any number in braces`);
    const code = Number.parseInt(digits, 16);
    if (code >= RAW || (code >= 0xd800 && code <= 0xdfff))
      throw cursor.error("an escape names no Unicode character");
    return !this.flags.unicode && length === 2 && braced === undefined ? byteCode(code) : code;
  }

  private property(negated: boolean): CharTest {
    const { cursor, flags } = this;
    if (!flags.unicode) throw cursor.error("'\\p' needs Unicode, which is turned off");
    const match = cursor.takeMatch(/\{([^}]*)\}|[A-Za-z]/y);
    if (match === null) throw cursor.error("'\\p' needs a letter, or a name in braces");
    const name = match[1] ?? match[0];
    const test = propertyClass(name.replace("!=", "="), flags.ignoreCase);
    if (test === undefined) throw cursor.error(`there is no Unicode class ${quote(name as Bytes)}`);
    return this.named(test, negated !== name.includes("!="));
  }

  /** A class such as `\p{Lu}` counts as a capital for smart case, since ignoring case would defeat it. */
  private named(test: CharTest, negated: boolean): CharTest {
    if (!this.flags.ignoreCase && test(0x47) && !test(0x67)) this.hasUppercase = true;
    return negated ? this.negate(test) : test;
  }

  /** Reads from after a `[` to past its `]`. */
  bracket(depth: number): CharTest {
    checkNesting(depth);
    const { cursor } = this;
    this.skipSpace();
    const negated = cursor.take("^");
    const first = this.union(depth, this.leadingLiterals());
    const operations: [operator: string, operand: CharTest][] = [];
    while (!cursor.take("]")) {
      const operator = cursor.peek();
      cursor.at += 2;
      operations.push([operator, this.union(depth, [])]);
    }
    const test: CharTest = (code) =>
      operations.reduce((isIn, [operator, operand]) => {
        if (operator === "~") return isIn !== operand(code);
        return isIn && operand(code) === (operator === "&");
      }, first(code));
    return negated ? this.negate(test) : test;
  }

  /** Dashes at the start of a bracket, or else one `]`, are literal. */
  private leadingLiterals(): CharTest[] {
    const members: CharTest[] = [];
    for (this.skipSpace(); this.cursor.take("-"); this.skipSpace()) members.push(this.range(0x2d, 0x2d));
    if (members.length === 0 && this.cursor.take("]")) members.push(this.range(0x5d, 0x5d));
    return members;
  }

  private union(depth: number, members: CharTest[]): CharTest {
    const { cursor } = this;
    for (this.skipSpace(); !["]", "&&", "--", "~~"].some((end) => cursor.sees(end)); this.skipSpace()) {
      members.push(this.posix() ?? (cursor.take("[") ? this.bracket(depth + 1) : this.member()));
    }
    return (code) => members.some((member) => member(code));
  }

  private posix(): CharTest | undefined {
    const { cursor } = this;
    const start = cursor.at;
    const [, caret, name = ""] = cursor.takeMatch(/\[:(\^?)([a-z]+):\]/y) ?? [];
    const test = asciiClass(name, this.flags);
    if (test !== undefined) return this.named(test, caret === "^");
    cursor.at = start;
    return undefined;
  }

  private member(): CharTest {
    const { cursor } = this;
    const first = this.endpoint();
    this.skipSpace();
    const dash = cursor.at;
    const hasDash = cursor.take("-");
    this.skipSpace();
    if (!hasDash || cursor.sees("]") || cursor.sees("-")) {
      cursor.at = dash;
      return typeof first === "number" ? this.range(first, first) : first;
    }
    const last = this.endpoint();
    if (typeof first !== "number" || typeof last !== "number")
      throw cursor.error("a class cannot bound a range");
    if (last < first) throw cursor.error("a range ends before it starts");
    return this.range(first, last);
  }

  private endpoint(): number | CharTest {
    const { cursor } = this;
    if (cursor.done) throw cursor.error("'[' has no matching ']'");
    const element = this.element();
    if (!this.flags.unicode && typeof element === "number" && element >= 0x80 && element < RAW) {
      throw cursor.error("with Unicode off, brackets hold only bytes");
    }
    return element;
  }
}
