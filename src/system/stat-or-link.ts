import type { Bytes } from "./bytes.ts";
import { asSystemError, isMissing } from "./errors.ts";
import type { Stat } from "./stat.ts";
import type { Files, Handle } from "./system.ts";

/** Like `files.stat`, but for a broken symlink it gives the link's own metadata. */
export function statOrLink(files: Files, at: Handle, path: Bytes, follow: boolean, into?: Stat): Stat {
  try {
    return files.stat(at, path, follow, into);
  } catch (error) {
    if (!follow || !isMissing(asSystemError(error))) throw error;
    return files.stat(at, path, false, into);
  }
}
