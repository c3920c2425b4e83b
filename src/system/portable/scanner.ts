// The scanner without the addon. It runs no filter and fetches no metadata: one worker thread shares the listing of
// directories with the walk's own thread, and every entry is kept.

import { opendirSync } from "node:fs";
import { type Bytes, sliceBytes } from "../bytes.ts";
import { HEADER_LENGTH, makeRecord, recordEnd, recordType } from "../listing.ts";
import { ON_MACOS, ON_WINDOWS } from "../platform.ts";
import {
  type Chunk,
  MAX_SCAN_DEPTH,
  MAX_SCAN_PREFIX,
  Mark,
  type Prepared,
  type Question,
  type Scanner,
  type ScanSettings,
  type Submission,
} from "../scanner.ts";
import { FileType } from "../stat.ts";
import { ListingWorker } from "./listing-worker.ts";
import { type Batch, readBatch } from "./read-batch.ts";
import { readPart, STREAM_OPTIONS } from "./read-part.ts";

/** A worker takes as long to start as this many directories take to read. */
const DIRECTORIES_BEFORE_WORKER = 1000;
const BATCH_SIZE = 10;
/** Bytes of records that are read but not yet in the stream, past which the worker is given nothing. */
const MOST_HELD = 256 * 1024;
const DIRECTORY_WEIGHT = 64;
/** The worker is given more only between chunks, so they are short. */
const CHUNK_LENGTH = 2048;
const DIRECTORIES_FOR_CHUNK = 24;

const LEAVE = makeRecord(Mark.Leave, "");
const END = makeRecord(Mark.End, "");

class ScannedDirectory {
  readonly parent: ScannedDirectory | undefined;
  /** From the working directory, with a slash at its end. */
  readonly path: string;
  readonly depth: number;
  /** Of its record in the parent's. */
  readonly start: number;
  state: "waiting" | "reading" | "asking" | "listed" | "given up" = "waiting";
  records = "" as Bytes;
  count = 0;
  ticket = 0;
  mark: number = Mark.Visit;
  /** The next subdirectory to be entered, and how far the stream has come through the records. */
  child: ScannedDirectory | undefined = undefined;
  sibling: ScannedDirectory | undefined = undefined;
  position = 0;
  /** Its neighbours among the directories that are not yet listed, in the walk's order. */
  previous: ScannedDirectory = this;
  next: ScannedDirectory = this;

  constructor(parent: ScannedDirectory | undefined, path: string, depth: number, start: number) {
    this.parent = parent;
    this.path = path;
    this.depth = depth;
    this.start = start;
  }

  queueAfter(previous: ScannedDirectory): void {
    this.previous = previous;
    this.next = previous.next;
    previous.next = this.next.previous = this;
  }

  unqueue(): void {
    this.previous.next = this.next;
    this.next.previous = this.previous;
    this.previous = this.next = this;
  }
}

export class PortableScanner implements Scanner {
  private readonly root: Bytes;
  private readonly settings: ScanSettings;
  /** The head of a ring. */
  private readonly queue = new ScannedDirectory(undefined, "", 0, 0);
  /** Where the stream of each unfinished submission stands. */
  private readonly cursors: ScannedDirectory[] = [];
  private readonly questions: ScannedDirectory[] = [];
  private worker: ListingWorker<ScannedDirectory> | undefined = undefined;
  private mayStartWorker = false;
  private isHalted = false;
  private lastTicket = 0;
  private found = 0;
  private held = 0;

  /** `root` is empty or ends in a slash. */
  constructor(root: Bytes, settings: ScanSettings) {
    this.root = root;
    this.settings = settings;
  }

  submit({ prefix, depth, records, approved, listsPaths }: Submission): number {
    const directory = new ScannedDirectory(
      undefined,
      this.root + prefix.slice(this.settings.rootLength),
      depth,
      0,
    );
    directory.ticket = ++this.lastTicket;
    directory.queueAfter(this.queue);
    this.held += records.length + DIRECTORY_WEIGHT;
    this.settle(directory, records, approved, listsPaths);
    this.cursors.push(directory);
    return directory.ticket;
  }

  read(): Chunk {
    this.exchangeWithWorker();
    const open = this.cursors.length;
    let text = this.advance();
    for (let left = DIRECTORIES_FOR_CHUNK; left > 0 && text.length < CHUNK_LENGTH; left--) {
      if (this.cursors.length < open || this.questions.length > 0) break;
      if (!this.listNext(text === "")) break;
      this.exchangeWithWorker();
      text += this.advance();
    }
    return { text: text as Bytes, statCount: 0, ends: this.cursors.length < open, tasks: 0, blockedTasks: 0 };
  }

  copyStats(): void {}

  nextQuestion(): Question | undefined {
    const directory = this.questions.at(-1);
    if (directory === undefined) return undefined;
    let anchor = directory.parent as ScannedDirectory;
    while (anchor.ticket === 0) anchor = anchor.parent as ScannedDirectory;
    const { ticket, records, count } = directory;
    return {
      ticket,
      anchor: anchor.ticket,
      path: directory.path.slice(anchor.path.length) as Bytes,
      records,
      count,
    };
  }

  answer({ records, approved }: Prepared, filters: boolean): void {
    this.settle(this.questions.pop() as ScannedDirectory, records, filters ? approved : [], false);
  }

  skip(depth: number): void {
    for (let open = this.cursors.at(-1); open !== undefined && open.depth >= depth; open = open.parent) {
      const pending = open.child ? [open.child] : [];
      for (let directory = pending.pop(); directory !== undefined; directory = pending.pop()) {
        if (directory.state === "listed") this.held -= directory.records.length + DIRECTORY_WEIGHT;
        this.giveUp(directory);
        for (const next of [directory.child, directory.sibling]) if (next) pending.push(next);
      }
      open.child = undefined;
      open.position = open.records.length;
    }
  }

  resize(threads: number): number {
    this.mayStartWorker = threads > 0 && !this.isHalted;
    // The worker cannot take over from the walk's own thread.
    return 0;
  }

  halt(): void {
    this.isHalted = true;
    this.stop();
  }

  stop(): void {
    this.mayStartWorker = false;
    for (const directory of this.worker?.stop() ?? [])
      if (directory.state === "reading") directory.state = "waiting";
    this.worker = undefined;
  }

  /** The stream from where it stands, up to a directory that is not yet listed. */
  private advance(): string {
    let directory = this.cursors.pop() as ScannedDirectory;
    let text = "";
    while (text.length < CHUNK_LENGTH) {
      const { child, records, position } = directory;
      if (child === undefined) {
        this.held -= records.length + DIRECTORY_WEIGHT;
        if (directory.parent === undefined) return text + records.slice(position) + END;
        text += records.slice(position) + LEAVE;
        directory = directory.parent;
      } else if (child.state === "listed") {
        directory.position = recordEnd(records, child.start);
        const header = String.fromCharCode((child.mark << 4) | (records.charCodeAt(child.start) & 15));
        text +=
          records.slice(position, child.start) + header + records.slice(child.start + 1, directory.position);
        directory.child = child.sibling;
        directory = child;
      } else if (child.state === "given up" || this.isHalted) {
        directory.child = child.sibling;
      } else {
        text += records.slice(position, child.start);
        directory.position = child.start;
        break;
      }
    }
    this.cursors.push(directory);
    return text;
  }

  /** Lists the first directory that waits. If none should be, it may wait for the worker. False if it did neither. */
  private listNext(mayWait: boolean): boolean {
    const first = this.queue.next;
    const directory =
      first.state === "waiting" || this.held < 4 * MOST_HELD ? this.waitingFrom(first) : undefined;
    if (directory !== undefined && directory !== this.queue) {
      directory.state = "reading";
      this.receive([directory], readBatch(opendirSync, STREAM_OPTIONS, readPart, [directory.path]));
      return true;
    }
    if (mayWait && this.worker?.wait() === false) this.stop();
    return false;
  }

  private waitingFrom(first: ScannedDirectory): ScannedDirectory {
    let directory = first;
    while (directory !== this.queue && directory.state !== "waiting") directory = directory.next;
    return directory;
  }

  private exchangeWithWorker(): void {
    if (this.worker === undefined) {
      if (!this.mayStartWorker || this.found < DIRECTORIES_BEFORE_WORKER) return;
      this.worker = ListingWorker.start();
      this.mayStartWorker = this.worker !== undefined;
    }
    const { worker, queue } = this;
    for (let done = worker?.receive(); done !== undefined; done = worker?.receive())
      this.receive(done.requests, done.batch);
    while (worker?.hasRoom && this.held < MOST_HELD) {
      // The walk wants the first ones soonest, so it lists those itself.
      const waiting: ScannedDirectory[] = [];
      let next = this.waitingFrom(queue.next);
      for (; next !== queue && waiting.length < 2 * BATCH_SIZE; next = this.waitingFrom(next.next))
        waiting.push(next);
      if (waiting.length <= BATCH_SIZE >> 1) return;
      const batch = waiting.slice(waiting.length >> 1);
      for (const directory of batch) directory.state = "reading";
      worker.send(batch);
    }
  }

  private receive(directories: readonly ScannedDirectory[], { text, sizes }: Batch): void {
    for (let index = 0, start = 0; index < directories.length; index++) {
      const directory = directories[index] as ScannedDirectory;
      const records = sliceBytes(text as Bytes, start, start + (sizes[2 * index + 1] as number));
      start += records.length;
      directory.count = sizes[2 * index] as number;
      if (directory.count < 0 || directory.state !== "reading") {
        this.giveUp(directory);
        continue;
      }
      this.held += records.length + DIRECTORY_WEIGHT;
      if (this.needsQuestion(records)) {
        directory.state = "asking";
        directory.records = records;
        directory.ticket = ++this.lastTicket;
        this.questions.push(directory);
      } else this.settle(directory, records, undefined, false);
    }
  }

  private needsQuestion(records: Bytes): boolean {
    const { markers, subdirectories, entries } = this.settings.asks;
    if (entries || !(subdirectories || markers.length > 0)) return entries && records !== "";
    for (let at = 0; at < records.length; at = recordEnd(records, at))
      if (subdirectories && recordType(records, at) === FileType.Directory) return true;
    // This may take part of a name for one, which only costs a question.
    if (!ON_MACOS && !ON_WINDOWS) return markers.some((name) => records.includes(name));
    const folded = records.toLowerCase();
    return markers.some((name) => folded.includes(name.toLowerCase()));
  }

  /** Takes the directory's records as final, and queues the subdirectories to be entered in its place. */
  private settle(
    directory: ScannedDirectory,
    records: Bytes,
    approved: Prepared["approved"],
    listsPaths: boolean,
  ): void {
    const depth = directory.depth + 1;
    const descends = depth < MAX_SCAN_DEPTH && (listsPaths || depth < this.settings.maxDepth);
    let last = directory;
    for (let at = 0, index = 0; descends && at < records.length; at = recordEnd(records, at)) {
      if (approved === undefined ? recordType(records, at) !== FileType.Directory : approved[index] !== at)
        continue;
      index++;
      const path = `${directory.path}${records.slice(at + HEADER_LENGTH, recordEnd(records, at))}/`;
      if (path.length > MAX_SCAN_PREFIX) continue;
      const child = new ScannedDirectory(directory, path, depth, at);
      if (listsPaths) child.mark = Mark.Enter;
      if (last === directory) directory.child = child;
      else last.sibling = child;
      child.queueAfter(last);
      last = child;
      this.found++;
    }
    directory.records = records;
    directory.state = "listed";
    directory.unqueue();
  }

  /** Its record stays as it was listed, so the walk reads it itself. */
  private giveUp(directory: ScannedDirectory): void {
    directory.state = "given up";
    directory.unqueue();
  }
}
