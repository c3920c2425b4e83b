import { isUtf8 as bufferIsUtf8 } from "node:buffer";

declare const brand: unique symbol;

/**
 * A file name, path or argument as the kernel sees it: one byte per character (latin1).
 * Names need not be UTF-8, and V8 slices, joins and hashes such strings far faster than Buffers.
 */
export type Bytes = string & { readonly [brand]: true };

export const NO_BYTES = "" as Bytes;

const NOT_ASCII = /[\u0080-\uffff]/;

export function isAscii(text: string): boolean {
  return !NOT_ASCII.test(text);
}

/** Encodes text as UTF-8. */
export function toBytes(text: string): Bytes {
  return (isAscii(text) ? text : Buffer.from(text, "utf8").toString("latin1")) as Bytes;
}

/** Decodes UTF-8. Lossy: a byte that is not valid becomes U+FFFD. */
export function toText(bytes: Bytes): string {
  return isAscii(bytes) ? bytes : toBuffer(bytes).toString("utf8");
}

export function toBuffer(bytes: Bytes): Buffer {
  return Buffer.from(bytes, "latin1");
}

export function fromBuffer(buffer: Buffer): Bytes {
  return buffer.toString("latin1") as Bytes;
}

export function isUtf8(bytes: Bytes): boolean {
  return isAscii(bytes) || bufferIsUtf8(toBuffer(bytes));
}

/** In Unicode's composed form (NFC), if it is UTF-8. */
export function precomposed(name: Bytes): Bytes {
  return isAscii(name) || !isUtf8(name) ? name : toBytes(toText(name).normalize("NFC"));
}

export function sliceBytes(bytes: Bytes, start: number, end?: number): Bytes {
  return bytes.slice(start, end) as Bytes;
}
