import { cachedAccounts } from "../accounts.ts";
import type { Bytes } from "../bytes.ts";
import type { System } from "../system.ts";
import { type Addon, checked, type Outcome } from "./addon.ts";
import { type FilesAddon, nativeFiles } from "./files.ts";
import { nativeProcesses } from "./processes.ts";
import { type ScannerAddon, startNativeScanner } from "./scanner.ts";

interface SystemAddon extends FilesAddon, ScannerAddon {
  accountName(isGroup: boolean, id: number): Outcome<Bytes | undefined>;
  accountId(isGroup: boolean, name: Bytes): Outcome<number | undefined>;
  processorCount(): number;
  exitAtOnce(status: number): void;
  ignoreHangup(): Outcome<number>;
  isTerminal(descriptor: number): number;
}

export function nativeSystem(loaded: Addon): System {
  const addon = loaded as SystemAddon;
  return {
    ...nativeFiles(addon),
    backend: "native",
    addon,
    accounts: cachedAccounts({
      userName: (uid) => checked(addon, addon.accountName(false, uid), "getpwuid"),
      groupName: (gid) => checked(addon, addon.accountName(true, gid), "getgrgid"),
      userId: (name) => checked(addon, addon.accountId(false, name), "getpwnam"),
      groupId: (name) => checked(addon, addon.accountId(true, name), "getgrnam"),
    }),
    processes: nativeProcesses(addon),
    isTerminal: (descriptor) => addon.isTerminal(descriptor) === 1,
    processorCount: () => addon.processorCount(),
    ignoreHangup: () => checked(addon, addon.ignoreHangup(), "signal"),
    exitAtOnce: (status) => addon.exitAtOnce(status),
    runsFilters: true,
    startScanner: (root, settings) => startNativeScanner(addon, root, settings),
  };
}
