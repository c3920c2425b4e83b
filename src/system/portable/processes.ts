import { type Bytes, toBytes } from "../bytes.ts";
import { readInputByte } from "../descriptor-io.ts";
import { asSystemError, unsupported } from "../errors.ts";
import { withSystemErrors } from "../node-errors.ts";
import { inheritedDescriptors } from "../process-descriptors.ts";
import { DEFAULT_SEARCH_PATH, type Processes, type Words, wordCost } from "../processes.ts";
import { quote } from "../quote.ts";
import { PortablePool } from "./process-pool.ts";
import { commandText, damagedVariable, environment, exactText, exitOf } from "./process-text.ts";
import type { Launch, Passed } from "./process-worker.ts";

// Node cannot ask for ARG_MAX. These are the least that each system allows.
const WINDOWS_COMMAND_LIMIT = 32_767;
const UNIX_ARGUMENT_LIMIT = 128 * 1024;

function passedDescriptors(): Passed {
  const inherited = inheritedDescriptors();
  const all = Array.from({ length: (inherited.at(-1) ?? 0) + 1 }, (_, number) => number);
  return all.slice(3).map((number) => (inherited.includes(number) ? number : "ignore"));
}

export function portableProcesses(detaches = (): boolean => false): Processes {
  const onWindows = process.platform === "win32";
  let inherited: { readonly damaged: Bytes | undefined; readonly passed: Passed } | undefined;

  function prepare(words: Words): Launch {
    inherited ??= { damaged: damagedVariable(), passed: passedDescriptors() };
    const { damaged, passed } = inherited;
    if (damaged !== undefined) {
      throw unsupported("spawn", `passing on the variable ${quote(damaged)}, which is not UTF-8,`);
    }
    const [program, args] = commandText(words);
    return { program, args, passed, detached: detaches() };
  }

  return {
    run(words, directory) {
      const { spawnSync } = require("node:child_process") as typeof import("node:child_process");
      try {
        const { program, args, passed, detached } = prepare(words);
        const cwd = directory && exactText(directory.path);
        return withSystemErrors("spawn", () => {
          const options = { cwd, detached, stdio: [0, 1, 2, ...passed] };
          const { error, status, signal } = spawnSync(program, args, options);
          if (error) throw error;
          return exitOf(status, signal);
        });
      } catch (error) {
        return { kind: "failed", error: asSystemError(error) };
      }
    },
    openPool: () => new PortablePool(prepare),
    argumentRoom: () =>
      onWindows
        ? WINDOWS_COMMAND_LIMIT
        : environment().reduce((room, variable) => room - wordCost(variable.length), UNIX_ARGUMENT_LIMIT),
    searchPath: () =>
      toBytes(process.env.PATH ?? DEFAULT_SEARCH_PATH).split(onWindows ? ";" : ":") as Bytes[],
    readInputByte,
  };
}
