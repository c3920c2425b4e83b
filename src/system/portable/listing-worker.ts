// A worker thread that lists batches of directories, in the order in which it is given them.
import { type Batch, readBatch, serveBatches } from "./read-batch.ts";
import { readPart, STREAM_OPTIONS } from "./read-part.ts";
import { type StartedWorker, startWorker, stopWorker, threads } from "./worker.ts";

/** It has its next batch in hand when it ends one. */
const MOST_BATCHES = 2;
const WAIT_MILLIS = 1;
/** Only the event loop hears that a worker has died. One that is silent for this long is done without. */
const PATIENCE_MILLIS = 2000;

export class ListingWorker<Request extends { readonly path: string }> {
  private readonly link: StartedWorker;
  private readonly batches: Request[][] = [];
  /** The worker's first message only says that it is ready. */
  private messagesSeen = 1;
  private waitedMillis = 0;

  /** A worker that fails to start never says that it is ready, and so is given nothing. */
  static start<Request extends { readonly path: string }>(): ListingWorker<Request> | undefined {
    const source = `(${serveBatches})(require, ${JSON.stringify(STREAM_OPTIONS)}, ${readBatch}, ${readPart})`;
    try {
      return new ListingWorker(
        startWorker(source, { maxYoungGenerationSizeMb: 1, maxOldGenerationSizeMb: 16 }),
      );
    } catch {
      return undefined;
    }
  }

  private constructor(link: StartedWorker) {
    this.link = link;
  }

  get hasRoom(): boolean {
    return this.batches.length < MOST_BATCHES && Atomics.load(this.link.posted, 0) > 0;
  }

  send(requests: Request[]): void {
    this.batches.push(requests);
    this.link.port.postMessage(requests.map(({ path }) => path));
  }

  receive(): { requests: Request[]; batch: Batch } | undefined {
    if (Atomics.load(this.link.posted, 0) <= this.messagesSeen) return undefined;
    const received = threads().receiveMessageOnPort(this.link.port);
    if (received === undefined) return undefined;
    this.messagesSeen++;
    this.waitedMillis = 0;
    return { requests: this.batches.shift() as Request[], batch: received.message };
  }

  /** Waits a moment for a batch. False once the worker seems dead. */
  wait(): boolean {
    Atomics.wait(this.link.posted, 0, this.messagesSeen, WAIT_MILLIS);
    this.waitedMillis += WAIT_MILLIS;
    return this.waitedMillis <= PATIENCE_MILLIS;
  }

  /** Gives the requests that it has not answered. */
  stop(): Request[] {
    stopWorker(this.link);
    return this.batches.flat();
  }
}
