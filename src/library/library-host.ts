import type { Host } from "../primaries/host.ts";
import { timeOfSearch } from "../primaries/host.ts";
import { openSystem } from "../system/backend.ts";

function noOutput(): never {
  throw new TypeError("the library prints nothing");
}

/** A new one for each walk, since it holds the time and what it has looked up of users. */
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

/** Undefined if it has been removed. */
export function workingDirectory(): string | undefined {
  try {
    return process.cwd();
  } catch {
    return undefined;
  }
}
