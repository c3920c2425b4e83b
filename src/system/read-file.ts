import { readSync } from "node:fs";
import { SystemError } from "./errors.ts";

const CHUNK_SIZE = 4096;

/** Reads to the end. More than `limit` bytes is the error EFBIG. */
export function readAll(descriptor: number, limit: number): Buffer {
  let content = Buffer.allocUnsafe(CHUNK_SIZE);
  for (let length = 0; length <= limit; ) {
    if (length === content.length) content = Buffer.concat([content], 2 * length);
    const count = readSync(descriptor, content, length, content.length - length, null);
    if (count === 0) return content.subarray(0, length);
    length += count;
  }
  throw new SystemError("EFBIG", "read", `File is larger than the limit of ${limit} bytes`);
}
