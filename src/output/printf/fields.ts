// What each directive of -printf stands for.

import { type Bytes, sliceBytes } from "../../system/bytes.ts";
import { isMissing } from "../../system/errors.ts";
import { HERE, parentOf, topOf } from "../../system/paths.ts";
import { ON_WINDOWS } from "../../system/platform.ts";
import { BLOCK_SIZE, FileType, Stat, type Timestamp, type Whole } from "../../system/stat.ts";
import type { Entry } from "../../traversal/entry.ts";
import { typeLetter } from "../file-mode.ts";
import { statTarget } from "../lookups.ts";
import type { TimeName } from "./parse.ts";

export const COUNTS = {
  b: (stat) => stat.blocks,
  D: (stat) => stat.device,
  G: (stat) => stat.gid,
  i: (stat) => stat.inode,
  k: kibibytesUsed,
  n: (stat) => stat.links,
  s: (stat) => stat.size,
  U: (stat) => stat.uid,
} satisfies Record<string, (stat: Stat) => Whole>;

export const TIMES: Readonly<Record<TimeName, (stat: Stat) => Timestamp | undefined>> = {
  access: (stat) => stat.accessed,
  birth: (stat) => stat.born,
  change: (stat) => stat.changed,
  modification: (stat) => stat.modified,
};

export function kibibytesUsed({ blocks }: Stat): Whole {
  return typeof blocks === "number" ? Math.ceil(blocks / 2) : (blocks + 1n) / 2n;
}

/** As `du -h` writes a size: rounded up, with one decimal below 10. */
export function withUnit(bytes: number): string {
  let [size, power] = [bytes, 0];
  for (; Math.ceil(size) >= 1024; power++) size /= 1024;
  if (power === 0) return String(bytes);
  const tenths = Math.ceil(size * 10);
  return `${tenths < 100 ? (tenths / 10).toFixed(1) : Math.ceil(size)}${"KMGTPE"[power - 1]}`;
}

export function sparseness({ blocks, size }: Stat): number {
  return size === 0 && blocks === 0 ? 1 : (BLOCK_SIZE * Number(blocks)) / Number(size);
}

/** `%f`. A root keeps one of its trailing slashes. */
export function lastName({ text, nameStart, nameEnd, end }: Entry): Bytes {
  const keepsSlash = nameEnd < end && text[nameStart] !== "/";
  return sliceBytes(text, nameStart, keepsSlash ? nameEnd + 1 : nameEnd);
}

/** `%h`. GNU find looks past a root's trailing slashes only when two bytes or more come before them. */
export function leadingDirectories(entry: Entry): Bytes {
  if (entry.depth > 0) {
    const { prefix } = entry.directory;
    return ON_WINDOWS && topOf(prefix) === prefix ? prefix || HERE : sliceBytes(prefix, 0, -1);
  }
  if (ON_WINDOWS) return parentOf(entry.text);
  const path = entry.nameEnd > 1 ? entry.text.slice(0, entry.nameEnd) : entry.text;
  const slash = path.lastIndexOf("/");
  return (slash < 0 ? "." : path.slice(0, slash)) as Bytes;
}

/** `%Y` */
export function targetTypeLetter(entry: Entry): string {
  if (entry.type !== FileType.Symlink) return typeLetter(entry.type);
  const target = statTarget(entry);
  if (target instanceof Stat) return typeLetter(target.type);
  if (isMissing(target)) return "N";
  if (target.code === "ELOOP") return "L";
  entry.report(target);
  return "?";
}
