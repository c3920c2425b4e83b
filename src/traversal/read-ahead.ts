// Has directories read on I/O threads before the walk reaches them. When a listing arrives, in whatever
// order, the subdirectories that the walk is sure to enter take its place in a queue, which so stays in the
// walk's order. The front of the queue is what gets read. Where nothing can keep the walk out of a directory,
// a thread goes on into the subdirectories unasked, and only those that it left are queued. All of it is
// advice: a directory that fails or is left out here is read by the walk itself, which is where errors are
// met and reported.
import { type Listing, NO_ENTRIES, recordEnd, recordType } from "../system/listing.ts";
import { FileType } from "../system/stat.ts";
import type { DirectoryReader, System } from "../system/system.ts";
import { Directory, LONG_PATH } from "./directory.ts";
import { Entry } from "./entry.ts";
import { DirectoryQueue } from "./folder-queue.ts";
import type { TraversalOptions } from "./options.ts";
import { Pace } from "./pace.ts";
import type { Rules } from "./rules.ts";

/**
 * Entries read but not yet reached, past which directories are requested only while the walk waits, and past
 * which none are. A directory counts for a few more than it holds.
 */
const PLENTY_HELD = 8192;
const MAX_HELD = 32_768;
const DIRECTORY_WEIGHT = 4;
/** Each request resolves its whole path, so far down a tree the walk does better alone. */
const MAX_DEPTH = 128;
const WAIT_MILLIS = 2;
/** A tree this small is done before a thread would have started. */
const WORK_BEFORE_THREADS = 64;

export interface ReadAheadSetup {
  readonly system: System;
  readonly options: TraversalOptions;
  readonly rules: Rules;
  /** Descriptors that the threads may use between them. */
  readonly descriptors: number;
  /** Readies a directory whose listing has just begun, before its subdirectories are judged. */
  prepare(directory: Directory): void;
}

export class ReadAhead {
  private readonly setup: ReadAheadSetup;
  private readonly reader: DirectoryReader<Directory>;
  private readonly pace: Pace;
  private readonly queue = new DirectoryQueue();
  private readonly scout: Entry;
  private scoutFailed = false;
  private inFlight = 0;
  /** Requests made and entries received. */
  private work = 0;
  private held = 0;
  private staffedForBlocking: boolean | undefined = undefined;
  private threadsRunning = 0;

  /** Undefined where the back end cannot read ahead. */
  static start(root: Directory, setup: ReadAheadSetup): ReadAhead | undefined {
    let started: ReadAhead | undefined;
    const reader = setup.system.startReader<Directory>(root.descriptor(), {
      follow: setup.options.follow === "always",
      stats: setup.rules.stats,
      descendBelow: setup.rules.entersEveryDirectory ? Math.min(setup.options.maxDepth, 2 ** 31 - 1) : 0,
      receive: (directory, listing, blocked) => started?.receive(directory, listing, blocked),
    });
    started = reader && new ReadAhead(root, setup, reader);
    return started;
  }

  private constructor(root: Directory, setup: ReadAheadSetup, reader: DirectoryReader<Directory>) {
    this.setup = setup;
    this.reader = reader;
    this.pace = new Pace(setup.options.threads, setup.system.processorCount(), setup.descriptors - 2);
    this.scout = new Entry(root, setup.options.follow, () => {
      this.scoutFailed = true;
    });
  }

  /** Queues the subdirectories in a listing that the walk has just read itself. Nothing comes before them. */
  scoutCurrent(directory: Directory): void {
    this.queueSubdirectories(directory, undefined);
    this.sendRequests();
  }

  /** Queues a directory that the walk will enter after all that are queued. */
  append(directory: Directory): void {
    if (!isWithinReach(directory)) return;
    directory.ahead = "wanted";
    this.queue.insertAfter(this.queue.last, directory);
  }

  /** Works towards the listing of a directory that the walk is waiting for. It may take several calls. */
  advance(directory: Directory): void {
    if (directory.ahead === "wanted" && this.inFlight <= this.pace.width) this.request(directory);
    this.sendRequests(true);
    const blocksNoOne = !this.pace.readsBlock || this.threadsRunning === 0;
    this.reader.collect(blocksNoOne ? this.pace.help : 0, WAIT_MILLIS);
    this.sendRequests(true);
  }

  /** Keeps the threads busy while the walk has listings in hand. */
  refill(): void {
    if (this.inFlight > 0) this.reader.collect(0, 0);
    this.sendRequests();
  }

  /** The walk has reached a directory whose listing was received. */
  claim(directory: Directory): void {
    directory.ahead = "none";
    this.held -= weightOf(directory.listing);
  }

  /** Gives up a directory that the walk will not enter after all, and everything read below it. */
  drop(top: Directory): void {
    const pending = [top];
    for (let directory = pending.pop(); directory !== undefined; directory = pending.pop()) {
      if (directory.ahead === "received") {
        this.claim(directory);
        directory.listing.stats?.release();
        directory.listing = NO_ENTRIES;
      } else if (directory.ahead !== "none") this.queue.remove(directory);
      directory.ahead = "dropped";
      directory.descriptors.close(directory);
      for (let child = directory.firstChild; child !== undefined; child = child.nextSibling)
        pending.push(child);
    }
  }

  /** What has not arrived is left for the walk to read itself. */
  stop(): void {
    this.reader.stop();
    for (let directory = this.queue.first; directory !== undefined; directory = this.queue.first) {
      directory.ahead = "none";
      this.queue.remove(directory);
    }
  }

  private request(directory: Directory): void {
    directory.ahead = "requested";
    this.inFlight++;
    this.work++;
    this.reader.request(directory, directory.relativePrefix);
  }

  private sendRequests(isWaiting = false): void {
    const { width, leastWidth, readsBlock } = this.pace;
    // What is held lies mostly far ahead. As it piles up, only the very front of the queue is read.
    const narrowed = Math.max(leastWidth, width * (1 - this.held / PLENTY_HELD));
    let places = this.held < (isWaiting ? MAX_HELD : PLENTY_HELD) ? narrowed : 0;
    let directory = this.queue.first;
    for (
      ;
      directory !== undefined && places-- > 0 && this.inFlight < width;
      directory = directory.nextInQueue
    ) {
      if (directory.ahead === "wanted") this.request(directory);
    }
    this.reader.send();
    if (readsBlock !== this.staffedForBlocking && this.work > WORK_BEFORE_THREADS) this.staff();
  }

  private staff(): void {
    const { readsBlock, threads, micros } = this.pace;
    // The reader has one descriptor for the root.
    const levels = Math.max(1, Math.floor((this.setup.descriptors - 1) / (threads + 1)));
    this.staffedForBlocking = readsBlock;
    this.threadsRunning = this.reader.staff(threads, levels, micros);
  }

  private receive(directory: Directory, listing: Listing | undefined, blocked: boolean): void {
    this.inFlight--;
    if (directory.ahead === "dropped") {
      listing?.stats?.release();
      return;
    }
    directory.ahead = listing === undefined ? "none" : "received";
    if (listing !== undefined) {
      this.pace.observe(blocked, weightOf(listing));
      this.held += weightOf(listing);
      this.work += weightOf(listing);
      directory.listing = listing;
      this.setup.prepare(directory);
      this.queueSubdirectories(directory, directory);
    }
    this.queue.remove(directory);
  }

  /** Gives the last directory that it put in the queue, or else `after`. */
  private queueSubdirectories(directory: Directory, after: Directory | undefined): Directory | undefined {
    const { order, maxDepth } = this.setup.options;
    const { text, start, end, below } = directory.listing;
    // Level by level, the walk itself queues each directory long before it enters it.
    if (order === "breadth" || directory.depth + 1 >= maxDepth || below?.isWhole) return after;
    let last = after;
    let sibling: Directory | undefined;
    for (let position = start, index = 0; position < end; position = recordEnd(text, position), index++) {
      if (recordType(text, position) !== FileType.Directory) continue;
      const listing = below?.next();
      const child = this.approve(directory, position, index);
      if (child === undefined) continue;
      child.recordPosition = position;
      if (sibling === undefined) directory.firstChild = child;
      else sibling.nextSibling = child;
      sibling = child;
      if (listing === undefined) {
        child.ahead = "wanted";
        this.queue.insertAfter(last, child);
        last = child;
      } else {
        child.start(listing);
        last = this.queueSubdirectories(child, last);
      }
    }
    return last;
  }

  private approve(parent: Directory, position: number, index: number): Directory | undefined {
    const { scout } = this;
    const { rules, options } = this.setup;
    this.scoutFailed = false;
    scout.moveToRecord(parent, position, index);
    if (!rules.admits(scout) || scout.type !== FileType.Directory || !rules.enters(scout)) return undefined;
    if ((scout.depth >= options.minDepth && options.mightPrune?.(scout)) || this.scoutFailed)
      return undefined;
    const child = new Directory(parent.descriptors, parent, scout.localPath);
    rules.remember(child, scout);
    if (rules.stats !== "none" && parent.listing.stats === undefined) {
      child.stat = scout.stat()?.copy();
      if (child.stat === undefined) return undefined;
    }
    return isWithinReach(child) ? child : undefined;
  }
}

function weightOf(listing: Listing): number {
  return (listing.below?.total ?? listing.count) + DIRECTORY_WEIGHT;
}

function isWithinReach(directory: Directory): boolean {
  return directory.depth <= MAX_DEPTH && directory.prefix.length <= LONG_PATH;
}
