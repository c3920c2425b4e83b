// One command of -exec or -ok: filling in its placeholders, asking before it runs, and how it ended.
import { type Bytes, NO_BYTES } from "../system/bytes.ts";
import type { Outcome, Processes, Words } from "../system/processes.ts";
import { escapeControls, quote } from "../system/quote.ts";

export function isPlaceholder(word: Bytes): boolean {
  return word === "{}" || word === "<>";
}

/** `{}` counts anywhere in a word; `<>` only as the whole of it. */
export function hasPlaceholder(word: Bytes): boolean {
  return isPlaceholder(word) || word.includes("{}");
}

/** Returns a function that replaces every placeholder with a path. A `{}` in the path itself is left alone. */
export function compileTemplate(words: Words): (path: Bytes) => Words {
  const pieces = words.map((word) => (isPlaceholder(word) ? ["", ""] : word.split("{}")));
  return (path) => pieces.map((around) => around.join(path) as Bytes);
}

export function succeeded(outcome: Outcome): boolean {
  return outcome.kind === "exited" && outcome.status === 0;
}

/** The message for a command that failed to start or was killed. One that exited prints its own. */
export function describeOutcome(words: Words, outcome: Outcome): string | undefined {
  if (outcome.kind === "exited") return undefined;
  const program = quote(words[0] ?? NO_BYTES);
  if (outcome.kind === "failed") return `${program}: ${outcome.error.message}`;
  return `${program} terminated by ${outcome.signal > 0 ? `signal ${outcome.signal}` : "a signal"}`;
}

const NEWLINE = 0x0a;

/** The prompt of -ok. On a terminal it is escaped, so that a file name cannot redraw it. */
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
