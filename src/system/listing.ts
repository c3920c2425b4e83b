// A directory's entries, packed in one string so that a name costs no allocation until it is wanted.
// Each record is two header bytes (the type in four bits, the name's length in twelve) and the name.
// "." and ".." are left out.
import { type Bytes, NO_BYTES } from "./bytes.ts";
import type { FileType, Stat } from "./stat.ts";

export const HEADER_LENGTH = 2;

export function recordType(text: Bytes, position: number): FileType {
  return (text.charCodeAt(position) >> 4) as FileType;
}

/** Where the name ends and the next record starts. */
export function recordEnd(text: Bytes, position: number): number {
  return position + HEADER_LENGTH + (((text.charCodeAt(position) & 15) << 8) | text.charCodeAt(position + 1));
}

/** Metadata that I/O threads fetch for a listing's records. */
export interface FetchedStats {
  /** False when this record's stat was not asked for, or failed. */
  load(index: number, into: Stat): boolean;
  release(): void;
}

/** Listings that came along with a directory's own. */
export interface DirectoriesBelow {
  /** Nothing below the directory is missing. */
  readonly isWhole: boolean;
  /** The records of the directory and of all these. */
  readonly total: number;
  /** The listing for the directory's next record of type Directory, until they run out. */
  next(): Listing | undefined;
}

/** The `count` records from `start` to `end` of `text`, in the order the kernel gave them. */
export interface Listing {
  readonly text: Bytes;
  readonly start: number;
  readonly end: number;
  readonly count: number;
  /** A large directory comes in parts; another follows this one. */
  readonly more: boolean;
  readonly stats: FetchedStats | undefined;
  /** Each record's inode, if the directory comes in parts and the back end knows. */
  readonly inodes: Float64Array | undefined;
  readonly below: DirectoriesBelow | undefined;
}

export function makeListing(text: Bytes, count: number, more: boolean, stats?: FetchedStats): Listing {
  return { text, start: 0, end: text.length, count, more, stats, inodes: undefined, below: undefined };
}

export function withStats(listing: Listing, stats: FetchedStats): Listing {
  const { text, start, end, count, more, inodes, below } = listing;
  return { text, start, end, count, more, stats, inodes, below };
}

export function isEmpty(listing: Listing): boolean {
  return listing.count === 0 && !listing.more;
}

export const NOT_READ = makeListing(NO_BYTES, 0, true);
export const NO_ENTRIES = makeListing(NO_BYTES, 0, false);
