import type { Bytes } from "../system/bytes.ts";
import { asSystemError } from "../system/errors.ts";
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

/** The same, but an account with no name goes by its number. */
export function accountLabel(entry: Entry, kind: "userName" | "groupName", id: number): Bytes {
  return accountName(entry, kind, id) ?? (String(id) as Bytes);
}
