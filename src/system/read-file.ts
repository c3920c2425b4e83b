import { readSome } from "./descriptor-io.ts";
import { SystemError } from "./errors.ts";

const CHUNK_SIZE = 4096;

/** Reads to the end. More than `limit` bytes is the error EFBIG. */
export function readAll(descriptor: number, limit: number): Buffer {
  let content = Buffer.allocUnsafe(CHUNK_SIZE);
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
