// One command of -exec or -ok: filling in its placeholders, asking before it runs, and how it ended.
import { type Bytes, NO_BYTES } from "../system/bytes.ts";
import type { Outcome, Processes, Words } from "../system/processes.ts";
import { escapeControls, quote } from "../system/quote.ts";

/** The word stands for the path and nothing else. */
export function isPlaceholder(word: Bytes): boolean {
  return word === "{}" || word === "<>";
}

/** `{}` counts anywhere in a word; `<>` only as the whole of it. */
export function holdsPlaceholder(word: Bytes): boolean {
  return isPlaceholder(word) || word.includes("{}");
}

/** Gives the function that puts a path in for every placeholder. The path itself is never searched. */
export function compileTemplate(words: Words): (path: Bytes) => Words {
  const pieces = words.map((word) => (isPlaceholder(word) ? ["", ""] : word.split("{}")));
  return (path) => pieces.map((around) => around.join(path) as Bytes);
}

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

const NEWLINE = 0x0a;

/** The question of -ok. A name must not be able to redraw it on a terminal. */
export function promptFor(program: Bytes, path: Bytes, onTerminal: boolean): Bytes {
  const prompt = `< ${program} ... ${path} > ? ` as Bytes;
  return onTerminal ? escapeControls(prompt) : prompt;
}

/**
 * Takes one line from stdin and no more, since the rest is the child's. Yes is a line that starts with y or Y.
 * Undefined at the end of the input, where nobody has answered.
 */
export function readYes(processes: Pick<Processes, "readInputByte">): boolean | undefined {
  const first = processes.readInputByte();
  for (let byte = first; byte !== undefined && byte !== NEWLINE; ) byte = processes.readInputByte();
  return first === undefined ? undefined : "yY".includes(String.fromCharCode(first));
}
