import type { Readable } from "node:stream";
import { closeWhenDropped } from "../library/open-walks.ts";
import { nextSlice, sliceIsOver } from "../library/time-slices.ts";
import type { GlobRun } from "./run.ts";

/** The search goes on only while the stream is read. */
export function streamOf(run: GlobRun): Readable {
  const { Readable } = require("node:stream") as typeof import("node:stream");

  async function fill(stream: Readable): Promise<void> {
    let hasMore = true;
    while (hasMore && run.results.length === 0) {
      await (sliceIsOver() ? nextSlice() : undefined);
      if (stream.destroyed) return;
      hasMore = run.step();
    }
    for (const result of run.results.splice(0)) stream.push(result);
    if (!hasMore) stream.push(null);
  }

  const stream = new Readable({
    objectMode: true,
    read() {
      fill(this).catch((error) => this.destroy(error));
    },
    destroy(error, done) {
      run.close();
      done(error);
    },
  });
  closeWhenDropped(stream, run);
  return stream;
}
