// The calls that write a copy. They are separate from `System` so that the other commands do not load them.
// No call follows a symlink in the name it makes, and one that fails throws a SystemError.
import type { Bytes } from "./bytes.ts";
import type { Stat } from "./stat.ts";
import type { Handle } from "./system.ts";

/** A name in an open directory. */
export interface Place {
  readonly at: Handle;
  readonly name: Bytes;
}

/** The unit in which contents are held in memory. */
export const CHUNK_SIZE = 64 * 1024;

/** The state of a copy from one descriptor to another. */
export interface Transfer {
  readonly from: number;
  readonly to: number;
  /** Whether to look for holes, and keep them. */
  readonly sparse: boolean;
  /** Whether the kernel may move the data by itself, which can also share it. */
  readonly inKernel: boolean;
  offset: number;
  ended: boolean;
}

export const MAX_BATCH = 64;
/** In a batch's sizes, marks a file that the threads left for the caller to copy. No partial copy remains. */
export const HANDED_BACK = 0xffffffff;
/** Added to the size of a file that was skipped because it passed the StatComparison with its existing copy. */
export const UNCHANGED = 0x80000000;

/** What a batch's directory may hold. Files are compared only where it may hold their copies. */
export const Expectation = { NothingThere: 0, MaybeOthers: 1, MaybeCopies: 2 } as const;
export type Expectation = (typeof Expectation)[keyof typeof Expectation];

/** A test of two files' metadata, as masks over the words of a Stat. */
export interface StatComparison {
  /** These bits must be the same in the source and the copy. */
  readonly equalBits: Uint32Array;
  /** These bits of the source must be those of `sourceValues`. */
  readonly sourceBits: Uint32Array;
  readonly sourceValues: Uint32Array;
}

/** A batch's files are compared only if its directory has the one name and lacks the other. Empty names always pass. */
export interface Guard {
  readonly present: Bytes;
  readonly absent: Bytes;
}

/** Copies small regular files with one link. A file is copied whole or not at all, and never replaces another. */
export interface CopyThreads {
  /** Another handle of the same directory, for a batch to keep. */
  duplicate(directory: Handle): Handle;
  /** Both directories must stay open until the batch is collected. False when there is no memory for it. */
  submit(
    ticket: number,
    from: Handle,
    to: Handle,
    expectation: Expectation,
    names: readonly Bytes[],
    guard: Guard,
  ): boolean;
  /** Gives a finished batch's ticket and fills in each file's size, or gives up after `waitMillis`. */
  collect(waitMillis: number, sizes: Uint32Array): number | undefined;
  /** Hands back every file that is not yet begun. */
  cancel(): void;
  stop(): void;
}

export interface CopySystem {
  /** How precisely this back end can set a time, in nanoseconds. */
  readonly timeStep: number;
  /** For a directory that `openDirectory` refuses because it may not be listed. `closeDirectory` closes it. */
  openUnlistable?(place: Place, follow: boolean): Handle;
  makeDirectory(place: Place, mode: number): void;
  /** `original` is the link that is being copied. */
  makeSymlink(place: Place, target: Bytes, original: Place): void;
  /** A FIFO, socket or device like this one, that only its owner may use. */
  makeSpecial(place: Place, like: Stat): void;
  makeHardLink(place: Place, existing: Place): void;
  /** Opens a new file for reading and writing. */
  createFile(place: Place, mode: number): number;
  /** Opens a file that exists, and leaves its contents. Opening a FIFO does not block. */
  openForWriting(place: Place, alsoReading: boolean): number;
  /** O_TMPFILE files, which vanish unless they are given a name. */
  readonly unnamed?: {
    /** Undefined on a file system that has none. */
    create(at: Handle, mode: number): number | undefined;
    /** Fails if the name is taken. */
    name(file: number, place: Place): void;
  };
  /**
   * Without `replace` it fails if the name is taken. EINVAL or ENOSYS then means that RENAME_NOREPLACE is
   * unsupported.
   */
  rename(place: Place, newName: Bytes, replace: boolean): void;
  statFile(file: number): Stat;
  closeFile(file: number): void;
  /** Makes `to` share the data of `from`. */
  clone(from: number, to: number): void;
  /** Moves about `limit` bytes at most. An error's operation is "read" or "write". */
  copyPart(transfer: Transfer, limit: number): void;
  /** Gives an open file the owner (where allowed), mode and times of `stat`, and the attributes of `from`. */
  copyMetadata(from: number | undefined, to: number, stat: Stat): void;
  /** The same for a symlink or special file that was just made. */
  copyMetadataByName(from: Place, follow: boolean, to: Place, stat: Stat): void;
  copyDirectoryMetadata(from: Handle | undefined, to: Handle, stat: Stat): void;
  setDirectoryMode(directory: Handle, mode: number): void;
  flushDirectory(directory: Handle): Promise<void>;
  /** Waits until all of the file system that holds the directory is on the disk. */
  flushFileSystem?(directory: Handle): Promise<void>;
  /** Undefined if no thread can be started. */
  startThreads?(
    count: number,
    mayClone: boolean,
    flush: boolean,
    unchanged: StatComparison,
  ): CopyThreads | undefined;
}
