import type { Bytes } from "../system/bytes.ts";
import { asSystemError, type SystemError } from "../system/errors.ts";
import { FileType, type Stat } from "../system/stat.ts";
import type { Entry } from "../traversal/entry.ts";

/** What a link holds. Undefined for any other entry, and after a failure, which is reported. */
export function readTarget(entry: Entry): Bytes | undefined {
  if (entry.type !== FileType.Symlink) return undefined;
  return entry.attempt((at, path) => entry.directory.descriptors.system.readLink(at, path));
}

/** The metadata of what a link leads to, or why there is none. Nothing is reported. */
export function statTarget({ directory, localPath }: Entry): Stat | SystemError {
  try {
    return directory.descriptors.system.stat(directory.descriptor(), localPath, true);
  } catch (error) {
    return asSystemError(error);
  }
}
