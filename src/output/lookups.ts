// What output needs beyond an entry's stat: the names of its owners and the target of a link.
import type { Bytes } from "../system/bytes.ts";
import { asSystemError, type SystemError } from "../system/errors.ts";
import { FileType, type Stat } from "../system/stat.ts";
import type { Entry } from "../traversal/entry.ts";

/** The name of a user or group. Undefined if it has none, or if the look-up failed, which is reported. */
export function accountName(entry: Entry, kind: "userName" | "groupName", id: number): Bytes | undefined {
  try {
    return entry.directory.descriptors.system.accounts[kind](id);
  } catch (error) {
    entry.report(asSystemError(error));
    return undefined;
  }
}

/** The name of a user or group, or its number if it has none. */
export function accountLabel(entry: Entry, kind: "userName" | "groupName", id: number): Bytes {
  return accountName(entry, kind, id) ?? (String(id) as Bytes);
}

/** A link's target. Undefined for any other entry, and after a failure, which is reported. */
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
