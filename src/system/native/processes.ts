import { openSync } from "node:fs";
import { toBuffer } from "../bytes.ts";
import { closeQuietly, O_PATH, readInputByte } from "../descriptor-io.ts";
import { asSystemError } from "../errors.ts";
import { withSystemErrors } from "../node-errors.ts";
import type { Processes, Words, WorkingFolder } from "../processes.ts";
import { NativePool } from "./process-pool.ts";
import {
  AT_FDCWD,
  childStarter,
  outcomeOf,
  type ProcessAddon,
  type StartChild,
  searchPath,
} from "./process-start.ts";

const OUR_STREAMS = [0, 1, 2] as const;

export function nativeProcesses(loaded: object): Processes {
  const addon = loaded as ProcessAddon;
  let starter: StartChild | undefined;
  const startChild: StartChild = (words, folder, streams) => {
    starter ??= childStarter(addon);
    return starter(words, folder, streams);
  };

  function startIn(words: Words, folder: WorkingFolder | undefined): number {
    if (folder === undefined) return startChild(words, AT_FDCWD, OUR_STREAMS);
    if (folder.descriptor !== undefined) return startChild(words, folder.descriptor, OUR_STREAMS);
    const descriptor = withSystemErrors("chdir", () => openSync(toBuffer(folder.path), O_PATH));
    try {
      return startChild(words, descriptor, OUR_STREAMS);
    } finally {
      closeQuietly(descriptor);
    }
  }

  return {
    run(words, folder) {
      try {
        return outcomeOf(addon, addon.waitForProcess(startIn(words, folder), true));
      } catch (error) {
        return { kind: "failed", error: asSystemError(error) };
      }
    },
    openPool: () => new NativePool(addon, startChild),
    argumentRoom: () => addon.argumentRoom(),
    searchPath: () => searchPath(addon),
    readInputByte,
  };
}
