import type { Bytes } from "../system/bytes.ts";
import type { Processes } from "../system/processes.ts";
import { escapeControls } from "../system/quote.ts";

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
