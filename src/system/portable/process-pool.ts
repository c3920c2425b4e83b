// Children side by side without the addon: a worker thread runs them, and we sleep on its messages.

import { asSystemError, SystemError, unsupported } from "../errors.ts";
import { fromNodeError } from "../node-errors.ts";
import type { ChildListener, ChildPool, Outcome, OutputStream, Words } from "../processes.ts";
import { exitOf } from "./process-text.ts";
import { type Launch, type News, type Request, serveChildren } from "./process-worker.ts";
import { type StartedWorker, startWorker, stopWorker, threads } from "./worker.ts";

/** Node reports a worker's failure to start only to the event loop, which we block, so a timeout detects it. */
const START_MILLISECONDS = 10_000;

type Prepare = (words: Words) => Launch;

function startServing(): StartedWorker {
  try {
    process.cwd();
  } catch {
    // A worker reads the working directory as it starts, and dies if that has been removed.
    throw unsupported("spawn", "running commands side by side in a removed working folder");
  }
  try {
    const link = startWorker(`(${serveChildren})(require, process)`);
    if (Atomics.wait(link.posted, 0, 0, START_MILLISECONDS) !== "timed-out") return link;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_WORKER_INIT_FAILED") throw error;
  }
  throw new SystemError("ERR_WORKER_INIT_FAILED", "spawn", "Cannot start a thread to run commands");
}

export class PortablePool implements ChildPool {
  readonly #prepare: Prepare;
  readonly #listeners = new Map<number, ChildListener>();
  #link: StartedWorker | undefined;
  #broken: SystemError | undefined;
  #nextId = 0;
  #paused: { readonly id: number; readonly stream: OutputStream }[] = [];
  #refused: { readonly id: number; readonly error: SystemError }[] = [];

  constructor(prepare: Prepare) {
    this.#prepare = prepare;
  }

  start(words: Words, input: Uint8Array | undefined, listener: ChildListener): void {
    const id = this.#nextId++;
    this.#listeners.set(id, listener);
    try {
      this.#send({ kind: "start", id, input, ...this.#prepare(words) });
    } catch (error) {
      this.#refused.push({ id, error: asSystemError(error) });
    }
  }

  advance(patience: "wait" | "now"): void {
    const refused = this.#refused.splice(0);
    for (const { id, error } of refused) this.#end(id, { kind: "failed", error });
    if (this.#link === undefined) return;
    const { port, posted } = this.#link;
    this.#paused = this.#paused.filter(({ id, stream }) => {
      if (!this.#listeners.get(id)?.wantsOutput()) return true;
      this.#send({ kind: "resume", id, stream });
      return false;
    });
    for (let mayReturn = patience === "now" || refused.length > 0; ; ) {
      const seen = Atomics.load(posted, 0);
      const received = threads().receiveMessageOnPort(port);
      if (received !== undefined) {
        this.#hear(received.message as News);
        mayReturn = true;
      } else if (mayReturn) return;
      else Atomics.wait(posted, 0, seen);
    }
  }

  close(): void {
    if (this.#link) stopWorker(this.#link);
    this.#link = undefined;
  }

  #send(request: Request): void {
    if (this.#broken) throw this.#broken;
    try {
      this.#link ??= startServing();
    } catch (error) {
      this.#broken = asSystemError(error);
      throw error;
    }
    this.#link.port.postMessage(request);
  }

  #hear(news: News): void {
    switch (news.kind) {
      case "ready":
        break;
      case "crashed":
        throw new SystemError("EIO", "spawn", `The thread that runs commands failed: ${news.message}`);
      case "output": {
        const { id, stream, data } = news;
        this.#paused.push({ id, stream });
        this.#listeners.get(id)?.output(stream, Buffer.from(data.buffer, data.byteOffset, data.length));
        break;
      }
      case "failed":
        this.#end(news.id, { kind: "failed", error: fromNodeError(news, "spawn") });
        break;
      case "ended":
        this.#end(news.id, exitOf(news.status, news.signal));
        break;
    }
  }

  #end(id: number, outcome: Outcome): void {
    const listener = this.#listeners.get(id);
    this.#listeners.delete(id);
    listener?.ended(outcome);
  }
}
