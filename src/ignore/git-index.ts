// Git's index, as gitformat-index(5) lays it out.

import type { Bytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { quote } from "../system/quote.ts";
import { ByteReader, damaged } from "./byte-reader.ts";

/** Times, device and inode come before an entry's mode. Owner and size come between it and the object's name. */
const MODE_AT = 24;
const OBJECT_AT = 40;
/** Also the most that these bits can say: a longer path has to be measured. */
const LENGTH_BITS = 0xfff;
const EXTENDED_FLAG = 0x4000;
const SKIP_WORKTREE_FLAG = 0x4000;
const INTENT_TO_ADD_FLAG = 0x2000;
const SLASH = 0x2f;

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

/** Each path begins in `text` at one of `starts`, and ends in NUL. */
interface PackedPaths {
  readonly text: Buffer;
  readonly starts: Uint32Array;
}

/** An index has tens of thousands of entries and few are asked about, so each is decoded on demand. */
export interface IndexEntries {
  readonly length: number;
  /** Whether any entry has a `skippedObject`. */
  readonly isSparse: boolean;
  pathAt(position: number): Bytes;
  at(position: number): IndexEntry;
  packedPaths(): PackedPaths;
}

export interface GitIndex {
  readonly entries: IndexEntries;
  readonly link: SplitLink | undefined;
}

function pack(paths: readonly Bytes[]): PackedPaths {
  const starts = new Uint32Array(paths.length);
  for (let position = 1; position < paths.length; position++)
    starts[position] = (starts[position - 1] as number) + (paths[position - 1] as Bytes).length + 1;
  return { text: Buffer.from(`${paths.join("\0")}\0`, "latin1"), starts };
}

export function fromArray(entries: readonly IndexEntry[]): IndexEntries {
  let packed: PackedPaths | undefined;
  return {
    length: entries.length,
    isSparse: entries.some(({ skippedObject }) => skippedObject !== undefined),
    pathAt: (position) => (entries[position] as IndexEntry).path,
    at: (position) => entries[position] as IndexEntry,
    packedPaths: () => (packed ??= pack(entries.map(({ path }) => path))),
  };
}

export function toArray(entries: IndexEntries, from = 0, to = entries.length): IndexEntry[] {
  return Array.from({ length: to - from }, (_, count) => entries.at(from + count));
}

/** Throws an InputError for a file that is damaged, or in a form that is not known here. */
export function parseIndex(data: Buffer, hashSize: number): GitIndex {
  const reader = new ByteReader(data.subarray(0, -hashSize));
  if (reader.text(4) !== "DIRC") throw damaged();
  const version = reader.integer(4);
  if (version < 2 || version > 4) throw new InputError(`Index version ${version} is not supported`);
  const entries = new StoredEntries(reader, hashSize, version);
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

/** Entries where they lie in the file. */
class StoredEntries implements IndexEntries {
  readonly length: number;
  isSparse = false;
  private readonly data: Buffer;
  private readonly flagsAt: number;
  private readonly starts: Uint32Array;
  /** Version 4 gives a path as a change to the one before, so all are decoded at once. */
  private readonly paths: Bytes[] | undefined;
  private packed: PackedPaths | undefined;

  /** Checks every entry, and leaves `reader` after the last. */
  constructor(reader: ByteReader, hashSize: number, version: number) {
    this.data = reader.data;
    this.length = reader.integer(4);
    this.flagsAt = OBJECT_AT + hashSize;
    if (this.length * this.flagsAt > this.data.length) throw damaged();
    this.starts = new Uint32Array(this.length);
    if (version === 4) this.paths = this.readCompressed(reader);
    else reader.position = this.readPadded(reader.position);
  }

  pathAt(position: number): Bytes {
    if (this.paths) return this.paths[position] as Bytes;
    const start = this.starts[position] as number;
    return this.data.toString("latin1", this.pathStart(start), this.pathEnd(start)) as Bytes;
  }

  at(position: number): IndexEntry {
    const { data } = this;
    const start = this.starts[position] as number;
    return {
      path: this.pathAt(position),
      mode: data.readUInt32BE(start + MODE_AT),
      skippedObject: this.isSkipped(start)
        ? data.toString("hex", start + OBJECT_AT, start + this.flagsAt)
        : undefined,
    };
  }

  packedPaths(): PackedPaths {
    this.packed ??= pack(this.paths as Bytes[]);
    return this.packed;
  }

  /** Gives the end of the last entry. This runs before V8 has optimized it, so the usual entry costs no call. */
  private readPadded(first: number): number {
    const { data, starts, flagsAt, length } = this;
    const pathStarts = new Uint32Array(length);
    let start = first;
    for (let position = 0; position < length; position++) {
      starts[position] = start;
      const flags = ((data[start + flagsAt] as number) << 8) | (data[start + flagsAt + 1] as number);
      let pathStart = start + flagsAt + 2;
      let end = pathStart + flags;
      if (flags >= LENGTH_BITS || data[end - 1] === SLASH) {
        pathStart = this.pathStart(start);
        end = this.pathEnd(start);
        this.check(start, data[end - 1] === SLASH);
      }
      if (data[end] !== 0) throw damaged();
      pathStarts[position] = pathStart;
      start += (end - start + 8) & ~7;
    }
    if (start > data.length) throw damaged();
    this.packed = { text: data, starts: pathStarts };
    return start;
  }

  /** A path is the previous one less a number of bytes, plus a new ending. */
  private readCompressed(reader: ByteReader): Bytes[] {
    const paths: Bytes[] = [];
    for (let previous = ""; paths.length < this.length; paths.push(previous as Bytes)) {
      const start = reader.position;
      this.starts[paths.length] = start;
      reader.skip(this.pathStart(start) - start);
      const kept = previous.length - reader.varint();
      if (kept < 0) throw damaged();
      previous = previous.slice(0, kept) + reader.textUntil(0);
      this.check(start, previous.endsWith("/"));
    }
    return paths;
  }

  private check(start: number, isDirectory: boolean): void {
    if (this.extendedFlags(start) & ~(SKIP_WORKTREE_FLAG | INTENT_TO_ADD_FLAG))
      throw new InputError("An index entry has flags that are not supported");
    if (this.isSkipped(start)) this.isSparse = true;
    else if (isDirectory) throw damaged();
  }

  private twoBytes(at: number): number {
    if (at + 2 > this.data.length) throw damaged();
    return ((this.data[at] as number) << 8) | (this.data[at + 1] as number);
  }

  private isExtended(start: number): boolean {
    return (this.twoBytes(start + this.flagsAt) & EXTENDED_FLAG) !== 0;
  }

  private extendedFlags(start: number): number {
    return this.isExtended(start) ? this.twoBytes(start + this.flagsAt + 2) : 0;
  }

  private isSkipped(start: number): boolean {
    return (this.extendedFlags(start) & SKIP_WORKTREE_FLAG) !== 0;
  }

  private pathStart(start: number): number {
    return start + this.flagsAt + (this.isExtended(start) ? 4 : 2);
  }

  private pathEnd(start: number): number {
    const length = this.twoBytes(start + this.flagsAt) & LENGTH_BITS;
    const end = this.pathStart(start) + length;
    return length < LENGTH_BITS ? end : this.data.indexOf(0, end);
  }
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
