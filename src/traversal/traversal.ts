// The one walk. The caller pulls entries, and answers with `entry.pruned`, `skipSiblings` or `close`.
// It is a loop over the current directory, whose parents are the stack, so depth costs no recursion.
//
// A directory's entries come from its listing or, once that has been submitted to a scanner, from the scanner's
// stream, which also leads into subdirectories. A subdirectory that the stream does not enter is listed here.

import { type Bytes, NO_BYTES } from "../system/bytes.ts";
import { asSystemError } from "../system/errors.ts";
import {
  HEADER_LENGTH,
  type Listing,
  NO_ENTRIES,
  NOT_READ,
  recordEnd,
  recordType,
} from "../system/listing.ts";
import { joinPath } from "../system/paths.ts";
import { Mark } from "../system/scanner.ts";
import { FileType } from "../system/stat.ts";
import type { System } from "../system/system.ts";
import { Descriptors } from "./descriptors.ts";
import { Entry } from "./entry.ts";
import { LargeDirectory } from "./large-directory.ts";
import { Rules } from "./rules.ts";
import { isWithinReach, Scan, type ScanSetup } from "./scan.ts";
import { emitterOf, scanSettings } from "./scan-settings.ts";
import type { ScanStream } from "./scan-stream.ts";
import { byName, joinListings } from "./sort.ts";
import type { ScanCounts, TraversalOptions } from "./traversal-options.ts";
import { WalkError } from "./walk-error.ts";
import { type WalkedDirectory, workingDirectory } from "./walked-directory.ts";

/** Given before each read that may block, and now and then besides: a moment to flush output or to yield. */
export const PAUSE = null;

const STEPS_BETWEEN_PAUSES = 256;
/** Left for whatever else opens files: look-ups of users, ignore files, child processes. */
const RESERVED_DESCRIPTORS = 4;
/** With fewer descriptors than this, nothing is scanned. */
const DESCRIPTORS_FOR_SCAN = 8;
/** A shorter listing is worth a scan only if it leads to others. */
const ENTRIES_WORTH_SCAN = 256;
/** Level by level, this many directories are submitted at once. */
const LEVEL_BATCH = 1024;

function holdsSubdirectory({ text, start, end }: Listing): boolean {
  for (let at = start; at < end; at = recordEnd(text, at)) {
    const type = recordType(text, at);
    if (type === FileType.Directory || type === FileType.Unknown) return true;
  }
  return false;
}

export class Traversal {
  private readonly system: System;
  private readonly options: TraversalOptions;
  private readonly roots: Iterator<Bytes>;
  private readonly rules: Rules;
  private readonly descriptors: Descriptors;
  private readonly scanDescriptors: number;
  private readonly working: WalkedDirectory;
  private readonly entry: Entry;
  private readonly visitsAfter: boolean;
  private readonly readsSorted: boolean;
  private readonly counts: ScanCounts;
  private scanSetup: ScanSetup | undefined = undefined;
  private scan: Scan | undefined = undefined;
  /** The root that the walk is in, unless no scan can be started there. */
  private scanRoot: WalkedDirectory | undefined = undefined;
  private current: WalkedDirectory;
  /** The directory just given, to be entered unless the caller prunes it. */
  private offered: WalkedDirectory | undefined = undefined;
  /** Level by level: the directories of this level that are still to come, last first, and those of the next. */
  private level: WalkedDirectory[] = [];
  private nextLevel: WalkedDirectory[] = [];
  /** Stands for those of this level that have been submitted. */
  private levelBatch: WalkedDirectory | undefined = undefined;
  private stepsToPause = STEPS_BETWEEN_PAUSES;
  private pausedForRead = false;
  private closed = false;

  constructor(system: System, roots: Iterable<Bytes>, options: TraversalOptions) {
    this.system = system;
    this.options = options;
    this.roots = roots[Symbol.iterator]();
    this.rules = new Rules(options);
    const budget = Math.min(options.maxOpen, system.spareDescriptors() - RESERVED_DESCRIPTORS);
    // `threads: 1` promises that nothing is read ahead. That cannot be observed where paths are only written out.
    const mayReadAhead = options.threads !== 1 || (system.runsFilters && emitterOf(options) !== undefined);
    // A sorted read here is quicker than a scanner that has to ask for each directory to be sorted.
    this.readsSorted = options.sort === byName && system.readSorted !== undefined;
    const scans = mayReadAhead && !this.readsSorted && !options.changesTree && budget >= DESCRIPTORS_FOR_SCAN;
    this.scanDescriptors = scans ? budget >> 1 : 0;
    // One more is open for a moment, while a directory is opened from its parent.
    this.descriptors = new Descriptors(system, options, Math.max(1, budget - this.scanDescriptors - 1));
    this.current = this.working = workingDirectory(this.descriptors);
    this.working.listing = NO_ENTRIES;
    this.working.exclusion = options.exclusion;
    this.entry = new Entry(this.working, options.follow, options.onError);
    this.visitsAfter = options.order === "post" || options.order === "both";
    this.counts = options.counts ?? { scans: 0, emitted: 0, visited: 0 };
  }

  /** The next entry, which is good until the next call; or PAUSE; or undefined at the end. */
  next(): Entry | typeof PAUSE | undefined {
    const { entry } = this;
    if (this.offered !== undefined) this.settleOffer(this.offered);
    for (;;) {
      const directory = this.current;
      const { stream, listing } = directory;
      if (--this.stepsToPause < 0) {
        this.stepsToPause = STEPS_BETWEEN_PAUSES;
        return PAUSE;
      }
      if (stream !== undefined && stream.position < stream.text.length) {
        if (this.takeFromStream(directory, stream)) return entry;
      } else if (directory.position < listing.end) {
        entry.moveToRecord(directory, listing.text, directory.position);
        directory.position = entry.end;
        if (this.visit(directory, undefined)) return entry;
      } else if (stream !== undefined || listing.more) {
        this.pausedForRead = !this.pausedForRead;
        if (this.pausedForRead) return PAUSE;
        if (stream === undefined) this.read(directory);
        else this.scan?.read();
      } else if (directory !== this.working) {
        if (this.leave(directory)) return entry;
      } else {
        const root = this.closed ? undefined : this.roots.next();
        if (root === undefined || root.done) return undefined;
        entry.moveToPath(directory, root.value, FileType.Unknown);
        if (this.visit(directory, undefined)) return entry;
      }
    }
  }

  /** Leaves the directory that holds the entry just given. That entry is not entered. At a root, it only prunes. */
  skipSiblings(): void {
    const directory = this.current;
    this.entry.pruned = true;
    if (this.offered !== undefined) this.abandon(this.offered);
    directory.stream?.skipRest(directory.depth);
    directory.start(NO_ENTRIES);
  }

  /** Like `close`, but the walk can go on. It opens directories and starts threads again when it needs them. */
  suspend(): void {
    this.scan?.drain();
    this.scan = undefined;
    this.descriptors.evictAll();
  }

  /** Stops the threads and closes every descriptor. It must be called, however the walk ends. */
  close(): void {
    this.closed = true;
    this.offered = undefined;
    this.current = this.working;
    this.stopScan();
    this.descriptors.closeAll();
  }

  /** Deals with the stream's next record, and says whether the walk now stands on an entry to give. */
  private takeFromStream(directory: WalkedDirectory, stream: ScanStream): boolean {
    if (stream.skippedDepth !== undefined) {
      stream.passSkipped();
      return false;
    }
    const { entry } = this;
    const stat = stream.takeStat();
    const type: number = recordType(stream.text, stream.position);
    if (type === Mark.Output) {
      this.counts.emitted += stream.takeOutput(this.options.emitter);
      return false;
    }
    if (type === Mark.Admitted) {
      stream.takeAdmitted();
      return false;
    }
    if (type === Mark.Leave || type === Mark.End) {
      stream.position += HEADER_LENGTH;
      directory.stream = undefined;
      if (type === Mark.Leave) return this.leave(directory);
      this.scan?.forget(directory);
      if (directory === this.levelBatch) this.enterNextOfLevel();
      return false;
    }
    entry.moveToRecord(directory, stream.text, stream.position);
    stream.position = entry.end;
    if (stat >= 0) entry.loadStat(stream.stats, stat);
    if (type === Mark.Enter || directory === this.levelBatch) {
      this.enterSilently(directory, type === Mark.Enter ? stream : undefined);
      return false;
    }
    if (type !== Mark.Visit) return this.visit(directory, undefined);
    entry.type = FileType.Directory;
    return this.visit(directory, stream);
  }

  /**
   * Deals with the entry that the walk now stands on, and says whether to give it to the caller. `contents` is
   * the stream, if that goes on with what is in the entry.
   */
  private visit(parent: WalkedDirectory, contents: ScanStream | undefined): boolean {
    const { entry, options, rules } = this;
    this.counts.visited++;
    const isMetAhead = parent.metAhead !== undefined && entry.type === FileType.Directory;
    let child = isMetAhead ? parent.claim(entry.localPath) : undefined;
    if (child?.isApproved) {
      entry.adoptStat(child.stat);
      entry.isUnknown = child.isUnknown;
      child.stream = contents;
    } else {
      const hasPassed = parent.stream?.isAdmitted === true;
      const isAdmitted = rules.admits(entry, hasPassed ? undefined : parent.exclusion);
      const isDirectory = isAdmitted && entry.type === FileType.Directory;
      const enters = isDirectory && rules.enters(entry, hasPassed && contents ? undefined : parent.exclusion);
      if (!enters) contents?.skipSubdirectory(entry.depth);
      if (!enters && !(isDirectory && options.order === "both"))
        return isAdmitted && entry.depth >= options.minDepth;
      child ??= this.directoryFor(parent);
      rules.remember(child, entry);
      if (enters) child.stream = contents;
      else child.start(NO_ENTRIES);
    }
    // Reading a directory, or changing what is in it, alters its times. Tests see them as they were before.
    if (this.visitsAfter && rules.stats !== "none" && entry.tryStat() === undefined) {
      child.stat = entry.stat()?.copy();
    }
    if (options.order === "post" || entry.depth < options.minDepth) {
      this.descend(child);
      return false;
    }
    this.offered = child;
    return true;
  }

  private directoryFor(parent: WalkedDirectory): WalkedDirectory {
    const path = this.entry.localPath;
    if (parent !== this.working) return parent.subdirectory(path);
    const bare = path === "." && this.options.omitDotSlash;
    return parent.subdirectory(path, bare ? NO_BYTES : joinPath(path, ""));
  }

  /** Enters the directory that the walk stands on, which has been judged already. */
  private enterSilently(parent: WalkedDirectory, contents: ScanStream | undefined): void {
    const child = parent.claim(this.entry.localPath) ?? this.directoryFor(parent);
    if (parent !== this.levelBatch && !child.isApproved) this.rules.remember(child, this.entry);
    child.isSilent = true;
    child.stream = contents;
    this.enter(child);
  }

  /** Enters the directory just given, unless it was pruned. */
  private settleOffer(directory: WalkedDirectory): void {
    this.offered = undefined;
    // A directory that could not be examined has been reported, and opening it would only fail again.
    if (this.entry.pruned || this.entry.hasFailed) {
      this.abandon(directory);
      if (this.options.order !== "both") return;
    }
    this.descend(directory);
  }

  private abandon(directory: WalkedDirectory): void {
    directory.stream?.skipSubdirectory(directory.depth);
    directory.stream = undefined;
    directory.start(NO_ENTRIES);
    this.scan?.forget(directory);
  }

  private descend(directory: WalkedDirectory): void {
    if (this.options.order !== "breadth" || directory.depth === 0) this.enter(directory);
    else this.nextLevel.push(directory);
  }

  private enter(directory: WalkedDirectory): void {
    this.current = (directory.parent as WalkedDirectory).entered = directory;
    if (directory.depth === 0 && this.scanDescriptors > 0) this.scanRoot = directory;
    if (directory.stream !== undefined) directory.start(NO_ENTRIES);
  }

  private read(directory: WalkedDirectory): void {
    const isFirstPart = directory.listing === NOT_READ;
    const sorted = this.readsSorted ? this.readSorted(directory) : undefined;
    directory.listing = sorted ?? (this.options.sort ? this.readWhole(directory) : this.readPart(directory));
    if (this.options.changesTree) this.descriptors.readToEnd(directory);
    if (isFirstPart) this.rules.prepare(directory, sorted !== undefined);
    directory.position = directory.listing.start;
    if (this.scanRoot !== undefined && this.isWorthScan(directory)) this.startScan()?.submit(directory);
  }

  private isWorthScan(directory: WalkedDirectory): boolean {
    const { listing, depth } = directory;
    const { maxDepth, order } = this.options;
    const isLong = listing.count >= ENTRIES_WORTH_SCAN && this.system.runsFilters;
    const descends = depth + 1 < maxDepth && order !== "breadth";
    return (isLong || (descends && holdsSubdirectory(listing))) && isWithinReach(directory);
  }

  /** Undefined where anything fails, which `readWhole` then meets and reports. */
  private readSorted(directory: WalkedDirectory): Listing | undefined {
    try {
      return this.system.readSorted?.(directory.descriptor());
    } catch (error) {
      asSystemError(error);
      return undefined;
    }
  }

  private readWhole(directory: WalkedDirectory): Listing {
    const parts = [this.readPart(directory)];
    while (parts.at(-1)?.more) parts.push(this.readPart(directory));
    return joinListings(parts);
  }

  private readPart(directory: WalkedDirectory): Listing {
    try {
      if (directory.large !== undefined) return directory.large.nextPart();
      const part = this.descriptors.read(directory);
      if (!part.more || this.options.sort !== undefined) return part;
      directory.comesInParts = true;
      directory.large = new LargeDirectory(directory, this.descriptors, part);
      return directory.large.nextPart();
    } catch (error) {
      this.options.onError(new WalkError(asSystemError(error), directory.path, directory.depth));
      return NO_ENTRIES;
    }
  }

  /** Finishes a directory, and says whether to give it to the caller now. */
  private leave(directory: WalkedDirectory): boolean {
    const parent = directory.parent as WalkedDirectory;
    directory.start(NO_ENTRIES);
    directory.large = directory.backlog = parent.entered = undefined;
    this.scan?.forget(directory);
    if (this.options.order === "breadth") {
      this.descriptors.close(directory);
      if (this.levelBatch === undefined) this.enterNextOfLevel();
      else this.current = this.levelBatch;
      return false;
    }
    this.rules.forget(directory);
    this.descriptors.leave(directory);
    directory.handPrefixUp();
    this.current = parent;
    if (parent === this.working) this.stopScan();
    if (!this.visitsAfter || directory.isSilent || directory.depth < this.options.minDepth) return false;
    this.entry.moveToPath(parent, directory.name, FileType.Directory);
    this.entry.adoptStat(directory.stat);
    this.entry.afterContents = true;
    this.entry.isUnknown = directory.isUnknown;
    return true;
  }

  private enterNextOfLevel(): void {
    if (this.level.length === 0) [this.level, this.nextLevel] = [this.nextLevel.reverse(), this.level];
    const { level } = this;
    let first = level.length;
    const last = this.scanRoot === undefined ? first : Math.max(0, first - LEVEL_BATCH);
    while (first > last && isWithinReach(level[first - 1] as WalkedDirectory)) first--;
    this.levelBatch =
      first < level.length ? this.startScan()?.submitLevel(level.slice(first).reverse()) : undefined;
    if (this.levelBatch !== undefined) {
      level.length = first;
      this.levelBatch.start(NO_ENTRIES);
      this.current = this.levelBatch;
    } else if (level.length > 0) {
      this.enter(level.pop() as WalkedDirectory);
    } else {
      this.stopScan();
      this.current = this.working;
    }
  }

  private startScan(): Scan | undefined {
    if (this.scan !== undefined || this.scanRoot === undefined) return this.scan;
    const { system, options, rules, scanDescriptors: descriptors } = this;
    this.scanSetup ??= {
      system,
      options,
      rules,
      descriptors,
      settings: scanSettings(system, options, rules),
    };
    this.scan = Scan.start(this.scanRoot, this.scanSetup);
    if (this.scan === undefined) this.scanRoot = undefined;
    else this.counts.scans++;
    return this.scan;
  }

  private stopScan(): void {
    this.scan?.stop();
    this.scan = this.scanRoot = undefined;
  }
}
