import { type Bytes, fromBuffer, toBytes } from "./bytes.ts";

const LINE_FEED = 0x0a;
const LAST_CODE_POINT = 0x10ffff;

/** Each byte-order mark with its decoder. UTF-32LE comes before UTF-16LE, whose mark it starts with. */
const MARKS: readonly (readonly [string, (body: Buffer) => Bytes])[] = [
  ["\xef\xbb\xbf", fromUnmarked],
  ["\xff\xfe\0\0", (body) => fromUtf32(body, (at) => body.readUInt32LE(at))],
  ["\0\0\xfe\xff", (body) => fromUtf32(body, (at) => body.readUInt32BE(at))],
  ["\xff\xfe", fromUtf16le],
  ["\xfe\xff", fromUtf16be],
];

/**
 * The content of a text file as UTF-8, however it was saved: with a byte-order mark, or as UTF-16 or
 * UTF-32. Any other bytes pass through unchanged, and so do line ends.
 */
export function decodeSavedText(raw: Buffer): Bytes {
  const start = raw.toString("latin1", 0, 4);
  for (const [mark, decode] of MARKS) {
    if (start.startsWith(mark)) return decode(raw.subarray(mark.length));
  }
  return raw[0] === 0 && raw.length % 2 === 0 ? fromUtf16be(raw) : fromUnmarked(raw);
}

function fromUtf16le(body: Buffer): Bytes {
  return toBytes(body.toString("utf16le"));
}

function fromUtf16be(body: Buffer): Bytes {
  return fromUtf16le(Buffer.from(body.subarray(0, body.length & ~1)).swap16());
}

function fromUtf32(body: Buffer, read: (at: number) => number): Bytes {
  let text = "";
  for (let at = 0; at + 4 <= body.length; at += 4) {
    text += read(at) <= LAST_CODE_POINT ? String.fromCodePoint(read(at)) : "\ufffd";
  }
  return toBytes(text);
}

/**
 * Windows PowerShell's `>>` appends UTF-16LE to a file of any encoding, so each line is judged alone.
 * Only a UTF-16 line holds a NUL, if only in its line feed.
 */
function fromUnmarked(body: Buffer): Bytes {
  if (!body.includes(0)) return fromBuffer(body);
  let text = "";
  for (let start = 0; start < body.length; ) {
    const narrowEnd = body.indexOf(LINE_FEED, start) + 1 || body.length;
    const wide = body.subarray(start, narrowEnd + 1).includes(0);
    const end = wide ? endOfWideLine(body, start) : narrowEnd;
    const line = body.subarray(start, end);
    text += wide ? fromUtf16le(line) : fromBuffer(line);
    start = end;
  }
  return text as Bytes;
}

function endOfWideLine(body: Buffer, start: number): number {
  for (let at = start; at + 1 < body.length; at += 2) {
    if (body.readUInt16LE(at) === LINE_FEED) return at + 2;
  }
  return body.length;
}
