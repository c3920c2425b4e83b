import type { Host } from "../primaries/host.ts";
import { timeOfSearch } from "../primaries/host.ts";
import { openSystem } from "../system/backend.ts";

function noOutput(): never {
  throw new TypeError("the library prints nothing");
}

/** Each walk needs its own, since it holds the start time and a cache of user names. */
export function libraryHost(): Host {
  return {
    system: openSystem(),
    environment: process.env,
    now: timeOfSearch(),
    unicode: true,
    umask: () => process.umask(),
    warn: (message) => process.emitWarning(message, "TsfindWarning"),
    get stdout() {
      return noOutput();
    },
    get stderr() {
      return noOutput();
    },
  };
}

/** Undefined if the working directory has been removed. */
export function workingDirectory(): string | undefined {
  try {
    return process.cwd();
  } catch {
    return undefined;
  }
}
