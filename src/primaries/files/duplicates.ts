// Finds the files whose contents have been seen before. Of files with equal contents, the first is the original.
// Files are compared only with originals, and an original is never a duplicate, so one copy always remains.
// Sizes and digests only choose the original to compare with: the answer always comes from the bytes.
import type { Bytes } from "../../system/bytes.ts";
import { asSystemError, isMissing, SystemError } from "../../system/errors.ts";
import { fileSystemTypes } from "../../system/mounts.ts";
import { splitPath } from "../../system/paths.ts";
import { quote } from "../../system/quote.ts";
import { compareTimes, FileType, isSameFile, type Stat, type Whole } from "../../system/stat.ts";
import { type Handle, type System, WORKING_DIRECTORY } from "../../system/system.ts";
import type { Entry } from "../../traversal/entry.ts";
import { readFull, withRegularFile } from "./regular-file.ts";

const CHUNK_SIZE = 64 * 1024;
/** How much of a file each round of digests reads. Most files of one size differ near the start. */
const DIGEST_LENGTHS = [4096, Number.POSITIVE_INFINITY];
/** A longer directory path is opened separately, since the whole path might exceed PATH_MAX. */
const SHORT_PATH = 1000;
/** File systems that store their own files. Any other may show files that are also mounted elsewhere. */
const LOCAL = /^(ext[234]|xfs|btrfs|bcachefs|zfs|f2fs|jfs|tmpfs|ramfs|vfat|exfat|ntfs3?|fuseblk|hfsplus)$/;

interface Original {
  readonly prefix: Bytes;
  readonly localPath: Bytes;
  readonly follows: boolean;
}

/** One original, or a table of several, keyed by the next round's digest. */
type Candidates = Original | Map<string, Candidates>;

/** A table keyed by size or digest, and the current file's key in it. */
type Slot = readonly [table: Map<Whole | string, Candidates>, key: Whole | string];

interface Match {
  readonly path: Bytes;
  readonly original: Original;
  /** Taken before the bytes were compared, so that `recheck` sees any change since. */
  readonly stats: readonly [own: Stat, original: Stat];
}

/** Distinguishes a failure to read an original from a failure to read the current file. */
class OriginalError extends Error {
  readonly reason: SystemError;

  constructor(reason: SystemError) {
    super(reason.message);
    this.reason = reason;
  }
}

function pathOf({ prefix, localPath }: Original): Bytes {
  return (prefix + localPath) as Bytes;
}

function onOriginal<Result>(call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    throw new OriginalError(asSystemError(error));
  }
}

function isUnchanged(before: Stat, now: Stat): boolean {
  return (
    isSameFile(before, now) &&
    before.size === now.size &&
    compareTimes(before.modified, now.modified) === 0 &&
    compareTimes(before.changed, now.changed) === 0
  );
}

export class Duplicates {
  private readonly system: System;
  private readonly bySize = new Map<Whole | string, Candidates>();
  /** By size: a file that could not be read, which any later file of that size may duplicate. */
  private readonly unread = new Map<Whole, Bytes>();
  private readonly buffers = [
    Buffer.allocUnsafeSlow(CHUNK_SIZE),
    Buffer.allocUnsafeSlow(CHUNK_SIZE),
  ] as const;
  private lastMatch: Match | undefined = undefined;
  private typeOfDevice: ((device: Whole) => Bytes) | undefined = undefined;

  constructor(system: System) {
    this.system = system;
  }

  /** Calling it again for the same entry gives the same answer, unless the files have changed. */
  isDuplicate(entry: Entry): boolean {
    this.lastMatch = undefined;
    const stat = entry.type === FileType.File ? entry.stat() : undefined;
    if (stat?.type !== FileType.File) return false;
    const isFound = entry.attempt(() => this.lookUp(entry, stat.size));
    if (isFound === undefined) this.unread.set(stat.size, entry.path);
    if (isFound !== false) return isFound === true;
    const unread = this.unread.get(stat.size);
    if (unread !== undefined)
      entry.report(new SystemError("EACCES", "read", `Cannot compare it with ${quote(unread)}`));
    return false;
  }

  /** The original of the entry that was last found to be a duplicate. */
  originalOf(entry: Entry): Bytes | undefined {
    return this.lastMatch?.path === entry.path ? pathOf(this.lastMatch.original) : undefined;
  }

  /**
   * Why the last duplicate must not be deleted, if so. Pass false if a command may change a file within a
   * clock tick.
   */
  recheck(entry: Entry, trustsTimes: boolean): string | undefined {
    if (this.lastMatch?.path !== entry.path) return undefined;
    const { original, stats } = this.lastMatch;
    const changed = `it or its earlier copy ${quote(pathOf(original))} has changed`;
    try {
      const [own, other] = this.statBoth(entry, original);
      if (trustsTimes && isUnchanged(stats[0], own) && isUnchanged(stats[1], other)) return undefined;
      return this.compare(entry, original) === "equal" ? undefined : changed;
    } catch (error) {
      return error instanceof OriginalError ? changed : asSystemError(error).message;
    }
  }

  private lookUp(entry: Entry, size: Whole): boolean {
    const own = { prefix: entry.directory.prefix, localPath: entry.localPath, follows: entry.follows };
    let slot: Slot = [this.bySize, size];
    for (let round = 0; ; round++) {
      const [table, key]: Slot = slot;
      const found = table.get(key);
      const others =
        found === undefined || found instanceof Map ? found : this.probe(entry, found, round, size);
      if (typeof others === "boolean") return others;
      table.set(key, others ?? own);
      if (others === undefined) return false;
      slot = [others, this.readEntry(entry, (file) => this.digest(file, round, (call) => call()))];
    }
  }

  /**
   * Whether the entry is a duplicate; or, if they differ, the next round's table; or undefined to replace the
   * original.
   */
  private probe(
    entry: Entry,
    original: Original,
    round: number,
    size: Whole,
  ): boolean | Map<string, Candidates> | undefined {
    try {
      const outcome = this.compare(entry, original);
      if (outcome === "equal" || outcome === "same file") return outcome === "equal";
      // If the digests of all their bytes were equal and yet they differ, the original has changed.
      if (outcome === "replaced" || round === DIGEST_LENGTHS.length) return undefined;
      return new Map([
        [this.readOriginal(original, (file) => this.digest(file, round, onOriginal)), original],
      ]);
    } catch (error) {
      if (!(error instanceof OriginalError)) throw error;
      if (!isMissing(error.reason)) this.unread.set(size, pathOf(original));
      return undefined;
    }
  }

  private compare(entry: Entry, original: Original): "same file" | "replaced" | "different" | "equal" {
    const stats = this.statBoth(entry, original);
    if (stats[1].type !== FileType.File) return "replaced";
    if (isSameFile(...stats)) return "same file";
    const isEqual = this.readEntry(entry, (own) =>
      this.readOriginal(original, (other) => this.haveSameBytes(own, other)),
    );
    if (!isEqual) return "different";
    // Two views of a file have one name, unless a followed link stands for either.
    const mayShareName =
      entry.follows || original.follows || entry.name === splitPath(original.localPath).name;
    if (mayShareName && this.mayBeTwoViews(...stats)) {
      const message = `It may be ${quote(pathOf(original))} itself, seen through another file system`;
      throw new SystemError("EXDEV", "compare", message);
    }
    this.lastMatch = { path: entry.path, original, stats };
    return "equal";
  }

  /** Whether they may be one file: an overlay, a network mount or FUSE changes its device and inode, not its times. */
  private mayBeTwoViews(a: Stat, b: Stat): boolean {
    if (a.device === b.device) return false;
    if (a.changed.seconds !== b.changed.seconds || a.modified.seconds !== b.modified.seconds) return false;
    this.typeOfDevice ??= fileSystemTypes();
    return ![a, b].every(({ device }) => LOCAL.test(this.typeOfDevice?.(device) ?? ""));
  }

  private statBoth(entry: Entry, original: Original): [Stat, Stat] {
    const { system } = this;
    return [
      system.stat(entry.directory.descriptor(), entry.localPath, entry.follows),
      this.atOriginal(original, (at, path) => system.stat(at, path, original.follows)),
    ];
  }

  private haveSameBytes(own: number, other: number): boolean {
    for (;;) {
      const chunk = readFull(own, this.buffers[0]);
      if (!chunk.equals(onOriginal(() => readFull(other, this.buffers[1])))) return false;
      if (chunk.length < CHUNK_SIZE) return true;
    }
  }

  private digest(file: number, round: number, wrapErrors: (read: () => Buffer) => Buffer): string {
    const hash = (require("node:crypto") as typeof import("node:crypto")).createHash("sha256");
    const length = DIGEST_LENGTHS[round] as number;
    const buffer = this.buffers[0].subarray(0, Math.min(length, CHUNK_SIZE));
    for (let done = 0; done < length; done += buffer.length) {
      const chunk = wrapErrors(() => readFull(file, buffer));
      hash.update(chunk);
      if (chunk.length < buffer.length) break;
    }
    return hash.digest("base64");
  }

  private readEntry<Result>(entry: Entry, use: (file: number) => Result): Result {
    return withRegularFile(this.system, entry.directory.descriptor(), entry.localPath, entry.follows, use);
  }

  /** A SystemError from `use` concerns the current file, so it is not wrapped in OriginalError. */
  private readOriginal<Result>(original: Original, use: (file: number) => Result): Result {
    let isOpen = false;
    const open = (at: Handle, path: Bytes): Result =>
      withRegularFile(this.system, at, path, original.follows, (file) => {
        isOpen = true;
        return use(file);
      });
    return this.atOriginal(original, open, () => !isOpen);
  }

  private atOriginal<Result>(
    original: Original,
    call: (at: Handle, path: Bytes) => Result,
    isOriginalError = (): boolean => true,
  ): Result {
    let directory: Handle | undefined;
    try {
      if (original.prefix.length <= SHORT_PATH) return call(WORKING_DIRECTORY, pathOf(original));
      directory = this.system.openDirectory(WORKING_DIRECTORY, original.prefix, "all", false);
      return call(directory, original.localPath);
    } catch (error) {
      throw error instanceof SystemError && isOriginalError() ? new OriginalError(error) : error;
    } finally {
      if (directory !== undefined) this.system.closeDirectory(directory);
    }
  }
}
