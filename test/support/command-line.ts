// Node passes a child only UTF-8, so a command with other bytes in it goes through bash.
import { isUtf8 } from "node:buffer";
import { encode } from "./raw-text.ts";

export type Argument = string | Buffer;

/** The command as bash source in plain ASCII. */
export function bashSource(command: Argument[]): string {
  const escapeByte = (byte: string) => `\\x${byte.charCodeAt(0).toString(16).padStart(2, "0")}`;
  const quote = (word: Argument) =>
    `$'${encode(word)
      .toString("latin1")
      .replace(/[^\w ./-]/g, escapeByte)}'`;
  return command.map(quote).join(" ");
}

/** A program and arguments that `spawn` can carry, and that run the command byte for byte. */
export function spawnable(command: Argument[]): [string, string[]] {
  const words = command.map(encode);
  if (!words.every((word) => isUtf8(word))) return ["bash", ["--norc", "-c", `exec ${bashSource(command)}`]];
  const [program, ...args] = words.map(String);
  return [program, args];
}
