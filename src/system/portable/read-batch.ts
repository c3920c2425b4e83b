// These run on a worker thread too, from their source text, so they may use nothing from outside themselves.

import type { Dir, OpenDirOptions, opendirSync } from "node:fs";
import type { readPart } from "./read-part.ts";
import type { WorkerLink } from "./worker.ts";

/** The directories' records joined, and for each directory its record count (-1 if it was not read) and length. */
export interface Batch {
  readonly text: string;
  readonly sizes: readonly number[];
}

export function readBatch(
  open: typeof opendirSync,
  options: OpenDirOptions,
  read: typeof readPart,
  paths: readonly string[],
): Batch {
  const LARGEST_DIRECTORY = 4000;
  let text = "";
  const sizes: number[] = [];
  for (const path of paths) {
    let stream: Dir | undefined;
    try {
      const exact = /[\x80-\xff]/.test(path) ? Buffer.from(path, "latin1") : path;
      stream = open(exact, options);
      const part = read(stream, LARGEST_DIRECTORY);
      if (part.more) sizes.push(-1, 0);
      else sizes.push(part.count, part.text.length);
      if (!part.more) text += part.text;
    } catch {
      // The walk reads this directory again, and reports what is wrong.
      sizes.push(-1, 0);
    }
    stream?.closeSync();
  }
  return { text, sizes };
}

export function serveBatches(
  load: NodeJS.Require,
  options: OpenDirOptions,
  batch: typeof readBatch,
  read: typeof readPart,
): void {
  const { port, posted } = load("node:worker_threads").workerData as WorkerLink;
  const announce = (): void => {
    Atomics.add(posted, 0, 1);
    Atomics.notify(posted, 0);
  };
  port.on("message", (paths: string[]) => {
    port.postMessage(batch(load("node:fs").opendirSync, options, read, paths));
    announce();
  });
  announce();
}
