// Reads a shell pattern as glibc's fnmatch does. No pattern is an error: a broken one matches nothing.
import { anyCharacter, type CharTest, toLower } from "./characters.ts";
import { posixClass } from "./posix-classes.ts";

/** One character of the name: a literal (in lower case when case is ignored), or a test. */
export type Token = number | CharTest;

/** The runs of tokens between the stars. There is always one more run than there are stars. */
export type Runs = Token[][];

const [BANG, STAR, DASH, DOT, COLON, EQUALS] = [0x21, 0x2a, 0x2d, 0x2e, 0x3a, 0x3d];
const [QUESTION, OPEN, BACKSLASH, CLOSE, CARET] = [0x3f, 0x5b, 0x5c, 0x5d, 0x5e];

const noCharacter: CharTest = () => false;

export function parseFnmatch(codes: readonly number[], ignoreCase: boolean): Runs {
  return new Parser(codes, ignoreCase).parse();
}

class Parser {
  private readonly codes: readonly number[];
  private readonly fold: (code: number) => number;
  private at = 0;
  /**
   * Offsets from which a bracket is known to have no `]`, and whether an invalid member lies on the way.
   * Remembering them keeps the time to parse `[[[[...` linear.
   */
  private readonly unclosed = new Map<number, boolean>();

  constructor(codes: readonly number[], ignoreCase: boolean) {
    this.codes = codes;
    this.fold = ignoreCase ? toLower : (code) => code;
  }

  parse(): Runs {
    let run: Token[] = [];
    const runs = [run];
    for (let code = this.next(); code !== undefined; code = this.next()) {
      if (code !== STAR) {
        const token = this.token(code);
        if (token === noCharacter) return [[token]];
        run.push(token);
      } else if (run.length > 0 || runs.length === 1) {
        run = [];
        runs.push(run);
      }
    }
    return runs;
  }

  private next(): number | undefined {
    return this.codes[this.at++];
  }

  private peek(ahead = 0): number | undefined {
    return this.codes[this.at + ahead];
  }

  private token(code: number): Token {
    if (code === QUESTION) return anyCharacter;
    if (code === OPEN) return this.bracket();
    return this.literal(code) ?? noCharacter;
  }

  private literal(code: number | undefined): number | undefined {
    const meant = code === BACKSLASH ? this.next() : code;
    return meant === undefined ? undefined : this.fold(meant);
  }

  /** glibc tries a bracket's members in order and fails at an invalid one, so only those before it can match. */
  private bracket(): Token {
    const start = this.at;
    const negated = this.peek() === BANG || this.peek() === CARET;
    if (negated) this.at++;
    const members: CharTest[] = [];
    const isMember: CharTest = (code) => members.some((member) => member(code));
    const visited: number[] = [];
    let brokenAt = -1;
    while (this.peek() !== undefined && !this.unclosed.has(this.at)) {
      const place = this.at;
      const member = this.member();
      if (member === undefined) brokenAt = place;
      else if (brokenAt < 0) members.push(member);
      if (this.peek() === CLOSE) {
        this.at++;
        if (!negated) return isMember;
        return brokenAt < 0 ? (code) => !isMember(code) : noCharacter;
      }
      visited.push(place);
    }
    if (this.unclosed.get(this.at)) brokenAt = this.at;
    for (const place of visited) this.unclosed.set(place, place <= brokenAt);
    this.at = start;
    return brokenAt < 0 || isMember(OPEN) ? OPEN : noCharacter;
  }

  private member(): CharTest | undefined {
    const { fold } = this;
    const className = this.className();
    if (className !== undefined) return posixClass(className);
    if (this.opens(EQUALS) && this.peek(3) === EQUALS && this.peek(4) === CLOSE) {
      const wanted = this.peek(2);
      this.at += 5;
      return (code) => code === wanted;
    }
    const isSymbol = this.opens(DOT);
    const first = this.endpoint();
    if (first === undefined) return undefined;
    if (this.peek() !== DASH || this.peek(1) === CLOSE) {
      return isSymbol ? (code) => code === first : (code) => fold(code) === first;
    }
    if (this.peek(1) === undefined && first === OPEN) return (code) => code === OPEN;
    this.at++;
    const last = this.endpoint();
    return last === undefined ? undefined : (code) => fold(code) >= first && fold(code) <= last;
  }

  private opens(mark: number): boolean {
    return this.peek() === OPEN && this.peek(1) === mark;
  }

  private className(): string | undefined {
    if (!this.opens(COLON)) return undefined;
    let name = "";
    // In a class name glibc accepts only the letters a to y. No class has a z.
    for (let code = this.peek(2) ?? 0; code >= 0x61 && code < 0x7a; code = this.peek(2 + name.length) ?? 0) {
      name += String.fromCharCode(code);
    }
    if (this.peek(2 + name.length) !== COLON || this.peek(3 + name.length) !== CLOSE) return undefined;
    this.at += name.length + 4;
    return name;
  }

  /** A character, or a collating symbol such as `[.a.]`, which must name exactly one. */
  private endpoint(): number | undefined {
    if (!this.opens(DOT)) return this.literal(this.next());
    this.at += 2;
    const start = this.at;
    while (this.peek() !== undefined && !(this.peek() === DOT && this.peek(1) === CLOSE)) this.at++;
    const isOne = this.at === start + 1 && this.peek() === DOT;
    this.at += 2;
    return isOne ? this.codes[start] : undefined;
  }
}
