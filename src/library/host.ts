import type { Host } from "../primaries/host.ts";
import { openSystem } from "../system/backend.ts";

function noOutput(): never {
  throw new TypeError("the library prints nothing");
}

/** A new one for each walk, since it holds the time and what it has looked up of users. */
export function libraryHost(): Host {
  // The end of this millisecond, so that a file touched just before the walk is not from the future.
  const millis = Date.now();
  return {
    system: openSystem(),
    environment: process.env,
    now: { seconds: Math.floor(millis / 1000), nanoseconds: (millis % 1000) * 1_000_000 + 999_999 },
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
export function workingFolder(): string | undefined {
  try {
    return process.cwd();
  } catch {
    return undefined;
  }
}
