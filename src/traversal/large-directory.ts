// GNU find reads a directory in runs of 100,000 entries, and visits a run of more than 10,000 in the order
// of its inodes, which spares a disk much seeking. The walk does the same, so that its output is GNU's.
import { type Bytes, NO_BYTES, sliceBytes } from "../system/bytes.ts";
import { asSystemError, type SystemError } from "../system/errors.ts";
import { HEADER_LENGTH, type Listing, makeListing, NO_ENTRIES, recordEnd } from "../system/listing.ts";
import type { LargeDirectories } from "../system/scanner.ts";
import { Stat } from "../system/stat.ts";
import type { Descriptors } from "./descriptors.ts";
import type { Directory } from "./directory.ts";

const RUN_COUNT = 100_000;
const SORTED_ABOVE = 10_000;
/** tmpfs, NFS and CIFS, where inode numbers say nothing of a disk. */
const NEVER_SORTED = [0x01021994, 0x6969, 0xff534d42];
/** Sorted records are given in parts of this many, to keep the strings small. */
const PART_COUNT = 2048;
/** A sort key is a double: the inode, times this, plus the record's number. */
const INDEX_RANGE = 2 ** 17;

/** Given while a run is gathered. An empty part makes the walk pause. */
const STILL_READING = makeListing(NO_BYTES, 0, true);

function isSortedByInode(directory: Directory): boolean {
  try {
    const type = directory.descriptors.system.fileSystemType(directory.descriptor());
    return type !== undefined && !NEVER_SORTED.includes(type);
  } catch (error) {
    // Only the order depends on the file system's type, so GNU find ignores this failure too.
    asSystemError(error);
    return true;
  }
}

/** Threads take a directory that is a single run. */
export function largeDirectoriesBelow(root: Directory): LargeDirectories {
  return { most: RUN_COUNT, byInodeAbove: isSortedByInode(root) ? SORTED_ABOVE : RUN_COUNT };
}

/** A directory that comes in more than one part. Its buffers serve every run, so a huge one streams. */
export class LargeDirectory {
  private readonly directory: Directory;
  private readonly descriptors: Descriptors;
  private readonly sorts: boolean;
  /** The kernel's part that is being taken into the run, and how far that has come. */
  private source: Listing;
  private position: number;
  private index = 0;
  private failure: SystemError | undefined = undefined;
  private records = Buffer.alloc(0);
  private readonly starts = new Uint32Array(RUN_COUNT + 1);
  /** Each record's inode while the run is gathered, and then the records' numbers in order. */
  private readonly keys = new Float64Array(RUN_COUNT);
  private knowsInodes = true;
  private count = 0;
  /** Negative while the run is gathered. */
  private given = -1;

  constructor(directory: Directory, descriptors: Descriptors, first: Listing) {
    this.descriptors = descriptors;
    this.directory = directory;
    this.sorts = isSortedByInode(directory);
    this.source = first;
    this.position = first.start;
  }

  nextPart(): Listing {
    if (this.given >= 0) return this.give();
    if (this.index === this.source.count && this.source.more) this.readSource();
    if (!this.sorts) {
      if (this.failure !== undefined) throw this.failure;
      this.index = this.source.count;
      return this.source;
    }
    this.gather();
    if (this.count === RUN_COUNT || !this.source.more) this.putInOrder();
    return STILL_READING;
  }

  private readSource(): void {
    try {
      this.source = this.descriptors.read(this.directory);
    } catch (error) {
      // What was read before the error is walked first.
      this.failure = asSystemError(error);
      this.source = NO_ENTRIES;
    }
    this.position = this.source.start;
    this.index = 0;
  }

  private gather(): void {
    const { text, end, count, inodes } = this.source;
    const taken = Math.min(count - this.index, RUN_COUNT - this.count);
    const from = this.position;
    const offset = this.starts[this.count] as number;
    this.makeRoom(offset, end - from);
    for (let left = taken; left > 0; left--) {
      this.position = recordEnd(text, this.position);
      this.keys[this.count] = inodes?.[this.index] ?? 0;
      this.starts[++this.count] = offset + this.position - from;
      this.index++;
    }
    this.records.write(text.slice(from, this.position), offset, "latin1");
    if (taken > 0 && inodes === undefined) this.knowsInodes = false;
  }

  /** Grows in large steps, since untouched pages cost nothing. `give` assembles parts in the second half. */
  private makeRoom(used: number, more: number): void {
    if (2 * (used + more) <= this.records.length) return;
    const larger = Buffer.allocUnsafeSlow(16 * (used + more));
    this.records.copy(larger, 0, 0, used);
    this.records = larger;
  }

  private putInOrder(): void {
    const keys = this.keys.subarray(0, this.count);
    this.given = 0;
    if (this.count <= SORTED_ABOVE) keys.fill(0);
    else if (!this.knowsInodes) this.findInodes(keys);
    if (keys.every((inode) => inode < 2 ** 53 / INDEX_RANGE)) {
      for (let index = 0; index < keys.length; index++)
        keys[index] = (keys[index] as number) * INDEX_RANGE + index;
      keys.sort();
    } else keys.set(Array.from(keys.keys()).sort((a, b) => (keys[a] as number) - (keys[b] as number)));
  }

  private findInodes(keys: Float64Array): void {
    const { directory, starts } = this;
    const text = this.records.toString("latin1", 0, starts[this.count]) as Bytes;
    const stat = new Stat();
    for (let index = 0; index < keys.length; index++) {
      const name = sliceBytes(text, (starts[index] as number) + HEADER_LENGTH, starts[index + 1]);
      try {
        keys[index] = Number(
          directory.descriptors.system.stat(directory.descriptor(), name, false, stat).inode,
        );
      } catch (error) {
        // The entry then sorts first. A test that needs its metadata will report the error.
        asSystemError(error);
      }
    }
  }

  private give(): Listing {
    const { records, starts, keys } = this;
    const count = Math.min(PART_COUNT, this.count - this.given);
    if (count === 0) {
      if (this.failure !== undefined) throw this.failure;
      this.count = 0;
      this.given = -1;
      return this.source.more || this.index < this.source.count ? STILL_READING : NO_ENTRIES;
    }
    const first = starts[this.count] as number;
    let length = first;
    for (const last = this.given + count; this.given < last; this.given++) {
      const index = (keys[this.given] as number) % INDEX_RANGE;
      const start = starts[index] as number;
      const end = starts[index + 1] as number;
      records.copyWithin(length, start, end);
      length += end - start;
    }
    return makeListing(records.toString("latin1", first, length) as Bytes, count, true);
  }
}
