import { type Bytes, toText } from "./bytes.ts";

// One well-formed UTF-8 sequence (Unicode table 3-7), or any single byte that is not printable ASCII.
const UNUSUAL =
  /[\xc2-\xdf][\x80-\xbf]|\xe0[\xa0-\xbf][\x80-\xbf]|\xed[\x80-\x9f][\x80-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]{2}|\xf0[\x90-\xbf][\x80-\xbf]{2}|[\xf1-\xf3][\x80-\xbf]{3}|\xf4[\x80-\x8f][\x80-\xbf]{2}|[^ -~]/g;

/** DEL, C1 controls, line separators, and the marks that reorder the text around them. */
export const MISLEADING = /[\u007f-\u009f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/;

const NAMED_ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\t": "\\t", "\r": "\\r" };

function escapeByte(byte: string): string {
  return NAMED_ESCAPES[byte] ?? `\\x${byte.charCodeAt(0).toString(16).padStart(2, "0")}`;
}

export function octalEscape(byte: string): string {
  return `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`;
}

function escapeSequence(sequence: string): string {
  const harmless = sequence.length > 1 && !MISLEADING.test(toText(sequence as Bytes));
  return harmless ? sequence : Array.from(sequence, escapeByte).join("");
}

/** Makes a name safe for a terminal: controls and bytes that are not UTF-8 become `\n` or `\xNN`. */
export function escapeControls(name: Bytes): Bytes {
  return name.replace(UNUSUAL, escapeSequence) as Bytes;
}

/** A name or argument as it stands in a message: in single quotes, and safe for a terminal. */
export function quote(name: Bytes): string {
  return `'${toText(escapeControls(name))}'`;
}

/** One word that bash, zsh and any POSIX.1-2024 shell read back as exactly these bytes. */
export function shellQuote(word: Bytes): Bytes {
  if (/^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word)) return word;
  if (escapeControls(word) === word) return `'${word.replaceAll("'", "'\\''")}'` as Bytes;
  // Octal, because shells disagree on where a \x escape ends when a hex digit follows it.
  const escaped = word
    .replace(/['\\]/g, "\\$&")
    .replace(/[^ -~]/g, (b) => NAMED_ESCAPES[b] ?? octalEscape(b));
  return `$'${escaped}'` as Bytes;
}

export function isUnsafeForXargs(path: Bytes): boolean {
  return /[ \t\n'"\\]/.test(path);
}
