// The public types of `copy`. They import no internal types.
import type { CopyCounts, CopyProgress } from "../copy/counts.ts";
import type { Expression, Root } from "./walk-api.ts";

/** As for `glob()`, but `ignore` holds however it is spelled. `cwd` is not for the destination. */
export interface CopyGlobOptions {
  cwd?: string | URL;
  dot?: boolean;
  ignore?: string | readonly string[];
}

export interface CopyOptions {
  /** The sources are patterns. Each file keeps its path below the directory with which its pattern starts. */
  glob?: boolean | CopyGlobOptions;
  /** The destination is the copy itself, even if it is a directory that exists. Default false. */
  noTargetDirectory?: boolean;
  /** Copies what symlinks lead to. Default false. */
  follow?: boolean;
  /** Makes mount points, but copies nothing from inside them. Default false. */
  sameFileSystem?: boolean;
  /** Whether a copy shares its data with the source. Default "auto". */
  reflink?: "auto" | "always" | "never";
  /** Replaces files that exist. By default each is an error. */
  force?: boolean;
  /** Another name for `force`. */
  overwrite?: boolean;
  /** Skips files that exist. */
  noClobber?: boolean;
  /** Skips files whose size and time are unchanged, and replaces the rest. "older" replaces only older files. */
  update?: boolean | "older";
  /** As `force`, but writes into a regular file that exists. An interrupted copy leaves it partly written. */
  inPlace?: boolean;
  /** As `update`, but compares contents. */
  checksum?: boolean;
  /** Globs to leave out: a name at any depth, or with a slash a path from the source. */
  exclude?: string | readonly string[];
  /** Leaves out what git ignores, `.git` and `.jj`. */
  gitignore?: boolean;
  /** A find expression that chooses files. Only the directories that they need are made. */
  where?: string | readonly string[] | Expression;
  /** Writes nothing. The report and `onEntry` say what would be written. */
  dryRun?: boolean;
  /** Stops at the first error. */
  failFast?: boolean;
  /** Rejects with a `CopyFailedError` if anything could not be copied. By default the report has the errors. */
  rejectOnError?: boolean;
  /** The most chunks of 64 KiB held in memory. Default 1024. */
  maxChunksNumber?: number;
  /** Where to list each regular file of the copy with its SHA-256, for `sha256sum -c`. */
  manifest?: Root;
  /** Reads each copy back and compares it before it gets its name. */
  verify?: boolean;
  /** Waits until each file and directory is on the disk. */
  fsync?: boolean;
  /** Fills names and `.tpl` files with these values. */
  data?: Readonly<Record<string, unknown>>;
  /** Called for each entry written, in order. Files are then copied one at a time. */
  onEntry?(entry: { source: string; destination: string; replaced: boolean }): void;
  /** Called when `update` or `checksum` replaces a file that is newer than its source. */
  onWarning?(warning: { path: string; message: string }): void;
  /** Called about ten times a second, and once at the end. */
  onProgress?(progress: CopyProgress): void;
  /** Ends the copy. The file being written is removed, and the promise rejects with the signal's reason. */
  signal?: AbortSignal;
}

export interface CopyError extends Error {
  /** The source or the destination, whichever is at fault. */
  readonly path: string;
  /** An errno's name, such as "EEXIST". */
  readonly code: string;
  readonly operation: string;
}

export interface CopyReport extends CopyCounts {
  errors: CopyError[];
}

/** What `rejectOnError` rejects with. It is an AggregateError. */
export interface CopyFailedError extends Error {
  readonly errors: CopyError[];
  readonly report: CopyReport;
}
