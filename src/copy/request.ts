// What a copy is asked to do, and what it tells the caller.

import type { Query } from "../query/query.ts";
import type { Bytes } from "../system/bytes.ts";
import type { Values } from "../template/lookup.ts";
import type { CopyProgress } from "./counts.ts";
import type { CopyFailure } from "./failures.ts";

/** What happens to a file that is already at the destination. */
export type ExistingPolicy = "refuse" | "skip" | "replace" | "update" | "older" | "checksum";

export type Reflink = "auto" | "always" | "never";

export const DEFAULT_MAX_CHUNKS = 1024;

export interface CopyRequest {
  /** Its roots are the sources, and the entries for which its expression holds are copied. */
  readonly query: Query;
  /** Whether a directory is made only when something in it is copied. */
  readonly onlyNeededDirectories: boolean;
  readonly destination: Bytes;
  /** The destination is the copy itself, even if it is a directory that exists. */
  readonly destinationIsCopy: boolean;
  /** The destination is the directory that gets the copies, and it is an error if it is none. */
  readonly destinationIsDirectory: boolean;
  /** The destination may lie in a source, and is not copied: it is a name there, or the query keeps out of it. */
  readonly leavesOutDestination: boolean;
  /** The destination does not take the owner, mode and times of a source whose contents go straight into it. */
  readonly keepsDestinationMetadata?: boolean;
  readonly existing: ExistingPolicy;
  /** Overwrite an existing regular file's contents instead of replacing the file. */
  readonly inPlace: boolean;
  readonly reflink: Reflink;
  readonly dryRun: boolean;
  readonly failFast: boolean;
  readonly maxChunks: number;
  readonly manifest: Bytes | undefined;
  readonly verify: boolean;
  readonly fsync: boolean;
  /** With data, names and `.tpl` files are templates. */
  readonly data: Values | undefined;
}

export function updates({ existing }: CopyRequest): boolean {
  return existing === "update" || existing === "older" || existing === "checksum";
}

/** How the copy shares its thread with the event loop. */
export interface TimeSlices {
  isOver(): boolean;
  next(): Promise<void>;
}

export interface CopyObserver {
  onError(failure: CopyFailure): void;
  /** Called for something that succeeded but may be a surprise. */
  onWarning?(path: Bytes, message: string): void;
  /** Called for each entry written, in the order of the traversal. */
  onWritten?(source: Bytes, destination: Bytes, replaced: boolean): void;
  /** Called about ten times a second, and once at the end. */
  onProgress?(progress: Readonly<CopyProgress>): void;
  readonly timeSlices: TimeSlices;
  readonly signal?: AbortSignal | undefined;
}
