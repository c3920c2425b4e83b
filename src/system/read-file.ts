import { readSync } from "node:fs";
import type { Bytes } from "./bytes.ts";
import { SystemError } from "./errors.ts";
import { fromNodeError } from "./node-errors.ts";
import type { Files, Handle } from "./system.ts";

const CHUNK_SIZE = 4096;

/** A whole small file. One of more than `limit` bytes is the error EFBIG. */
export function readFile(files: Files, at: Handle, path: Bytes, follow: boolean, limit: number): Buffer {
  const descriptor = files.openFile(at, path, follow);
  try {
    let content = Buffer.allocUnsafe(CHUNK_SIZE);
    for (let length = 0; length <= limit; ) {
      if (length === content.length) content = Buffer.concat([content], 2 * length);
      const count = readSync(descriptor, content, length, content.length - length, null);
      if (count === 0) return content.subarray(0, length);
      length += count;
    }
    throw new SystemError("EFBIG", "read", `File is larger than the limit of ${limit} bytes`);
  } catch (error) {
    throw fromNodeError(error, "read");
  } finally {
    files.closeFile(descriptor);
  }
}
