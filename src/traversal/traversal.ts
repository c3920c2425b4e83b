// The one walk. The caller pulls entries, and answers with `entry.pruned`, `skipSiblings` or `close`.
// It is a loop over the current directory, whose parents are the stack, so depth costs no recursion.
import { type Bytes, NO_BYTES } from "../system/bytes.ts";
import { asSystemError } from "../system/errors.ts";
import { isEmpty, type Listing, NO_ENTRIES, NOT_READ, recordType } from "../system/listing.ts";
import { FileType } from "../system/stat.ts";
import type { System } from "../system/system.ts";
import { Descriptors } from "./descriptors.ts";
import { Directory, workingDirectory } from "./directory.ts";
import { Entry } from "./entry.ts";
import { LargeDirectory } from "./large-folder.ts";
import type { TraversalOptions } from "./options.ts";
import { ReadAhead } from "./read-ahead.ts";
import { Rules } from "./rules.ts";
import { joinListings, sortedListing } from "./sort.ts";
import { StatAhead, WORTH_THREADS } from "./stat-ahead.ts";
import { WalkError } from "./walk-error.ts";

/** Given before each read that may block, and now and then besides: a moment to flush output or to yield. */
export const PAUSE = null;

const STEPS_BETWEEN_PAUSES = 256;
/** Left for whatever else opens files: look-ups of users, ignore files, child processes. */
const RESERVED_DESCRIPTORS = 4;
/** With fewer descriptors than this, nothing is read ahead. */
const DESCRIPTORS_FOR_THREADS = 8;

export class Traversal {
  private readonly system: System;
  private readonly options: TraversalOptions;
  private readonly roots: Iterator<Bytes>;
  private readonly rules: Rules;
  private readonly descriptors: Descriptors;
  private readonly threadDescriptors: number;
  private readonly working: Directory;
  private readonly entry: Entry;
  private readonly visitsAfter: boolean;
  private readAhead: ReadAhead | undefined = undefined;
  private statAhead: StatAhead | undefined = undefined;
  private current: Directory;
  /** The directory just given, to be entered unless the caller prunes it. */
  private offered: Directory | undefined = undefined;
  /** Level by level: the directories of this level that are still to come, last first, and those of the next. */
  private level: Directory[] = [];
  private nextLevel: Directory[] = [];
  private stepsToPause = STEPS_BETWEEN_PAUSES;
  private pausedForRead = false;
  private closed = false;

  constructor(system: System, roots: Iterable<Bytes>, options: TraversalOptions) {
    this.system = system;
    this.options = options;
    this.roots = roots[Symbol.iterator]();
    this.rules = new Rules(options);
    const budget = Math.min(options.maxOpen, system.spareDescriptors() - RESERVED_DESCRIPTORS);
    const readsAhead = !options.changesTree && options.threads !== 1 && budget >= DESCRIPTORS_FOR_THREADS;
    this.threadDescriptors = readsAhead ? budget >> 1 : 0;
    // One more is open for a moment, while a directory is opened from its parent.
    this.descriptors = new Descriptors(system, options, Math.max(1, budget - this.threadDescriptors - 1));
    this.current = this.working = workingDirectory(this.descriptors);
    this.working.listing = NO_ENTRIES;
    this.working.exclusion = options.exclusion;
    this.entry = new Entry(this.working, options.follow, options.onError);
    this.visitsAfter = options.order === "post" || options.order === "both";
  }

  /** The next entry, which is good until the next call; or PAUSE; or undefined at the end. */
  next(): Entry | typeof PAUSE | undefined {
    const { entry } = this;
    if (this.offered !== undefined) this.settleOffer(this.offered);
    for (;;) {
      const directory = this.current;
      if (--this.stepsToPause < 0) {
        this.stepsToPause = STEPS_BETWEEN_PAUSES;
        this.readAhead?.refill();
        this.beginIfReceived();
        return PAUSE;
      }
      if (directory.position < directory.listing.end) {
        entry.moveToRecord(directory, directory.position, directory.index++);
        const position = directory.position;
        directory.position = entry.end;
        if (this.visit(directory, position)) return entry;
      } else if (directory.listing.more) {
        this.pausedForRead = !this.pausedForRead;
        if (this.pausedForRead) return PAUSE;
        this.read(directory);
      } else if (directory !== this.working) {
        if (this.leave(directory)) return entry;
      } else {
        const root = this.closed ? undefined : this.roots.next();
        if (root === undefined || root.done) return undefined;
        entry.moveToPath(directory, root.value, FileType.Unknown);
        if (this.visit(directory, -1)) return entry;
      }
    }
  }

  /** Leaves the directory that holds the entry just given. That entry is not entered. At a root, it only prunes. */
  skipSiblings(): void {
    const directory = this.current;
    this.entry.pruned = true;
    for (let child = directory.firstChild; child !== undefined; child = child.nextSibling) {
      this.readAhead?.drop(child);
    }
    directory.firstChild = undefined;
    this.setListing(directory, NO_ENTRIES);
  }

  /** Like `close`, but the walk can go on. It opens directories again, and reads ahead from the next root on. */
  rest(): void {
    this.stopReadingAhead();
    this.descriptors.evictAll();
  }

  /** Stops the threads and closes every descriptor. It must be called, however the walk ends. */
  close(): void {
    this.closed = true;
    this.offered = undefined;
    this.current = this.working;
    this.stopReadingAhead();
    this.descriptors.closeAll();
  }

  /** Deals with the entry that the walk now stands on, and says whether to give it to the caller. */
  private visit(parent: Directory, position: number): boolean {
    const { entry, options } = this;
    let child = parent.firstChild;
    if (child !== undefined && child.recordPosition === position) {
      // The read-ahead has judged it already.
      parent.firstChild = child.nextSibling;
      child.nextSibling = undefined;
      entry.adoptStat(child.stat);
      entry.isUnknown = child.isUnknown;
    } else {
      if (!this.rules.admits(entry)) return false;
      if (entry.type !== FileType.Directory) return entry.depth >= options.minDepth;
      const fetched = parent.listing.below === undefined ? undefined : this.fetchedListing(parent, position);
      const enters = this.rules.enters(entry);
      if (!enters && options.order !== "both") return entry.depth >= options.minDepth;
      child = this.directoryFor(entry);
      if (!enters) child.start(NO_ENTRIES);
      else if (fetched !== undefined) child.start(fetched);
    }
    // Reading a directory, or changing what is in it, alters its times. Tests see them as they were before.
    if (this.visitsAfter && this.rules.stats !== "none" && entry.tryStat() === undefined) {
      child.stat = entry.stat()?.copy();
    }
    if (options.order === "post" || entry.depth < options.minDepth) {
      this.descend(child);
      return false;
    }
    this.offered = child;
    return true;
  }

  /** A directory whose type was found by a stat has none. */
  private fetchedListing({ listing }: Directory, position: number): Listing | undefined {
    return recordType(listing.text, position) === FileType.Directory ? listing.below?.next() : undefined;
  }

  private directoryFor(entry: Entry): Directory {
    const path = entry.localPath;
    let prefix: Bytes | undefined;
    if (entry.depth === 0) {
      const bare = path === "." && this.options.omitDotSlash;
      prefix = bare ? NO_BYTES : path.endsWith("/") ? path : (`${path}/` as Bytes);
    }
    const directory = new Directory(this.descriptors, entry.directory, path, prefix);
    this.rules.remember(directory, entry);
    return directory;
  }

  /** Enters the directory just given, unless it was pruned. */
  private settleOffer(directory: Directory): void {
    this.offered = undefined;
    // A directory that could not be examined has been reported, and opening it would only fail again.
    if (this.entry.pruned || this.entry.hasFailed) {
      this.readAhead?.drop(directory);
      if (this.options.order !== "both") return;
      directory.listing = NO_ENTRIES;
    }
    this.descend(directory);
  }

  private descend(directory: Directory): void {
    if (this.options.order !== "breadth" || directory.depth === 0) this.enter(directory);
    else {
      this.nextLevel.push(directory);
      this.readAhead?.append(directory);
    }
  }

  private enter(directory: Directory): void {
    this.current = directory;
    this.beginIfReceived();
  }

  /** Must follow whatever may have delivered the current directory's listing. */
  private beginIfReceived(): void {
    const directory = this.current;
    if (directory.ahead !== "received") return;
    this.readAhead?.claim(directory);
    directory.ahead = "none";
    directory.position = directory.listing.start;
  }

  private read(directory: Directory): void {
    if (directory.ahead === "none") this.readHere(directory);
    else {
      this.readAhead?.advance(directory);
      this.beginIfReceived();
    }
  }

  private readHere(directory: Directory): void {
    const isFirstPart = directory.listing === NOT_READ;
    this.setListing(directory, this.options.sort ? this.readWhole(directory) : this.readPart(directory));
    if (this.options.changesTree) this.descriptors.readToEnd(directory);
    if (isFirstPart) {
      if (directory.depth === 0) this.startReadingAhead(directory);
      this.prepare(directory);
    }
    this.readAhead?.scoutCurrent(directory);
    // After the scouting, which has to take a subdirectory's metadata now, before a thread reads it.
    if (this.rules.stats === "all" && directory.listing.count >= WORTH_THREADS)
      this.statWithThreads(directory);
  }

  private statWithThreads(directory: Directory): void {
    if (this.threadDescriptors === 0) return;
    this.statAhead ??= StatAhead.start(this.system, this.options);
    if (this.statAhead !== undefined) directory.listing = this.statAhead.serve(directory);
  }

  private readWhole(directory: Directory): Listing {
    const parts = [this.readPart(directory)];
    while (parts.at(-1)?.more) parts.push(this.readPart(directory));
    return joinListings(parts);
  }

  private readPart(directory: Directory): Listing {
    try {
      if (directory.large !== undefined) return directory.large.nextPart();
      const part = this.descriptors.read(directory);
      if (!part.more || this.options.sort !== undefined) return part;
      directory.large = new LargeDirectory(directory, part);
      return directory.large.nextPart();
    } catch (error) {
      this.options.onError(new WalkError(asSystemError(error), directory.path, directory.depth));
      return NO_ENTRIES;
    }
  }

  private prepare(directory: Directory): void {
    if (isEmpty(directory.listing)) return;
    directory.exclusion = directory.parent?.exclusion?.within(directory);
    if (this.options.sort !== undefined) directory.listing = sortedListing(directory, this.options);
  }

  private setListing(directory: Directory, listing: Listing): void {
    directory.listing.stats?.release();
    directory.start(listing);
  }

  /** Finishes a directory, and says whether to give it to the caller now. */
  private leave(directory: Directory): boolean {
    const parent = directory.parent as Directory;
    this.setListing(directory, NO_ENTRIES);
    directory.large = directory.backlog = undefined;
    if (this.options.order === "breadth") {
      this.descriptors.close(directory);
      this.enterNextOfLevel();
      return false;
    }
    this.descriptors.leave(directory);
    directory.handPrefixUp();
    this.current = parent;
    if (parent === this.working) this.stopReadingAhead();
    if (!this.visitsAfter || directory.depth < this.options.minDepth) return false;
    this.entry.moveToPath(parent, directory.name, FileType.Directory);
    this.entry.adoptStat(directory.stat);
    this.entry.afterContents = true;
    this.entry.isUnknown = directory.isUnknown;
    return true;
  }

  private enterNextOfLevel(): void {
    if (this.level.length === 0) [this.level, this.nextLevel] = [this.nextLevel.reverse(), this.level];
    const next = this.level.pop();
    if (next === undefined) this.stopReadingAhead();
    this.enter(next ?? this.working);
  }

  private startReadingAhead(root: Directory): void {
    if (this.threadDescriptors === 0 || this.options.maxDepth < 2 || isEmpty(root.listing)) return;
    const { system, options, rules, threadDescriptors: descriptors } = this;
    const prepare = (directory: Directory): void => this.prepare(directory);
    this.readAhead = ReadAhead.start(root, { system, options, rules, descriptors, prepare });
  }

  private stopReadingAhead(): void {
    this.readAhead?.stop();
    this.statAhead?.stop();
    this.readAhead = this.statAhead = undefined;
  }
}
