import type { Bytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { quote } from "../system/quote.ts";

/**
 * Splits text into words by the quoting rules of a POSIX shell. Nothing is expanded, and no character
 * is an operator or starts a comment, so `( -name *.c )` needs no quotes.
 */
export function splitShellWords(text: Bytes): Bytes[] {
  const words: Bytes[] = [];
  let word: string | undefined;
  for (let at = 0; at < text.length; at++) {
    const character = text.charAt(at);
    if (" \t\r\n".includes(character)) {
      if (word !== undefined) words.push(word as Bytes);
      word = undefined;
    } else if (character === "\\") {
      if (++at === text.length) throw new InputError(`a backslash ends ${quote(text)}; write two for one`);
      if (text[at] !== "\n") word = (word ?? "") + text[at];
    } else if (character === "'" || character === '"') {
      const end = closingQuote(text, at);
      const inside = text.slice(at + 1, end);
      word = (word ?? "") + (character === "'" ? inside : inside.replace(/\\(?:\n|([$`"\\]))/g, "$1"));
      at = end;
    } else {
      word = (word ?? "") + character;
    }
  }
  if (word !== undefined) words.push(word as Bytes);
  return words;
}

function closingQuote(text: Bytes, open: number): number {
  const mark = text[open];
  for (let at = open + 1; at < text.length; at++) {
    if (text[at] === mark) return at;
    if (mark === '"' && text[at] === "\\") at++;
  }
  throw new InputError(`the ${mark} at column ${open + 1} of ${quote(text)} is not closed`);
}
