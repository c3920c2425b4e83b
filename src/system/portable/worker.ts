// A worker thread that the main thread sleeps on, since it never returns to its event loop.
import type { MessagePort, ResourceLimits, Worker } from "node:worker_threads";

/** The worker finds this in its `workerData`. */
export interface WorkerLink {
  readonly port: MessagePort;
  /** Counts the worker's messages, so that the other side can sleep on it. Its first means "ready". */
  readonly posted: Int32Array;
}

export interface StartedWorker extends WorkerLink {
  readonly worker: Worker;
}

export function threads(): typeof import("node:worker_threads") {
  return require("node:worker_threads");
}

/** It throws, or gives a worker that may still fail to start, and then never posts. */
export function startWorker(source: string, resourceLimits?: ResourceLimits): StartedWorker {
  const { MessageChannel, Worker } = threads();
  const { port1, port2 } = new MessageChannel();
  const posted = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(source, {
    eval: true,
    workerData: { port: port2, posted } satisfies WorkerLink,
    transferList: [port2],
    execArgv: [],
    resourceLimits,
    // Otherwise Node opens our own streams to pass these on, and leaves them non-blocking.
    stdout: true,
    stderr: true,
  });
  worker.on("error", () => {}).unref();
  return { port: port1, posted, worker };
}

export function stopWorker({ port, worker }: StartedWorker): void {
  port.close();
  void worker.terminate();
}
