import { SystemError } from "./errors.ts";
import { fromNodeError } from "./node-errors.ts";

/** Runs a call of Node's, and turns the failure of a system call into a SystemError. */
export function withSystemErrors<T>(operation: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw fromNodeError(error, operation);
  }
}

export function nulInArgument(): SystemError {
  return new SystemError("EINVAL", "spawn", "An argument cannot hold a NUL byte");
}
