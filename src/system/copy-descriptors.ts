// What `node:fs` does well on an open descriptor, for both back ends.

import { fsync, writeSync } from "node:fs";
import { readSome } from "./descriptor-io.ts";
import { fromNodeError, withSystemErrors } from "./node-errors.ts";

/** Fills `buffer`, or as much of it as the file has, and gives that part. */
export function readAt(file: number, buffer: Buffer, offset: number): Buffer {
  let length = 0;
  for (let size = -1; size !== 0 && length < buffer.length; length += size) {
    size = readSome(file, buffer, length, offset + length);
  }
  return buffer.subarray(0, length);
}

export function writeAt(file: number, bytes: Buffer, offset: number): void {
  for (let done = 0; done < bytes.length; ) {
    done += withSystemErrors("write", () => writeSync(file, bytes, done, bytes.length - done, offset + done));
  }
}

/** Waits for the disk off the main thread, since that can take seconds. */
export function flush(descriptor: number): Promise<void> {
  return new Promise((resolve, reject) => {
    fsync(descriptor, (error) => (error ? reject(fromNodeError(error, "fsync")) : resolve()));
  });
}
