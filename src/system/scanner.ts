// A scanner reads the tree below one root ahead of the walk, and gives it back as one stream in the walk's order.
//
// The walk submits the records of a directory that it has listed. The stream for them is made of the records
// of listing.ts and of the marks below. A plain record is an entry that the scanner has not entered: the walk
// judges it as if it had listed it itself. That is how a scanner hands back whatever it cannot decide or read,
// so it never reports an error, and a listing is a valid stream as it stands.
import type { Bytes } from "./bytes.ts";
import type { DirectoryTables, FilterProgram } from "./filter.ts";
import type { Identity } from "./stat.ts";

/** Record types that are no FileType. Numbers in them are four bytes, the most significant first. */
export const Mark = {
  /** A directory that the walk must visit. What is in it follows, up to a Leave. */
  Visit: 3,
  /** The same for a directory that the filter has dealt with. It is there only because of what is in it. */
  Enter: 5,
  Leave: 7,
  /** The next of the chunk's stats belongs to the next record. */
  Stat: 9,
  /** It holds a length and a count, and is followed by that many bytes for that many emitted entries. */
  Output: 11,
  /** It holds one byte: whether the entries that follow are known to pass the exclusions. At first they are not. */
  Admitted: 13,
  /** The end of what one submission led to. */
  End: 15,
} as const;

/** A scanner takes no directory that is this deep, or has a longer prefix: it opens each by its path. */
export const MAX_SCAN_DEPTH = 128;
export const MAX_SCAN_PREFIX = 2048;

/** Of the entries that the walk will see, whose metadata is fetched for it. */
export type StatPlan = "none" | "directories" | "all";

/** How an entry that the filter emits is written. */
export interface OutputFormat {
  /** The byte after each path. With none, entries are only counted. */
  readonly terminator: number | undefined;
  readonly slashAfterDirectory: boolean;
  /**
   * In place of paths, each run of entries at one depth gives three numbers: that depth, and the high and low
   * half of the sum of their blocks. The filter must have fetched their metadata.
   */
  readonly sumsBlocks?: true;
}

/** Numbers of entries. They hold on the root's device: on another, a directory that comes in parts is handed back. */
export interface LargeDirectories {
  /** A directory with more is handed back. */
  readonly most: number;
  /** A directory with more is put in the order of its inodes. */
  readonly byInodeAbove: number;
}

export interface ScanSettings {
  /** Only for a system that `runsFilters`. Without one, every entry is kept. */
  readonly program: FilterProgram | undefined;
  readonly output: OutputFormat | undefined;
  readonly follow: boolean;
  /** If it is false, a followed link to a directory is handed back, and one that leads nowhere stands for itself. */
  readonly findsLoops: boolean;
  /** What is on another device than the root is handed back. */
  readonly oneDevice: boolean;
  /** Directories at this depth are not entered. */
  readonly maxDepth: number;
  /** The length of the root's prefix. */
  readonly rootLength: number;
  readonly largeDirectories: LargeDirectories;
  readonly stats: StatPlan;
  /** Only for a system that `runsFilters`: it puts each directory that it lists in the order of the names' bytes. */
  readonly sortsByName: boolean;
  /** Entries with these names have their types checked by a stat. */
  readonly mountNames: readonly Bytes[];
  /** The walk is asked about a directory that holds one of these names, or any subdirectory, or any entry. */
  readonly asks: {
    readonly markers: readonly Bytes[];
    readonly subdirectories: boolean;
    readonly entries: boolean;
  };
}

/** What the walk says of a directory's entries, when it submits them or is asked about them. */
export interface Prepared extends DirectoryTables {
  /** In the order of the walk. */
  readonly records: Bytes;
  /** The positions of the subdirectories that may be entered. Without this list, the filter decides. */
  readonly approved: readonly number[] | undefined;
}

export interface Submission extends Prepared {
  readonly prefix: Bytes;
  readonly depth: number;
  /** Of the directory and those above it, where links are followed or devices compared. */
  readonly lineage: readonly Identity[];
  /** The records are not entries but the paths from `prefix` of directories to list. Each gets an Enter. */
  readonly listsPaths: boolean;
}

/** A directory that has been listed, and waits for the walk to prepare it. */
export interface Question {
  /** Later questions may use this number for the directory. */
  readonly ticket: number;
  /** The ticket of a directory above it, and the path from there, which ends in a slash. */
  readonly anchor: number;
  readonly path: Bytes;
  readonly records: Bytes;
  readonly count: number;
}

export interface Chunk {
  readonly text: Bytes;
  readonly statCount: number;
  /** It ends with the End of the latest submission. */
  readonly ends: boolean;
  /** Since the last chunk: the pieces of work done, and how many of them waited for a disk or a network. */
  readonly tasks: number;
  readonly blockedTasks: number;
}

export interface Scanner {
  /** Its stream comes before the rest of any other. Gives the directory's ticket, or nothing on failure. */
  submit(submission: Submission): number | undefined;
  /**
   * The next part of the stream, which may be empty. It takes about `micros` at most, in which this
   * thread works too if `help` is set. All questions must be answered before the chunk is used.
   */
  read(help: boolean, micros: number): Chunk;
  /** Copies the last chunk's stats. */
  copyStats(into: Uint32Array): void;
  nextQuestion(): Question | undefined;
  /** Answers `nextQuestion`. Unless `filters`, the records come back as they are. */
  answer(prepared: Prepared, filters: boolean): void;
  /** Gives up the rest of the directory at this depth, of those that the last chunk ended in. */
  skip(depth: number): void;
  /** Sets how many threads work, and how many descriptors each may take. Gives the number that could start. */
  resize(threads: number, descriptors: number): number;
  /** Ends the threads. The rest of each stream can then be read without waiting. */
  halt(): void;
  stop(): void;
}
