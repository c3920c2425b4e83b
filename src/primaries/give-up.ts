import { UsageError } from "../query/usage-error.ts";
import { InputError, SystemError } from "../system/errors.ts";
import type { Predicate } from "./context.ts";

/** The operation of the error for an entry on which a pattern gave up. */
export const MATCHING = "match";

/**
 * Where a pattern gives up on an entry, this reports it, runs nothing more on it and is false.
 * A -prune may have been next, so the walk also stays out of it.
 */
export function reportingGiveUp(predicate: Predicate): Predicate {
  return (entry) => {
    try {
      return predicate(entry);
    } catch (error) {
      if (!(error instanceof InputError) || error instanceof UsageError) throw error;
      entry.report(new SystemError("EINVAL", MATCHING, error.message));
      entry.pruned = true;
      return false;
    }
  };
}
