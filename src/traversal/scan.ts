// The walk's side of a scanner: what it submits, and how it answers the scanner's questions. Those come in any
// order, long before the walk reaches their directories, so nothing here gives an entry or reports an error.
import { type Bytes, sliceBytes } from "../system/bytes.ts";
import { asSystemError } from "../system/errors.ts";
import { makeListing, makeRecord, NO_ENTRIES, recordEnd, recordType } from "../system/listing.ts";
import {
  MAX_SCAN_DEPTH,
  MAX_SCAN_PREFIX,
  type Prepared,
  type Question,
  type Scanner,
  type ScanSettings,
} from "../system/scanner.ts";
import { FileType, type Identity } from "../system/stat.ts";
import type { System } from "../system/system.ts";
import { Entry } from "./entry.ts";
import { largeDirectoriesBelow } from "./large-directory.ts";
import type { Rules } from "./rules.ts";
import { ScanStream } from "./scan-stream.ts";
import { ThreadCount } from "./thread-count.ts";
import type { TraversalOptions } from "./traversal-options.ts";
import { WalkedDirectory } from "./walked-directory.ts";

/** A read holds up the caller, and so perhaps an event loop. */
const READ_MICROS = 1000;
/** With an emitter there is no event loop to serve, and fewer, longer reads cost less. */
const EMITTING_READ_MICROS = 8000;

export interface ScanSetup {
  readonly system: System;
  readonly options: TraversalOptions;
  readonly rules: Rules;
  readonly settings: Omit<ScanSettings, "rootLength" | "largeDirectories">;
  /** Descriptors that the scanner may use. */
  readonly descriptors: number;
}

export function isWithinReach(directory: WalkedDirectory): boolean {
  return directory.depth < MAX_SCAN_DEPTH && directory.prefix.length <= MAX_SCAN_PREFIX;
}

function lineageOf(directory: WalkedDirectory): Identity[] {
  const lineage: Identity[] = [];
  for (let above = directory; above.identity !== undefined; above = above.parent as WalkedDirectory)
    lineage.push(above.identity);
  return lineage;
}

export class Scan {
  private readonly setup: ScanSetup;
  private readonly root: WalkedDirectory;
  private readonly scanner: Scanner;
  private readonly threadCount: ThreadCount;
  /** Those that the scanner has not finished. It reads the last one first. */
  private readonly streams: ScanStream[] = [];
  private readonly byTicket = new Map<number, WalkedDirectory>();
  /** The entry on which subdirectories are judged ahead of the walk. */
  private readonly candidate: Entry;
  private candidateFailed = false;
  private threadsWanted = 0;
  private threadsRunning = 0;

  /** Undefined where the back end cannot scan below this root. */
  static start(root: WalkedDirectory, setup: ScanSetup): Scan | undefined {
    try {
      const settings = {
        ...setup.settings,
        rootLength: root.rootLength,
        largeDirectories: largeDirectoriesBelow(root),
      };
      const scanner = setup.system.startScanner(root.descriptor(), settings);
      return scanner && new Scan(root, setup, scanner);
    } catch (error) {
      // The walk goes on alone, and meets the error where it matters.
      asSystemError(error);
      return undefined;
    }
  }

  private constructor(root: WalkedDirectory, setup: ScanSetup, scanner: Scanner) {
    const { options, system, descriptors } = setup;
    this.setup = setup;
    this.root = root;
    this.scanner = scanner;
    this.threadCount = new ThreadCount(options.threads, system.processorCount(), descriptors - 2);
    this.candidate = new Entry(root, options.follow, () => {
      this.candidateFailed = true;
    });
    // By default threads start after the first read, in which a small tree is finished.
    this.resize(options.threads === undefined ? 0 : this.threadCount.threads);
  }

  /** Has the rest of the directory's listing scanned. If that is not possible, the walk goes through it itself. */
  submit(directory: WalkedDirectory): void {
    const { prefix, depth } = directory;
    const prepared = this.prepared(directory);
    const lineage = this.setup.rules.statsDirectories ? lineageOf(directory) : [];
    const ticket =
      prepared && this.scanner.submit({ ...prepared, prefix, depth, lineage, listsPaths: false });
    if (ticket === undefined) return;
    this.open(directory, ticket);
    directory.position = directory.listing.end;
  }

  /** Has directories of one depth listed. Gives a stand-in whose stream has a record for each, by its path. */
  submitLevel(directories: readonly WalkedDirectory[]): WalkedDirectory | undefined {
    const { root } = this;
    const batch = new WalkedDirectory(root.descriptors, undefined, root.name, root.prefix);
    let records = "";
    for (const directory of directories) {
      const path = sliceBytes(directory.relativePrefix, 0, -1);
      batch.meetAhead(directory, path);
      records += makeRecord(FileType.Directory, path);
    }
    const ticket = this.scanner.submit({
      records: records as Bytes,
      approved: undefined,
      rules: [],
      prefix: root.prefix,
      depth: (directories[0] as WalkedDirectory).depth - 1,
      lineage: this.setup.rules.statsDirectories ? lineageOf(root) : [],
      listsPaths: true,
    });
    if (ticket === undefined) return undefined;
    this.open(batch, ticket);
    return batch;
  }

  /** Adds to the latest stream what is ready of it, which may be nothing. */
  read(): void {
    const { scanner, threadCount } = this;
    const stream = this.streams.at(-1) as ScanStream;
    if (stream.skippedDepth !== undefined) scanner.skip(stream.skippedDepth);
    // A read that blocks would hold up the caller, so this thread leaves those to the others.
    const helps = !threadCount.readsBlock || this.threadsRunning === 0;
    const isAtFullSpeed =
      this.setup.settings.output !== undefined && this.threadsWanted === threadCount.threads;
    const chunk = scanner.read(helps, isAtFullSpeed ? EMITTING_READ_MICROS : READ_MICROS);
    stream.append(chunk, scanner);
    threadCount.observe(chunk.tasks, chunk.blockedTasks);
    if (chunk.ends) this.streams.pop();
    else if (threadCount.threads !== this.threadsWanted) this.resize(threadCount.threads);
    for (let question = scanner.nextQuestion(); question !== undefined; question = scanner.nextQuestion())
      this.answer(question);
  }

  /** The walk is done with a directory, and with all that it met ahead below it. */
  forget(top: WalkedDirectory): void {
    if (top.ticket === 0 && top.metAhead === undefined) return;
    const pending = [top];
    for (let directory = pending.pop(); directory !== undefined; directory = pending.pop()) {
      if (this.byTicket.get(directory.ticket) === directory) this.byTicket.delete(directory.ticket);
      for (const below of directory.metAhead?.values() ?? []) pending.push(below);
      directory.ticket = 0;
      directory.metAhead = undefined;
    }
  }

  /** Stops, after reading every stream to its end. What the threads had not come to is in them as it was listed. */
  drain(): void {
    this.scanner.halt();
    while (this.streams.length > 0) this.read();
    this.stop();
  }

  stop(): void {
    this.scanner.stop();
  }

  private open(directory: WalkedDirectory, ticket: number): void {
    directory.stream = new ScanStream();
    directory.ticket = ticket;
    this.streams.push(directory.stream);
    this.byTicket.set(ticket, directory);
  }

  private resize(threads: number): void {
    this.threadsWanted = threads;
    // The scanner has one descriptor for the root.
    const each = Math.max(1, Math.floor((this.setup.descriptors - 1) / (threads + 1)));
    this.threadsRunning = this.scanner.resize(threads, each);
  }

  private answer({ ticket, anchor, path, records, count }: Question): void {
    const above = this.byTicket.get(anchor);
    if (above === undefined) {
      // The walk has skipped it, and will pass over these records.
      this.scanner.answer({ records, approved: undefined, rules: [] }, false);
      return;
    }
    const directory = this.directoryAt(above, sliceBytes(path, 0, -1));
    directory.ticket = ticket;
    this.byTicket.set(ticket, directory);
    directory.listing = makeListing(records, count, false);
    this.setup.rules.prepare(directory, this.setup.settings.sortsByName);
    const prepared = this.prepared(directory);
    const unfiltered = { records: directory.listing.text, approved: undefined, rules: [] };
    this.scanner.answer(prepared ?? unfiltered, prepared !== undefined);
    directory.listing = NO_ENTRIES;
    directory.descriptors.close(directory);
  }

  private directoryAt(anchor: WalkedDirectory, path: Bytes): WalkedDirectory {
    const known = anchor.metAhead?.get(path);
    if (known !== undefined) return known;
    let directory = anchor;
    for (const name of path.split("/") as Bytes[]) {
      const { entered } = directory;
      const below = entered?.name === name ? entered : directory.metAhead?.get(name);
      directory = below ?? directory.meetAhead(directory.subdirectory(name));
    }
    return directory;
  }

  /** Undefined if the scanner cannot apply the directory's rules. */
  private prepared(directory: WalkedDirectory): Prepared | undefined {
    const { exclusion, listing } = directory;
    const { asks, program } = this.setup.settings;
    const tables = program?.usesRules ? exclusion?.tables?.() : { rules: [] };
    if (tables === undefined) return undefined;
    const records = sliceBytes(listing.text, listing.start, listing.end);
    const approved = asks.subdirectories ? this.approve(directory, records) : undefined;
    return { records, approved, rules: tables.rules, paths: tables.paths };
  }

  private approve(parent: WalkedDirectory, records: Bytes): number[] {
    const approved: number[] = [];
    for (let position = 0; position < records.length; position = recordEnd(records, position)) {
      if (recordType(records, position) !== FileType.Directory) continue;
      this.candidate.moveToRecord(parent, records, position);
      if (this.approveCandidate(parent)) approved.push(position);
    }
    return approved;
  }

  /** Whether the walk is sure to enter it. Where anything fails, the walk meets that again in its turn. */
  private approveCandidate(parent: WalkedDirectory): boolean {
    const { candidate } = this;
    const { rules, options, system } = this.setup;
    this.candidateFailed = false;
    if (!rules.admits(candidate, parent.exclusion) || candidate.type !== FileType.Directory) return false;
    if (!rules.enters(candidate, parent.exclusion)) return false;
    if (candidate.depth >= options.minDepth && options.mightPrune?.(candidate)) return false;
    // Reading it will change its access time. A scanner that runs filters takes the metadata first by itself.
    const stat = rules.stats !== "none" && !system.runsFilters ? candidate.stat()?.copy() : undefined;
    if (this.candidateFailed) return false;
    const directory = parent.meetAhead(parent.subdirectory(candidate.localPath));
    rules.remember(directory, candidate);
    directory.stat = stat;
    directory.isApproved = true;
    return true;
  }
}
