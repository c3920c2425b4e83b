import { WriteError, Writer } from "../output/writer.ts";
import type { Host } from "../primaries/host.ts";
import { timeOfSearch } from "../primaries/host.ts";
import { ON_WINDOWS } from "../system/platform.ts";
import type { System } from "../system/system.ts";
import { obeyNohup } from "./signals.ts";

function localeIsUtf8({ LC_ALL, LC_CTYPE, LANG }: NodeJS.ProcessEnv): boolean {
  return ON_WINDOWS || /utf-?8/i.test(LC_ALL || LC_CTYPE || LANG || "");
}

/** A failed write to stderr cannot be reported anywhere, so it is ignored. The exit status still shows the failure. */
export function printMessage(stderr: Writer, command: string, message: string): void {
  try {
    stderr.writeText(`${command}: ${message}\n`);
    stderr.flush();
  } catch (error) {
    if (!(error instanceof WriteError)) throw error;
  }
}

export function standardError(isTerminal: boolean): Writer {
  return new Writer(2, "standard error", isTerminal);
}

export function commandHost(command: string, system: System): Host {
  obeyNohup(system);
  const stdout = new Writer(1, "standard output", system.isTerminal(1));
  const stderr = standardError(system.isTerminal(2));
  return {
    system,
    stdout,
    stderr,
    environment: process.env,
    now: timeOfSearch(),
    unicode: localeIsUtf8(process.env),
    isInteractive: () => system.isTerminal(0),
    umask: () => process.umask(),
    warn(message) {
      stdout.flush();
      printMessage(stderr, command, message);
    },
  };
}
