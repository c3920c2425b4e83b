// node:child_process takes only strings. Bytes that it would corrupt are refused here.

import { readFileSync } from "node:fs";
import { type Bytes, isUtf8, sliceBytes, toBytes, toText } from "../bytes.ts";
import { SystemError, unsupported } from "../errors.ts";
import type { Exit, Words } from "../processes.ts";
import { nulInArgument } from "../processes.ts";
import { quote } from "../quote.ts";

export function exactText(word: Bytes): string {
  if (word.includes("\0")) throw nulInArgument();
  if (!isUtf8(word)) throw unsupported("spawn", `passing on ${quote(word)}, which is not UTF-8,`);
  return toText(word);
}

/** Each variable as NAME=VALUE. */
export function environment(): Bytes[] {
  return Object.entries(process.env).map(([name, value]) => toBytes(`${name}=${value}`));
}

/** The name of a variable that Node could not decode, if there is one. */
export function damagedVariable(): Bytes | undefined {
  let variable: Bytes | undefined;
  try {
    variable = (readFileSync("/proc/self/environ", "latin1").split("\0") as Bytes[]).find((v) => !isUtf8(v));
  } catch {
    // With no way to see the bytes, a replacement character is the only sign.
    variable = environment().find((text) => text.includes(toBytes("\ufffd")));
  }
  return variable && sliceBytes(variable, 0, variable.indexOf("="));
}

export function commandText(words: Words): [program: string, args: string[]] {
  const [program, ...args] = words.map(exactText);
  if (program) return [program, args];
  throw new SystemError("ENOENT", "spawn", "No such file or directory");
}

export function exitOf(status: number | null, signal: NodeJS.Signals | null): Exit {
  if (status !== null) return { kind: "exited", status };
  const { constants } = require("node:os") as typeof import("node:os");
  // Node has no name for a real-time signal.
  return { kind: "killed", signal: signal ? constants.signals[signal] : 0 };
}
