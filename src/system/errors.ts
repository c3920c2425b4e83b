/** Text from a user (a pattern, a mode, a date) cannot be used. The message says why and is safe to print. */
export class InputError extends Error {
  override name = "InputError";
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

/** For a `catch` block: gives the SystemError, and throws anything else on, because that is a bug. */
export function asSystemError(error: unknown): SystemError {
  if (error instanceof SystemError) return error;
  throw error;
}

/** The back end in use has no way to do this. Saying so is better than a wrong answer. */
export function unsupported(operation: string, what: string): SystemError {
  return new SystemError("ENOTSUP", operation, `${what} needs the native back end`);
}
