// Extended attributes. Node has no calls for them, so only the addon's Linux layer can answer.
import { existsSync } from "node:fs";
import type { Bytes } from "./bytes.ts";
import { InputError } from "./errors.ts";
import { type Addon, checked, needsLinux, type Outcome } from "./native/addon.ts";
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

/** Undefined on the portable back end, and on the addon's POSIX layer. */
export function attributesOf(system: System): Attributes | undefined {
  const addon = system.addon as AttributesAddon | undefined;
  if (addon?.listAttributes === undefined) return undefined;
  return {
    list(at, path, follow) {
      const names = checked(addon, addon.listAttributes(through(at, path), follow), "listxattr");
      return names ? (names.slice(0, -1).split("\0") as Bytes[]) : [];
    },
    get: (at, path, follow, name) =>
      checked(addon, addon.getAttribute(through(at, path), follow, name), "getxattr"),
  };
}

/** The same for a search that cannot do without them. `what` begins the message. */
export function requireAttributes(system: System, what: string): Attributes {
  const attributes = attributesOf(system);
  if (attributes === undefined) throw new InputError(needsLinux("getxattr", what).message);
  return attributes;
}

export function hasSelinux(): boolean {
  return existsSync("/sys/fs/selinux/enforce");
}
