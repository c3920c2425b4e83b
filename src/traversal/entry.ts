import type { WalkSettings } from "../query/settings.ts";
import { type Bytes, NO_BYTES, sliceBytes } from "../system/bytes.ts";
import { asSystemError, type SystemError } from "../system/errors.ts";
import { HEADER_LENGTH, recordEnd, recordType } from "../system/listing.ts";
import { lastNameRange } from "../system/paths.ts";
import { FileType, Stat } from "../system/stat.ts";
import { statOrLink } from "../system/stat-or-link.ts";
import type { Handle } from "../system/system.ts";
import type { Directory } from "./directory.ts";
import { WalkError } from "./walk-error.ts";

/**
 * The entry that a walk stands on. The traversal moves one Entry from name to name, so that a million
 * names cost no allocation: `keep` gives a copy that stays put. Its path is `directory.prefix` and then
 * `text` from `start` to `end`.
 */
export class Entry {
  directory: Directory;
  text = NO_BYTES;
  start = 0;
  end = 0;
  /** The last name in the path. It differs from `start` and `end` only for a root. */
  nameStart = 0;
  nameEnd = 0;
  /** The target's type where links are followed. Unknown only after an error has been reported. */
  type: FileType = FileType.Unknown;
  /** This is a directory's visit after its contents. In the order "both", one that is not entered has it too. */
  afterContents = false;
  /** Set it to keep the walk out of this directory. */
  pruned = false;
  /**
   * A test or an exclusion could not be answered for it, or an exclusion for a directory above it. Whatever
   * would delete it, copy it or run a command on it must refuse.
   */
  isUnknown = false;

  private readonly follow: WalkSettings["follow"];
  private readonly onError: (error: WalkError) => void;
  private metadata: Stat | undefined = undefined;
  private statState: "unknown" | "known" | "failed" | "reported" = "unknown";
  private statError: SystemError | undefined = undefined;

  constructor(directory: Directory, follow: WalkSettings["follow"], onError: (error: WalkError) => void) {
    this.directory = directory;
    this.follow = follow;
    this.onError = onError;
  }

  get depth(): number {
    return this.directory.depth + 1;
  }

  get name(): Bytes {
    return sliceBytes(this.text, this.nameStart, this.nameEnd);
  }

  /** The path from `directory`: the name, or a root as it was written. */
  get localPath(): Bytes {
    return sliceBytes(this.text, this.start, this.end);
  }

  get path(): Bytes {
    return (this.directory.prefix + this.localPath) as Bytes;
  }

  /** The path from the root, which is empty for the root itself. */
  get relativePath(): Bytes {
    return this.depth === 0 ? NO_BYTES : ((this.directory.relativePrefix + this.localPath) as Bytes);
  }

  /** The root that this entry is under, as it was written. */
  get root(): Bytes {
    let { directory } = this;
    while (directory.depth > 0) directory = directory.parent as Directory;
    return directory.depth === 0 ? directory.name : this.localPath;
  }

  /** Whether a link here stands for its target. */
  get follows(): boolean {
    return this.follow === "always" || (this.follow === "roots" && this.directory.depth < 0);
  }

  /** Whether its listing left open that it is a link. For an entry that stands on a record. */
  get mayBeLink(): boolean {
    if (this.start < HEADER_LENGTH) return false;
    const listed = recordType(this.text, this.start - HEADER_LENGTH);
    return listed === FileType.Symlink || listed === FileType.Unknown;
  }

  /** Whether its metadata was asked for, and the failure reported. */
  get hasFailed(): boolean {
    return this.statState === "reported";
  }

  /** Fetched at most once, and good until the entry moves. A failure is reported once, and gives undefined. */
  stat(): Stat | undefined {
    if (this.statState === "known" || this.tryStat() === undefined) return this.metadata;
    if (this.statState === "failed") this.report(this.statError as SystemError);
    this.statState = "reported";
    this.isUnknown = true;
    return undefined;
  }

  /** Fetches the metadata, and gives what went wrong without reporting it. */
  tryStat(): SystemError | undefined {
    if (this.statState === "unknown") {
      try {
        this.metadata ??= new Stat();
        this.fetchStat(this.metadata);
        this.statState = "known";
      } catch (error) {
        this.statError = asSystemError(error);
        this.statState = "failed";
      }
    }
    return this.statState === "known" ? undefined : this.statError;
  }

  /** After `tryStat` has failed to follow it: takes the link's own metadata, if that can be had. */
  standForLink(): void {
    const { directory } = this;
    try {
      this.adoptStat(directory.descriptors.system.stat(directory.descriptor(), this.localPath, false));
    } catch (error) {
      asSystemError(error);
    }
  }

  /** Runs a system call on this entry. A failure is reported, and gives undefined. */
  attempt<Result>(call: (at: Handle, localPath: Bytes) => Result): Result | undefined {
    try {
      return call(this.directory.descriptor(), this.localPath);
    } catch (error) {
      this.report(asSystemError(error));
      return undefined;
    }
  }

  report(error: SystemError, ancestor?: Bytes): void {
    this.isUnknown = true;
    this.onError(new WalkError(error, this.path, this.depth, ancestor));
  }

  /** A copy that does not move. Its system calls work until the traversal is closed. */
  keep(): Entry {
    const kept = Object.assign(new Entry(this.directory, this.follow, this.onError), this);
    kept.metadata = this.statState === "known" ? this.metadata?.copy() : undefined;
    return kept;
  }

  /** Stands on one of the directory's records. The next one starts at `end`. */
  moveToRecord(directory: Directory, text: Bytes, position: number): void {
    this.reset(directory, text, recordType(text, position));
    this.start = this.nameStart = position + HEADER_LENGTH;
    this.end = this.nameEnd = recordEnd(text, position);
  }

  /** Stands on a root, or on a directory that is being left. */
  moveToPath(directory: Directory, path: Bytes, type: FileType): void {
    this.reset(directory, path, type);
    this.start = 0;
    this.end = this.nameEnd = path.length;
    this.nameStart = 0;
    if (directory.depth < 0) [this.nameStart, this.nameEnd] = lastNameRange(path);
  }

  /** Takes over metadata that was fetched earlier. */
  adoptStat(stat: Stat | undefined): void {
    if (stat === undefined) return;
    this.metadata = stat;
    this.statState = "known";
  }

  /** Takes its metadata from a row of stats that threads have fetched. */
  loadStat(row: Uint32Array, index: number): void {
    this.metadata ??= new Stat();
    this.metadata.loadFrom(row, index);
    this.statState = "known";
  }

  private reset(directory: Directory, text: Bytes, type: FileType): void {
    this.directory = directory;
    this.text = text;
    this.type = type;
    this.afterContents = false;
    this.pruned = false;
    this.isUnknown = directory.isUnknown;
    this.statState = "unknown";
  }

  private fetchStat(into: Stat): void {
    const { directory } = this;
    statOrLink(directory.descriptors.system, directory.descriptor(), this.localPath, this.follows, into);
  }
}
