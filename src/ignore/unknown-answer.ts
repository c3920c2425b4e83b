import type { Bytes } from "../system/bytes.ts";
import { SystemError } from "../system/errors.ts";

/**
 * Why it is unknown whether something is ignored. Code that reads files throws it. It is then kept
 * in place of what was to be read, and reported only if an answer depends on it.
 */
export class UnknownAnswer extends Error {
  override name = "UnknownAnswer";
  /** The file that is at fault. */
  readonly path: Bytes;
  readonly reason: SystemError;

  /** A string says what is wrong with the file's content. */
  constructor(path: Bytes, reason: SystemError | string) {
    super(typeof reason === "string" ? reason : reason.message);
    this.path = path;
    this.reason = typeof reason === "string" ? new SystemError("EINVAL", "parse", reason) : reason;
  }
}

/** Gives the UnknownAnswer that `read` throws as a value. */
export function orUnknown<Result>(read: () => Result): Result | UnknownAnswer {
  try {
    return read();
  } catch (error) {
    if (error instanceof UnknownAnswer) return error;
    throw error;
  }
}
