import type { Bytes } from "../system/bytes.ts";
import { asSystemError, SystemError } from "../system/errors.ts";
import { quote } from "../system/quote.ts";

/** Something could not be copied. The message names the path and is safe to print. */
export class CopyFailure extends Error {
  override name = "CopyFailure";
  readonly path: Bytes;
  readonly code: string;
  readonly operation: string;

  constructor(path: Bytes, code: string, operation: string, problem: string) {
    super(`${quote(path)}: ${problem}`);
    this.path = path;
    this.code = code;
    this.operation = operation;
  }

  /** Replaces the message with one that already names the path. */
  withMessage(message: string): this {
    this.message = message;
    return this;
  }
}

export function replaced(path: Bytes): CopyFailure {
  return new CopyFailure(path, "ESTALE", "open", "it was replaced during the copy");
}

// The system's wording alone would not say what was being tried.
const ATTEMPTS: Readonly<Record<string, string>> = {
  clone: "cannot share its data with the source: ",
  link: "cannot make the link: ",
  mknod: "cannot make the special file: ",
  "set metadata": "cannot set its owner, mode, ACL, attributes or times: ",
};

/** For a `catch` block: turns a SystemError into a CopyFailure at `path`. Rethrows anything that is neither. */
export function failureAt(path: Bytes, error: unknown): CopyFailure {
  if (error instanceof CopyFailure) return error;
  if (!(error instanceof SystemError)) throw error;
  return new CopyFailure(
    path,
    error.code,
    error.operation,
    (ATTEMPTS[error.operation] ?? "") + error.message,
  );
}

export function failingAt<Result>(path: Bytes, call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    throw failureAt(path, error);
  }
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof SystemError && codes.includes(error.code);
}

/** Gives undefined in place of an error with one of these codes. */
export function unless<Result>(codes: string[], call: () => Result): Result | undefined {
  try {
    return call();
  } catch (error) {
    if (hasCode(error, ...codes)) return undefined;
    throw error;
  }
}

/** For a step that is optional, or that cleans up after an error which its own failure must not hide. */
export function ignoringSystemErrors(step: () => void): void {
  try {
    step();
  } catch (error) {
    asSystemError(error);
  }
}

/** The errors of following a link whose target cannot be reached. */
export const LEADS_NOWHERE = ["ENOENT", "ENOTDIR", "ELOOP", "EACCES", "ENAMETOOLONG"];
