import { fstatSync } from "node:fs";
import { WriteError, Writer } from "../output/writer.ts";
import type { Host } from "../primaries/host.ts";
import type { System } from "../system/system.ts";

/** node:tty takes milliseconds to load, and a pipe or a file needs no asking. */
export function isTerminal(descriptor: number): boolean {
  if (!fstatSync(descriptor).isCharacterDevice()) return false;
  return (require("node:tty") as typeof import("node:tty")).isatty(descriptor);
}

function localeIsUtf8({ LC_ALL, LC_CTYPE, LANG }: NodeJS.ProcessEnv): boolean {
  return process.platform === "win32" || /utf-?8/i.test(LC_ALL || LC_CTYPE || LANG || "");
}

/** If stderr cannot be written there is no one left to tell. The exit status still says it. */
export function printMessage(stderr: Writer, command: string, message: string): void {
  try {
    stderr.writeText(`${command}: ${message}\n`);
    stderr.flush();
  } catch (error) {
    if (!(error instanceof WriteError)) throw error;
  }
}

export function commandHost(command: string, system: System, stderr: Writer): Host {
  const stdout = new Writer(1, "standard output", isTerminal(1));
  // The end of this millisecond, so that a file touched just before the search is not from the future.
  const millis = Date.now();
  return {
    system,
    stdout,
    stderr,
    environment: process.env,
    now: { seconds: Math.floor(millis / 1000), nanoseconds: (millis % 1000) * 1_000_000 + 999_999 },
    unicode: localeIsUtf8(process.env),
    isInteractive: () => isTerminal(0),
    umask: () => process.umask(),
    warn(message) {
      stdout.flush();
      printMessage(stderr, command, message);
    },
  };
}
