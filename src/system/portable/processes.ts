import { type Bytes, toBytes } from "../bytes.ts";
import { asSystemError, unsupported } from "../errors.ts";
import { DEFAULT_SEARCH_PATH, type Processes, type Words, wordCost } from "../processes.ts";
import { quote } from "../quote.ts";
import { withSystemErrors } from "./process-errors.ts";
import { readInputByte } from "./process-input.ts";
import { PortablePool } from "./process-pool.ts";
import { commandText, damagedVariable, environment, exactText, exitOf } from "./process-text.ts";

// Node cannot ask for ARG_MAX. These are the least that each system allows.
const WINDOWS_COMMAND_LIMIT = 32_767;
const UNIX_ARGUMENT_LIMIT = 128 * 1024;

export function portableProcesses(): Processes {
  const onWindows = process.platform === "win32";
  let damaged: { readonly name: Bytes | undefined } | undefined;

  function prepare(words: Words): [program: string, args: string[]] {
    damaged ??= { name: damagedVariable() };
    if (damaged.name === undefined) return commandText(words);
    throw unsupported("spawn", `passing on the variable ${quote(damaged.name)}, which is not UTF-8,`);
  }

  return {
    run(words, folder) {
      const { spawnSync } = require("node:child_process") as typeof import("node:child_process");
      try {
        const [program, args] = prepare(words);
        const cwd = folder && exactText(folder.path);
        return withSystemErrors("spawn", () => {
          const { error, status, signal } = spawnSync(program, args, { cwd, stdio: "inherit" });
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
