import { ON_WINDOWS } from "./platform.ts";

/** Text from a user (a pattern, a mode, a date) cannot be used. The message says why and is safe to print. */
export class InputError extends Error {
  override name = "InputError";
  /** The option that the text was given to. A caller sets it when the code that throws does not know it. */
  origin: string | undefined;
}

/** A system call failed. The message is the system's wording, such as "Permission denied". */
export class SystemError extends Error {
  override name = "SystemError";
  /** The errno's name, such as "EACCES". */
  readonly code: string;
  /** The call that failed, such as "open". */
  readonly operation: string;

  constructor(code: string, operation: string, message: string) {
    super(message);
    this.code = code;
    this.operation = operation;
  }
}

/** For a `catch` block: gives the SystemError, and rethrows anything else, because that is a bug. */
export function asSystemError(error: unknown): SystemError {
  if (error instanceof SystemError) return error;
  throw error;
}

/** The back end in use has no way to do this. Saying so is better than a wrong answer. */
export function unsupported(operation: string, what: string): SystemError {
  const reason = ON_WINDOWS ? "is not possible on Windows" : "needs the native back end";
  return new SystemError("ENOTSUP", operation, `${what} ${reason}`);
}

const REFUSALS = ["EACCES", "EPERM", "EROFS", "ETXTBSY", "ENOENT", "ENOTDIR", "ELOOP", "ENAMETOOLONG"];

/** Whether a failed access(2) means "no", rather than that the kernel could not tell. */
export function isRefusal(error: SystemError): boolean {
  return REFUSALS.includes(error.code);
}

/** Whether a path leads to nothing. A path through a non-directory leads to nothing too. */
export function isMissing(error: SystemError): boolean {
  return error.code === "ENOENT" || error.code === "ENOTDIR";
}

const IO_FAILURES = ["EIO", "ENOMEM", "EMFILE", "ENFILE", "ESTALE", "ETIMEDOUT"];

/**
 * Whether I/O failed or a resource ran out, as opposed to a refusal. Results are then incomplete, so it must
 * be reported.
 */
export function isIoFailure(error: { readonly code: string }): boolean {
  return IO_FAILURES.includes(error.code);
}
