import { SystemError } from "../errors.ts";

/** From a negative errno, as libuv and the addon give it. */
export function errnoError(errno: number, operation: string): SystemError {
  const { getSystemErrorMap } = require("node:util") as typeof import("node:util");
  const [code, text] = getSystemErrorMap().get(errno) ?? ["UNKNOWN", `system error ${-errno}`];
  return new SystemError(code, operation, text.charAt(0).toUpperCase() + text.slice(1));
}

/** Runs a call of Node's, and turns the failure of a system call into a SystemError. */
export function withSystemErrors<T>(operation: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    const { errno } = error as NodeJS.ErrnoException;
    throw errno === undefined ? error : errnoError(errno, operation);
  }
}

export function nulInArgument(): SystemError {
  return new SystemError("EINVAL", "spawn", "An argument cannot hold a NUL byte");
}
