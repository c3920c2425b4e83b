// What `node:fs` leaves to its caller on an open descriptor.
import { closeSync, readSync } from "node:fs";
import { fromNodeError } from "./node-errors.ts";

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

/** For a descriptor with no data of ours to lose. It is closed even if the call fails. */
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
