// Git's index, as gitformat-index(5) lays it out.

import { constants } from "node:buffer";
import type { Bytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { quote } from "../system/quote.ts";
import { ByteReader, damaged } from "./byte-reader.ts";

/** Times, device and inode come before an entry's mode. Owner and size come after it. */
const BEFORE_MODE = 24;
const AFTER_MODE = 12;
const EXTENDED_FLAG = 0x4000;
const SKIP_WORKTREE_FLAG = 0x4000;
const INTENT_TO_ADD_FLAG = 0x2000;

export const Mode = { Directory: 0o040000, Submodule: 0o160000 } as const;

export interface IndexEntry {
  /** It ends in a slash where a sparse index stands for a whole directory by its tree. */
  readonly path: Bytes;
  readonly mode: number;
  /** The object's name in hex, for an entry that git does not expect in the work tree. */
  readonly skippedObject: string | undefined;
}

/** How a split index differs from the shared file that holds the rest of it. */
export interface SplitLink {
  readonly sharedFile: string;
  readonly bitmaps: Buffer;
}

export interface GitIndex {
  readonly entries: IndexEntry[];
  readonly link: SplitLink | undefined;
}

/** Throws an InputError for a file that is damaged, or in a form that is not known here. */
export function parseIndex(data: Buffer, hashSize: number): GitIndex {
  const reader = new ByteReader(data.subarray(0, -hashSize));
  if (reader.text(4) !== "DIRC") throw damaged();
  const version = reader.integer(4);
  if (version < 2 || version > 4) throw new InputError(`Index version ${version} is not supported`);
  // Cutting paths out of one string is several times as fast as decoding each.
  const text = reader.data.toString("latin1", 0, constants.MAX_STRING_LENGTH);
  const entries: IndexEntry[] = [];
  for (let left = reader.integer(4); left > 0; left--) {
    entries.push(readEntry(reader, text, hashSize, version === 4 ? (entries.at(-1)?.path ?? "") : undefined));
  }
  let link: SplitLink | undefined;
  while (!reader.isAtEnd) {
    const signature = reader.text(4);
    const extension = new ByteReader(reader.bytes(reader.integer(4)));
    if (signature === "link") {
      const hash = extension.bytes(hashSize).toString("hex");
      const bitmaps = extension.data.subarray(hashSize);
      if (/[^0]/.test(hash)) link = { sharedFile: `sharedindex.${hash}`, bitmaps };
    } else if (signature !== "sdir" && !/^[A-Z]/.test(signature)) {
      // Only an extension that starts with a capital may be passed over.
      throw new InputError(`The index extension ${quote(signature)} is not supported`);
    }
  }
  return { entries, link };
}

function readPath(reader: ByteReader, text: string): Bytes {
  const end = text.indexOf("\0", reader.position);
  // The index is damaged, or longer than a string can be.
  if (end < 0) return reader.textUntil(0);
  return text.slice(reader.skip(end + 1 - reader.position), end) as Bytes;
}

/** In version 4, a path is the `previous` one less a number of bytes, plus a new ending. */
function readEntry(
  reader: ByteReader,
  text: string,
  hashSize: number,
  previous: string | undefined,
): IndexEntry {
  const start = reader.skip(BEFORE_MODE);
  const mode = reader.integer(4);
  const hashAt = reader.skip(AFTER_MODE + hashSize) + AFTER_MODE;
  const extendedFlags = reader.integer(2) & EXTENDED_FLAG ? reader.integer(2) : 0;
  if (extendedFlags & ~(SKIP_WORKTREE_FLAG | INTENT_TO_ADD_FLAG))
    throw new InputError("An index entry has flags that are not supported");
  let path: Bytes;
  if (previous === undefined) {
    path = readPath(reader, text);
    reader.skip((start - reader.position) & 7);
  } else {
    const kept = previous.length - reader.varint();
    if (kept < 0) throw damaged();
    path = (previous.slice(0, kept) + readPath(reader, text)) as Bytes;
  }
  const isSkipped = (extendedFlags & SKIP_WORKTREE_FLAG) !== 0;
  const skippedObject = isSkipped ? reader.data.toString("hex", hashAt, hashAt + hashSize) : undefined;
  if (path.endsWith("/") && !isSkipped) throw damaged();
  return { path, mode, skippedObject };
}

/** The entries of a split index, in no order. Those that replace a shared entry come first, with no path. */
export function mergeSplitIndex(own: IndexEntry[], link: SplitLink, shared: IndexEntry[]): IndexEntry[] {
  if (link.bitmaps.length === 0) return [...shared, ...own];
  const reader = new ByteReader(link.bitmaps);
  const deleted = new Set(readBitmap(reader, shared.length));
  const replaced = readBitmap(reader, shared.length);
  if (replaced.length > own.length) throw damaged();
  const merged = [...shared];
  for (const [index, position] of replaced.entries()) {
    merged[position] = { ...(own[index] as IndexEntry), path: (shared[position] as IndexEntry).path };
  }
  return [...merged.filter((_, position) => !deleted.has(position)), ...own.slice(replaced.length)];
}

/**
 * The positions of the set bits in an EWAH bitmap. It is made of 64-bit words. A marker word holds, from
 * its lowest bit: one bit, the number of words filled with that bit (32 bits), and the number of literal
 * words that follow (31 bits).
 */
function readBitmap(reader: ByteReader, limit: number): number[] {
  reader.skip(4);
  const words = new ByteReader(reader.bytes(8 * reader.integer(4)));
  reader.skip(4);
  const positions: number[] = [];
  const add = (position: number): void => {
    if (position >= limit) throw damaged();
    positions.push(position);
  };
  for (let position = 0; !words.isAtEnd; ) {
    const marker = words.bytes(8).readBigUInt64BE();
    const runEnd = position + 64 * Number((marker >> 1n) & 0xffffffffn);
    if (marker & 1n) while (position < runEnd) add(position++);
    position = runEnd;
    for (let literals = Number(marker >> 33n); literals > 0; literals--, position += 64) {
      let word = words.bytes(8).readBigUInt64BE();
      for (let bit = 0; word !== 0n; bit++, word >>= 1n) if (word & 1n) add(position + bit);
    }
  }
  return positions;
}

/** A tree object's entries, as a sparse index would list them. */
export function parseTree(data: Buffer, hashSize: number): IndexEntry[] {
  const entries: IndexEntry[] = [];
  for (const reader = new ByteReader(data); !reader.isAtEnd; ) {
    const mode = Number.parseInt(reader.textUntil(0x20), 8);
    const path = (reader.textUntil(0) + (mode === Mode.Directory ? "/" : "")) as Bytes;
    entries.push({ path, mode, skippedObject: reader.bytes(hashSize).toString("hex") });
  }
  return entries;
}
