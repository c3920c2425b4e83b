// Reading ahead without the addon: one worker thread shares the directories with the walk's own thread.
// It fetches no stats.

import { opendirSync } from "node:fs";
import type { Bytes } from "../bytes.ts";
import { makeListing } from "../listing.ts";
import type { DirectoryReader, ReaderOptions } from "../system.ts";
import { type Batch, readBatch, serveBatches } from "./read-batch.ts";
import { readPart, STREAM_OPTIONS } from "./read-part.ts";
import { type StartedWorker, startWorker, stopWorker, threads } from "./worker.ts";

/** A worker takes as long to start as this many directories take to read. */
const DIRECTORIES_BEFORE_WORKER = 1000;
const BATCH_SIZE = 10;
/** The worker has its next batch in hand when it ends one. */
const BATCHES_AT_WORKER = 2;
/** Only the event loop hears that a worker has died. One that is silent for this long is done without. */
const PATIENCE_MILLIS = 2000;

interface Request<Ticket> {
  readonly ticket: Ticket;
  readonly path: string;
}

/** A worker that fails to start never says that it is ready, and so is given nothing. */
function startReading(): StartedWorker | undefined {
  const source = `(${serveBatches})(require, ${JSON.stringify(STREAM_OPTIONS)}, ${readBatch}, ${readPart})`;
  try {
    return startWorker(source, { maxYoungGenerationSizeMb: 1, maxOldGenerationSizeMb: 16 });
  } catch {
    return undefined;
  }
}

export class PortableReader<Ticket> implements DirectoryReader<Ticket> {
  private readonly root: Bytes;
  private readonly options: ReaderOptions<Ticket>;
  private readonly waiting: Request<Ticket>[] = [];
  private readonly atWorker: Request<Ticket>[][] = [];
  private link: StartedWorker | undefined;
  private mayStartWorker = false;
  private requested = 0;
  private waitedMillis = 0;

  /** `root` is empty or ends in a slash. */
  constructor(root: Bytes, options: ReaderOptions<Ticket>) {
    this.root = root;
    this.options = options;
  }

  request(ticket: Ticket, path: Bytes): void {
    this.waiting.push({ ticket, path: this.root + path });
    if (++this.requested === DIRECTORIES_BEFORE_WORKER && this.mayStartWorker) this.link = startReading();
  }

  send(): void {
    const { link, waiting, atWorker } = this;
    if (link === undefined || Atomics.load(link.posted, 0) === 0) return;
    // The walk wants the first ones soonest, so it reads those itself.
    while (atWorker.length < BATCHES_AT_WORKER && waiting.length > BATCH_SIZE) {
      const batch = waiting.splice(-BATCH_SIZE);
      atWorker.push(batch);
      link.port.postMessage(batch.map(({ path }) => path));
    }
  }

  staff(count: number): number {
    this.mayStartWorker = count > 0;
    // None that could take over from the walk's own thread.
    return 0;
  }

  collect(help: number, waitMillis: number): void {
    const seen = this.link === undefined ? 0 : Atomics.load(this.link.posted, 0);
    if (this.receiveFromWorker()) return;
    const batch = this.waiting.splice(0, Math.min(help, BATCH_SIZE >> 1));
    if (batch.length > 0) {
      const paths = batch.map(({ path }) => path);
      this.deliver(batch, readBatch(opendirSync, STREAM_OPTIONS, readPart, paths));
    } else if (this.link !== undefined && waitMillis > 0) {
      Atomics.wait(this.link.posted, 0, seen, waitMillis);
      this.waitedMillis += waitMillis;
    }
    if (!this.receiveFromWorker() && this.waitedMillis > PATIENCE_MILLIS) {
      this.stop();
      this.waiting.unshift(...this.atWorker.splice(0).flat());
    }
  }

  stop(): void {
    if (this.link) stopWorker(this.link);
    this.link = undefined;
  }

  private receiveFromWorker(): boolean {
    if (this.link === undefined || this.atWorker.length === 0) return false;
    const received = threads().receiveMessageOnPort(this.link.port);
    if (received === undefined) return false;
    this.waitedMillis = 0;
    this.deliver(this.atWorker.shift() as Request<Ticket>[], received.message);
    return true;
  }

  private deliver(requests: readonly Request<Ticket>[], { text, sizes }: Batch): void {
    let start = 0;
    requests.forEach(({ ticket }, index) => {
      const count = sizes[2 * index] as number;
      const end = start + (sizes[2 * index + 1] as number);
      const listing = { ...makeListing(text as Bytes, count, false), start, end };
      this.options.receive(ticket, count < 0 ? undefined : listing, false);
      start = end;
    });
  }
}
