// Restores the signal handling of a C program, which Node changes at start-up.

import { readFileSync } from "node:fs";
import { ON_WINDOWS } from "../system/platform.ts";
import type { System } from "../system/system.ts";

/** Adding and removing a listener resets the signal to the kernel's default, without Node's handler. */
function restoreDefault(signal: NodeJS.Signals): void {
  const listener = (): void => {};
  process.on(signal, listener).off(signal, listener);
}

/**
 * Lets the kernel end us on Ctrl-C. Node's handler may run on another thread, and while that waits for
 * a core the main thread could start one more command, or delete one more file.
 */
export function restoreInterruptSignals(): void {
  restoreDefault("SIGINT");
  restoreDefault("SIGTERM");
}

/** Dies of SIGPIPE, as a C program does when the reader of its output has gone. */
export function endByBrokenPipe(): void {
  if (ON_WINDOWS) return;
  restoreDefault("SIGPIPE");
  process.kill(process.pid, "SIGPIPE");
}

const WRITE_ONLY = 1;
const ACCESS_MODE = 3;
const HANGUP_BIT = 1;

/** The last digit of a field in a file under /proc, or 0 if it cannot be read. */
function lastDigit(path: string, field: RegExp): number {
  try {
    return Number.parseInt(field.exec(readFileSync(path, "utf8"))?.[1] ?? "0", 16);
  } catch {
    return 0;
  }
}

/**
 * Node resets ignored signals before our code runs, and the kernel keeps no record of them,
 * so an ignored SIGHUP has to be inferred.
 */
function startedUnderNohup(): boolean {
  // bash, zsh and ksh put the path of the program that they started in `_`.
  if (/(^|\/)nohup$/.test(process.env._ ?? "")) return true;
  if (process.platform !== "linux") return false;
  // GNU nohup replaces a terminal on standard input with /dev/null, opened for writing so that reads fail.
  if ((lastDigit("/proc/self/fdinfo/0", /^flags:.*(.)$/m) & ACCESS_MODE) === WRITE_ONLY) return true;
  // A script under nohup, or after `trap '' HUP`, passes that on to what it starts.
  return (lastDigit(`/proc/${process.ppid}/status`, /^SigIgn:.*(.)$/m) & HANGUP_BIT) !== 0;
}

/** Goes on ignoring SIGHUP, here and in the commands that we start, if that was asked for. */
export function obeyNohup(system: System): void {
  if (!startedUnderNohup()) return;
  system.ignoreHangup();
  if (system.backend === "portable") process.on("SIGHUP", () => {});
}
