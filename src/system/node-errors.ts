import { SystemError } from "./errors.ts";

// libuv words these its own way. Both back ends should say what C programs say.
const C_WORDING: Readonly<Record<string, string>> = {
  EBUSY: "Device or resource busy",
  EEXIST: "File exists",
  EIO: "Input/output error",
  EISDIR: "Is a directory",
  ELOOP: "Too many levels of symbolic links",
  ENAMETOOLONG: "File name too long",
  ENFILE: "Too many open files in system",
  ENOMEM: "Cannot allocate memory",
  EDQUOT: "Disk quota exceeded",
  ESTALE: "Stale file handle",
};

/** An errno's name, such as "EACCES". */
export function errnoName(errno: number): string {
  const { constants } = require("node:os") as typeof import("node:os");
  return Object.entries(constants.errno).find(([, value]) => value === errno)?.[0] ?? `E${errno}`;
}

/** Node builds it anew for each call. */
let errorMap: ReadonlyMap<number, [string, string]> | undefined;

/** Deno and Bun lack Node's table, so the wording comes from "CODE: wording, call" or "Wording (os error N)". */
function describe(errno: number, message: string): [code: string, wording: string] {
  const { getSystemErrorMap } = require("node:util") as Partial<typeof import("node:util")>;
  const wording = getSystemErrorMap
    ? undefined
    : /^(?:E\w+: )?([\w /-]+?)(?:,| \(os error)/.exec(message)?.[1];
  errorMap ??= getSystemErrorMap?.();
  return errorMap?.get(errno) ?? [errnoName(-errno), wording ?? `system error ${-errno}`];
}

/** For a `catch` around `node:fs`. Node's own message is dropped, because it holds the raw path. */
export function fromNodeError(error: unknown, operation: string): SystemError {
  if (error instanceof SystemError) return error;
  const { message = "" } = error as Error;
  // Some of Deno's errors have their number only in the message.
  const { errno = -Number(/\(os error (\d+)\)/.exec(message)?.[1]) } = error as NodeJS.ErrnoException;
  if (!Number.isInteger(errno)) throw error;
  const [code, wording] = describe(errno, message);
  return new SystemError(
    code,
    operation,
    C_WORDING[code] ?? wording.charAt(0).toUpperCase() + wording.slice(1),
  );
}

/** Runs a call of Node's, and turns the failure of a system call into a SystemError. */
export function withSystemErrors<Result>(operation: string, call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    throw fromNodeError(error, operation);
  }
}
