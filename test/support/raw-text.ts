// Strings that hold any bytes: one that is not part of valid UTF-8 becomes the lone surrogate
// U+DC00 + byte. Comparing two such strings compares their bytes.
import { isUtf8 } from "node:buffer";

const ESCAPE_BASE = 0xdc00;
const ESCAPED_BYTE = /([\udc80-\udcff])/u;

export function decode(buffer: Buffer): string {
  if (isUtf8(buffer)) return buffer.toString();
  let text = "";
  for (let at = 0; at < buffer.length; ) {
    const length = [1, 2, 3, 4].find((count) => isUtf8(buffer.subarray(at, at + count)));
    text += length ? buffer.toString("utf8", at, at + length) : String.fromCharCode(ESCAPE_BASE + buffer[at]);
    at += length ?? 1;
  }
  return text;
}

export function encode(text: string | Buffer): Buffer {
  if (typeof text !== "string") return text;
  return Buffer.concat(
    text
      .split(ESCAPED_BYTE)
      .map((part, index) => (index % 2 ? Buffer.of(part.charCodeAt(0) - ESCAPE_BASE) : Buffer.from(part))),
  );
}

/** The string for these bytes, given one to a character: `bytes("d\xe9")`. */
export function bytes(latin1: string): string {
  return decode(Buffer.from(latin1, "latin1"));
}
