import { InputError } from "../system/errors.ts";

/** A mistake in the arguments, found before anything runs. */
export class UsageError extends InputError {
  override name = "UsageError";
  /** The index of the argument at fault. One past the last means that something is missing. */
  readonly position: number | undefined;

  constructor(message: string, position?: number) {
    super(message);
    this.position = position;
  }
}

/** Runs `action`, and turns an InputError into a UsageError that points at one argument. */
export function blaming<Result>(position: () => number | undefined, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof UsageError) throw error;
    throw new UsageError(error.message, position());
  }
}
