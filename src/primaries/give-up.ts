import { UsageError } from "../query/usage-error.ts";
import { InputError, SystemError } from "../system/errors.ts";
import type { Predicate } from "./context.ts";

/** The `operation` of the error for a match that exceeded its work limit. */
export const MATCHING = "match";

/**
 * If a pattern exceeds its work limit on an entry, this reports it, stops evaluating and is false.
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
