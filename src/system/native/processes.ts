import { readInputByte } from "../descriptor-io.ts";
import { asSystemError } from "../errors.ts";
import type { Processes, Words, WorkingDirectory } from "../processes.ts";
import { checked } from "./addon.ts";
import {
  AT_FDCWD,
  childStarter,
  outcomeOf,
  type ProcessAddon,
  type StartChild,
  searchPath,
} from "./process-start.ts";

const loadProcessPool = (): typeof import("./process-pool.ts") => require("./process-pool.ts");

const OUR_STREAMS = [0, 1, 2] as const;

export function nativeProcesses(loaded: object): Processes {
  const addon = loaded as ProcessAddon;
  let starter: StartChild | undefined;
  const startChild: StartChild = (words, directory, streams) => {
    starter ??= childStarter(addon);
    return starter(words, directory, streams);
  };

  function startIn(words: Words, directory: WorkingDirectory | undefined): number {
    if (directory === undefined) return startChild(words, AT_FDCWD, OUR_STREAMS);
    if (directory.descriptor !== undefined) return startChild(words, directory.descriptor, OUR_STREAMS);
    const descriptor = checked(addon, addon.openUnlistable(AT_FDCWD, directory.path, true), "chdir");
    try {
      return startChild(words, descriptor, OUR_STREAMS);
    } finally {
      addon.closeFile(descriptor);
    }
  }

  return {
    run(words, directory) {
      try {
        return outcomeOf(addon, addon.waitForProcess(startIn(words, directory), true));
      } catch (error) {
        return { kind: "failed", error: asSystemError(error) };
      }
    },
    openPool: () => new (loadProcessPool().NativePool)(addon, startChild),
    argumentRoom: () => addon.argumentRoom(),
    searchPath: () => searchPath(addon),
    readInputByte,
  };
}
