import type { Bytes } from "../../system/bytes.ts";
import { InputError } from "../../system/errors.ts";
import { quote } from "../../system/quote.ts";
import { byteCode, characterAt, widthOf } from "../characters.ts";

const MAX_QUOTED = 200;

/** A parser's place in a pattern. Syntax is ASCII, so it is compared as bytes; only literals are decoded. */
export class Cursor {
  at = 0;
  readonly pattern: Bytes;
  private readonly unicode: boolean;

  constructor(pattern: Bytes, unicode: boolean) {
    this.pattern = pattern;
    this.unicode = unicode;
  }

  get done(): boolean {
    return this.at >= this.pattern.length;
  }

  /** The byte `ahead` bytes after the cursor, or "" past the end. */
  peek(ahead = 0): string {
    return this.pattern.charAt(this.at + ahead);
  }

  /** Whether `text` comes next. Undefined stands for an operator that the dialect lacks, and never matches. */
  sees(text: string | undefined, ahead = 0): boolean {
    return text !== undefined && this.pattern.startsWith(text, this.at + ahead);
  }

  take(text: string | undefined): boolean {
    if (text === undefined || !this.sees(text)) return false;
    this.at += text.length;
    return true;
  }

  /** Takes what a sticky expression matches here. */
  takeMatch(sticky: RegExp): RegExpExecArray | null {
    sticky.lastIndex = this.at;
    const match = sticky.exec(this.pattern);
    if (match !== null) this.at = sticky.lastIndex;
    return match;
  }

  takeCharacter(): number {
    const { pattern, at } = this;
    const code = this.unicode ? characterAt(pattern, at, pattern.length) : byteCode(pattern.charCodeAt(at));
    this.at += widthOf(code);
    return code;
  }

  error(reason: string): InputError {
    const shown = this.pattern.length > MAX_QUOTED ? `${this.pattern.slice(0, MAX_QUOTED)}...` : this.pattern;
    return new InputError(`invalid regular expression ${quote(shown as Bytes)}: ${reason}`);
  }
}
