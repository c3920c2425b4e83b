import { cachedAccounts } from "../accounts.ts";
import type { System } from "../system.ts";
import { portableAccounts } from "./accounts.ts";
import { portableFiles } from "./files.ts";
import { portableProcesses } from "./processes.ts";

export function portableSystem(): System {
  return {
    ...portableFiles(),
    backend: "portable",
    addon: undefined,
    accounts: cachedAccounts(portableAccounts()),
    processes: portableProcesses(),
    processorCount: () => (require("node:os") as typeof import("node:os")).availableParallelism(),
    startReader: () => undefined,
  };
}
