import { fstatSync } from "node:fs";
import { cachedAccounts } from "../accounts.ts";
import { ON_WINDOWS } from "../platform.ts";
import type { System } from "../system.ts";
import { portableAccounts } from "./account-lookup.ts";
import { Directories } from "./directories.ts";
import { portableFiles } from "./files.ts";
import { portableProcesses } from "./processes.ts";
import { PortableScanner } from "./scanner.ts";
import { unknownAccounts } from "./windows-files.ts";

/** A worker thread opens several of its own. */
const DESCRIPTORS_FOR_WORKER = 32;

/** node:tty takes milliseconds to load, so it is not loaded for a pipe or a file. */
function isTerminal(descriptor: number): boolean {
  return (
    fstatSync(descriptor).isCharacterDevice() &&
    (require("node:tty") as typeof import("node:tty")).isatty(descriptor)
  );
}

export function portableSystem(): System {
  const directories = new Directories();
  const files = portableFiles(directories);
  let detaches = false;
  return {
    ...files,
    backend: "portable",
    addon: undefined,
    accounts: ON_WINDOWS ? unknownAccounts() : cachedAccounts(portableAccounts()),
    processes: portableProcesses(() => detaches),
    // Node resets every signal in a child, so a session of its own has to keep a hangup from reaching it.
    // That would take the terminal from a command that uses one.
    ignoreHangup() {
      detaches = ![0, 1, 2].some(isTerminal);
    },
    isTerminal,
    processorCount: () => (require("node:os") as typeof import("node:os")).availableParallelism(),
    runsFilters: false,
    startScanner(root, settings) {
      const { prefix, descriptor } = directories.get(root);
      const possible = descriptor === undefined && files.spareDescriptors() >= DESCRIPTORS_FOR_WORKER;
      return possible ? new PortableScanner(prefix, settings) : undefined;
    },
  };
}
