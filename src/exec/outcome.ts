import { NO_BYTES } from "../system/bytes.ts";
import type { Outcome, Words } from "../system/processes.ts";
import { quote } from "../system/quote.ts";

export function succeeded(outcome: Outcome): boolean {
  return outcome.kind === "exited" && outcome.status === 0;
}

/** What to tell the user. Nothing for a command that exited: it could speak for itself. */
export function describeOutcome(words: Words, outcome: Outcome): string | undefined {
  if (outcome.kind === "exited") return undefined;
  const program = quote(words[0] ?? NO_BYTES);
  if (outcome.kind === "failed") return `${program}: ${outcome.error.message}`;
  return `${program} terminated by ${outcome.signal > 0 ? `signal ${outcome.signal}` : "a signal"}`;
}
