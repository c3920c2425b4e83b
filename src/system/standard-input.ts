// Standard input as a source of data, which prompts and child processes must then not read.
import { type BigIntStats, constants, fstatSync, openSync, statSync } from "node:fs";
import { type Bytes, toBuffer } from "./bytes.ts";
import { closeQuietly } from "./descriptor-io.ts";
import { fromNodeError } from "./node-errors.ts";

function orUndefined<Result>(call: () => Result): Result | undefined {
  try {
    return call();
  } catch (error) {
    fromNodeError(error, "stat");
    return undefined;
  }
}

function statOf(file: Buffer | string | number): BigIntStats | undefined {
  return orUndefined(() =>
    typeof file === "number" ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true }),
  );
}

function isInputTerminal(): boolean {
  return (require("node:tty") as typeof import("node:tty")).isatty(0);
}

/** Whether `path` is "-", or any name of the file that standard input reads. It is not opened: a FIFO would block. */
export function isStandardInput(path: Bytes): boolean {
  if (path === "-") return true;
  const [file, input] = [statOf(toBuffer(path)), statOf(0)];
  if (file === undefined || input === undefined) return false;
  if (file.dev === input.dev && file.ino === input.ino) return true;
  // /dev/tty is a device of its own that leads to the terminal.
  return file.isCharacterDevice() && file.rdev === statOf("/dev/tty")?.rdev && isInputTerminal();
}

/** Whether `output` is the regular file `input`, under any name. An `input` of "-" is standard input. */
export function wouldEmpty(output: Bytes, input: Bytes): boolean {
  const [written, read] = [statOf(toBuffer(output)), statOf(input === "-" ? 0 : toBuffer(input))];
  return written?.isFile() === true && written.dev === read?.dev && written.ino === read.ino;
}

/** Whether standard input is a pipe or a socket, of which every reader takes from the same data. */
export function isInputStream(): boolean {
  const input = statOf(0);
  return input !== undefined && (input.isFIFO() || input.isSocket());
}

/** A second descriptor for the pipe on standard input. Undefined if it is no pipe, or cannot be opened again. */
export function reopenInputPipe(): number | undefined {
  if (!statOf(0)?.isFIFO()) return undefined;
  // A blocking open would wait for ever if the writer has finished.
  return orUndefined(() => openSync("/dev/stdin", constants.O_RDONLY | constants.O_NONBLOCK));
}

/** Puts /dev/null in the place of standard input, unless that is a terminal. Call it before any thread opens files. */
export function detachInput(): void {
  if (isInputTerminal()) return;
  closeQuietly(0);
  // Node has no dup2, but open gives the lowest free number. On Windows Node leaves standard streams open.
  const descriptor = openSync((require("node:os") as typeof import("node:os")).devNull, "r");
  if (descriptor !== 0) closeQuietly(descriptor);
}
