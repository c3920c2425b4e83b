// A directory's entries, packed in one string so that a name costs no allocation until it is wanted.
// Each record is two header bytes (the type in four bits, the name's length in twelve) and the name.
// "." and ".." are left out.
import { type Bytes, NO_BYTES } from "./bytes.ts";
import type { FileType } from "./stat.ts";

export const HEADER_LENGTH = 2;

export function recordType(text: Bytes, position: number): FileType {
  return (text.charCodeAt(position) >> 4) as FileType;
}

/** Where the name ends and the next record starts. */
export function recordEnd(text: Bytes, position: number): number {
  return position + HEADER_LENGTH + (((text.charCodeAt(position) & 15) << 8) | text.charCodeAt(position + 1));
}

/** The name must be at most 4,095 bytes long. */
export function makeRecord(type: number, name: string): string {
  return String.fromCharCode((type << 4) | (name.length >> 8), name.length & 255) + name;
}

/** The `count` records from `start` to `end` of `text`, in the order the kernel gave them. */
export interface Listing {
  readonly text: Bytes;
  readonly start: number;
  readonly end: number;
  readonly count: number;
  /** A large directory comes in parts; another follows this one. */
  readonly more: boolean;
  /** Each record's inode, if the directory comes in parts and the back end knows. */
  readonly inodes: Float64Array | undefined;
}

export function makeListing(text: Bytes, count: number, more: boolean): Listing {
  return { text, start: 0, end: text.length, count, more, inodes: undefined };
}

export function isEmpty(listing: Listing): boolean {
  return listing.count === 0 && !listing.more;
}

export const NOT_READ = makeListing(NO_BYTES, 0, true);
export const NO_ENTRIES = makeListing(NO_BYTES, 0, false);
/** Stands for a listing that only a scanner has seen, and in which it found none of its markers. */
export const UNMARKED = makeListing(NO_BYTES, 0, false);
