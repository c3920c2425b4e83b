import { fstatSync, readSync } from "node:fs";
import type { Bytes } from "../../system/bytes.ts";
import { SystemError } from "../../system/errors.ts";
import { withSystemErrors } from "../../system/node-errors.ts";
import type { Files, Handle } from "../../system/system.ts";

/** Keeps a file open while `use` runs. If a FIFO or a device has replaced it, this throws without reading. */
export function withRegularFile<Result>(
  files: Files,
  at: Handle,
  path: Bytes,
  follow: boolean,
  use: (descriptor: number) => Result,
): Result {
  const descriptor = files.openFile(at, path, follow);
  try {
    if (withSystemErrors("stat", () => fstatSync(descriptor).isFile())) return use(descriptor);
    throw new SystemError("ESTALE", "open", "It was replaced during the search");
  } finally {
    files.closeFile(descriptor);
  }
}

/** One read. Unlike `readSome` it never waits, since a file such as /proc/kmsg may never have more. */
export function readChunk(descriptor: number, buffer: Buffer, offset: number): number {
  return withSystemErrors("read", () => readSync(descriptor, buffer, offset, buffer.length - offset, null));
}

/** Fills `buffer`, or as much of it as the file has left, and gives that part. */
export function readFull(descriptor: number, buffer: Buffer): Buffer {
  let length = 0;
  for (let count = -1; count !== 0 && length < buffer.length; length += count)
    count = readChunk(descriptor, buffer, length);
  return buffer.subarray(0, length);
}
