// Templates are filled as text, and what is not filled must come out as the bytes that went in.
// A byte that is not UTF-8 travels as a lone surrogate, U+DC80 to U+DCFF, as in Python.

import { type Bytes, fromBuffer, isAscii, isUtf8, toBuffer, toBytes, toText } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";

const ESCAPE_BASE = 0xdc00;
const ESCAPED_BYTE = /[\udc80-\udcff]/gu;

export function decodeLossless(bytes: Bytes): string {
  if (isUtf8(bytes)) return toText(bytes);
  const escapeByte = (byte: string): string => String.fromCharCode(ESCAPE_BASE + byte.charCodeAt(0));
  return bytes.replace(/[\x80-\xff]+/g, (run) =>
    isUtf8(run as Bytes) ? toText(run as Bytes) : run.replace(/./gs, escapeByte),
  );
}

export function encodeLossless(text: string): Bytes {
  const unescapeByte = (byte: string): string => String.fromCharCode(byte.charCodeAt(0) - ESCAPE_BASE);
  if (text.search(ESCAPED_BYTE) < 0) return toBytes(text);
  const parts = text.split(/([\udc80-\udcff])/u);
  return parts.map((part, index) => (index % 2 ? unescapeByte(part) : toBytes(part))).join("") as Bytes;
}

export interface SavedText {
  /** Without the byte-order mark. */
  readonly text: string;
  /** Saves other text the way this was saved. */
  encode(text: string): Buffer;
}

export function startsAsUtf16(raw: Buffer): boolean {
  return raw.length >= 2 && [0xfeff, 0xfffe].includes(raw.readUInt16LE(0));
}

export function readTemplateText(raw: Buffer): SavedText {
  if (startsAsUtf16(raw)) return readUtf16(raw);
  const whole = decodeLossless(fromBuffer(raw));
  const mark = whole.startsWith("\ufeff") ? "\ufeff" : "";
  const isOnlyCodePage = (text: string): boolean => isAscii(text.replace(ESCAPED_BYTE, ""));
  const inCodePage = !isAscii(whole) && isOnlyCodePage(whole);
  return {
    text: whole.slice(mark.length),
    encode(text: string): Buffer {
      if (inCodePage && !isOnlyCodePage(text)) {
        throw new InputError(
          "a value is not ASCII and the template is not UTF-8; save the template as UTF-8",
        );
      }
      return toBuffer(encodeLossless(mark + text));
    },
  };
}

function readUtf16(raw: Buffer): SavedText {
  if (raw.length % 2 !== 0) throw new InputError("it starts as UTF-16 but ends in half a character");
  const inOrder = (buffer: Buffer): Buffer => (raw[0] === 0xff ? buffer : Buffer.from(buffer).swap16());
  return {
    text: inOrder(raw).toString("utf16le", 2),
    encode: (text) => inOrder(Buffer.from(`\ufeff${text}`, "utf16le")),
  };
}
