// Extended attributes. Node has no calls for them, so only the native back end can answer.
import { existsSync } from "node:fs";
import type { Bytes } from "./bytes.ts";
import { type Addon, checked, type Outcome } from "./native/addon.ts";
import { type Handle, type System, WORKING_DIRECTORY } from "./system.ts";

/** A file system that has no extended attributes gives none, and no error. */
export interface Attributes {
  list(at: Handle, path: Bytes, follow: boolean): Bytes[];
  get(at: Handle, path: Bytes, follow: boolean, name: Bytes): Bytes | undefined;
}

interface AttributesAddon extends Addon {
  listAttributes(path: string, follow: boolean): Outcome<Bytes | undefined>;
  getAttribute(path: string, follow: boolean, name: Bytes): Outcome<Bytes | undefined>;
}

/** Before Linux 6.13 these calls take no directory descriptor, and opening the file would need the right to read it. */
function through(at: Handle, path: Bytes): string {
  return at === WORKING_DIRECTORY ? path : `/proc/self/fd/${at}/${path}`;
}

/** Undefined on the portable back end. */
export function attributesOf(system: System): Attributes | undefined {
  const addon = system.addon as AttributesAddon | undefined;
  if (addon === undefined) return undefined;
  return {
    list(at, path, follow) {
      const names = checked(addon, addon.listAttributes(through(at, path), follow), "listxattr");
      return names ? (names.slice(0, -1).split("\0") as Bytes[]) : [];
    },
    get: (at, path, follow, name) =>
      checked(addon, addon.getAttribute(through(at, path), follow, name), "getxattr"),
  };
}

export function hasSelinux(): boolean {
  return existsSync("/sys/fs/selinux/enforce");
}
