// Reading, writing and closing open descriptors, with the retries that `node:fs` leaves to its caller.
import { closeSync, fsync, readSync, writeSync } from "node:fs";
import { SystemError } from "./errors.ts";
import { fromNodeError, withSystemErrors } from "./node-errors.ts";

/** Node cannot wait for a non-blocking descriptor without its event loop, so we ask again this often. */
const RETRY_MILLIS = 5;

/** Linux's flag, which Node has no constant for. It opens a directory that may be entered but not listed. */
export const O_PATH = 0o10000000;

export function sleep(millis: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, millis);
}

/** One read into the rest of `buffer`, which waits as a blocking one would. It gives 0 only at the end. */
export function readSome(
  descriptor: number,
  buffer: Uint8Array,
  offset = 0,
  position: number | null = null,
): number {
  for (;;) {
    try {
      return readSync(descriptor, buffer, offset, buffer.length - offset, position);
    } catch (thrown) {
      const error = fromNodeError(thrown, "read");
      // Windows reports the end of a pipe as an error.
      if (error.code === "EOF") return 0;
      if (error.code === "EAGAIN") sleep(RETRY_MILLIS);
      else if (error.code !== "EINTR") throw error;
    }
  }
}

/** Ignores a failure, so use it only where no written data can be lost. */
export function closeQuietly(descriptor: number): void {
  try {
    closeSync(descriptor);
  } catch (error) {
    fromNodeError(error, "close");
  }
}

/** Waits for one byte of stdin. Undefined at its end. */
export function readInputByte(): number | undefined {
  const byte = new Uint8Array(1);
  return readSome(0, byte) === 0 ? undefined : byte[0];
}

const CHUNK_SIZE = 4096;

/** Reads to the end. More than `limit` bytes is the error EFBIG. */
export function readAll(descriptor: number, limit: number, expectedSize = 0): Buffer {
  let content = Buffer.allocUnsafe(Math.max(CHUNK_SIZE, expectedSize + 1));
  for (let length = 0; length <= limit; ) {
    if (length === content.length) content = Buffer.concat([content], 2 * length);
    const count = readSome(descriptor, content, length);
    if (count === 0) return content.subarray(0, length);
    length += count;
  }
  throw tooLarge(limit);
}

export function tooLarge(limit: number): SystemError {
  return new SystemError("EFBIG", "read", `File is larger than the limit of ${limit} bytes`);
}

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

const consoles: import("node:tty").WriteStream[] = [];

/**
 * A Windows console reads plain writes in its own code page. A terminal stream gives it Unicode instead, before
 * `write` returns, and turns on escape sequences. Gives the failure, if there is one.
 */
export function writeToConsole(descriptor: number, data: Uint8Array): SystemError | undefined {
  const { WriteStream } = require("node:tty") as typeof import("node:tty");
  consoles[descriptor] ??= new WriteStream(descriptor).on("error", () => {});
  const stream = consoles[descriptor];
  stream.write(data);
  return stream.errored ? fromNodeError(stream.errored, "write") : undefined;
}

/** Waits for the disk off the main thread, since that can take seconds. */
export function flush(descriptor: number): Promise<void> {
  return new Promise((resolve, reject) => {
    fsync(descriptor, (error) => (error ? reject(fromNodeError(error, "fsync")) : resolve()));
  });
}
