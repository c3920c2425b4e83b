import type { Bytes } from "../bytes.ts";
import { SystemError } from "../errors.ts";
import { errnoName } from "../node-errors.ts";

/** A failed call gives the negative errno in place of its result. */
export type Outcome<Result> = Result | number;

/**
 * What every part of the addon's wrapper needs. Each part declares its own functions beside these.
 * The optional ones are in the Linux layer and not in the POSIX one.
 */
export interface Addon {
  describeError(errno: number): Bytes;
}

export function nativeError(addon: Addon, outcome: number, operation: string): SystemError {
  return new SystemError(errnoName(-outcome), operation, addon.describeError(-outcome));
}

/** The result of a call, or its SystemError thrown. */
export function checked<Result>(addon: Addon, outcome: Outcome<Result>, operation: string): Result {
  if (typeof outcome === "number" && outcome < 0) throw nativeError(addon, outcome, operation);
  return outcome as Result;
}

/** For what the addon's POSIX layer lacks. */
export function needsLinux(operation: string, what: string): SystemError {
  return new SystemError("ENOTSUP", operation, `${what} needs the native back end for Linux`);
}
