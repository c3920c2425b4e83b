import { type Bytes, toBytes } from "../bytes.ts";
import { readInputByte } from "../descriptor-io.ts";
import { asSystemError, unsupported } from "../errors.ts";
import { withSystemErrors } from "../node-errors.ts";
import { withoutDevicePrefix } from "../paths.ts";
import { ON_WINDOWS } from "../platform.ts";
import { inheritedDescriptors } from "../process-descriptors.ts";
import { DEFAULT_SEARCH_PATH, type Processes, type Words, wordCost } from "../processes.ts";
import { quote } from "../quote.ts";
import { PortablePool } from "./process-pool.ts";
import { commandText, damagedVariable, environment, exactText, exitOf } from "./process-text.ts";
import type { Launch, Passed } from "./process-worker.ts";
import { LONGEST_LINE, windowsLaunch, windowsSearchPath } from "./windows-commands.ts";

/** Node cannot ask for ARG_MAX. This is the least that any of its Unix systems allows. */
const UNIX_ARGUMENT_LIMIT = 128 * 1024;

function passedDescriptors(): Passed {
  const inherited = inheritedDescriptors();
  const all = Array.from({ length: (inherited.at(-1) ?? 0) + 1 }, (_, number) => number);
  return all.slice(3).map((number) => (inherited.includes(number) ? number : "ignore"));
}

export function portableProcesses(detaches = (): boolean => false): Processes {
  let inherited: { readonly damaged: Bytes | undefined; readonly passed: Passed } | undefined;

  function prepare(words: Words, cwd?: string): Launch {
    if (ON_WINDOWS) return { ...windowsLaunch(...commandText(words), cwd), passed: [] };
    inherited ??= { damaged: damagedVariable(), passed: passedDescriptors() };
    const { damaged, passed } = inherited;
    if (damaged !== undefined) {
      throw unsupported("spawn", `passing on the variable ${quote(damaged)}, which is not UTF-8,`);
    }
    const [program, args] = commandText(words);
    return { program, args, passed, options: { detached: detaches() } };
  }

  return {
    run(words, directory) {
      const { spawnSync } = require("node:child_process") as typeof import("node:child_process");
      try {
        const cwd = directory && exactText(withoutDevicePrefix(directory.path));
        const { program, args, passed, options } = prepare(words, cwd);
        return withSystemErrors("spawn", () => {
          const stdio = [0, 1, 2, ...passed];
          const { error, status, signal } = spawnSync(program, args, { ...options, cwd, stdio });
          if (error) throw error;
          return exitOf(status, signal);
        });
      } catch (error) {
        return { kind: "failed", error: asSystemError(error) };
      }
    },
    openPool: () => new PortablePool(prepare),
    argumentRoom: () =>
      ON_WINDOWS
        ? LONGEST_LINE
        : environment().reduce((room, variable) => room - wordCost(variable.length), UNIX_ARGUMENT_LIMIT),
    searchPath: () =>
      ON_WINDOWS
        ? windowsSearchPath().map(toBytes)
        : (toBytes(process.env.PATH ?? DEFAULT_SEARCH_PATH).split(":") as Bytes[]),
    readInputByte,
  };
}
