// Metadata as `fs.Stats`, for a path of any length.

import { Stats } from "node:fs";
import type { WalkSettings } from "../query/settings.ts";
import { type Bytes, sliceBytes } from "../system/bytes.ts";
import { asSystemError } from "../system/errors.ts";
import { lastSeparator } from "../system/paths.ts";
import type { Stat, Timestamp } from "../system/stat.ts";
import { statOrLink } from "../system/stat-or-link.ts";
import { type Files, WORKING_DIRECTORY } from "../system/system.ts";

function millis({ seconds, nanoseconds }: Timestamp): number {
  return seconds * 1000 + nanoseconds / 1_000_000;
}

/** The constructor of `fs.Stats` is deprecated, so only its prototype is used. */
export function toNodeStats(stat: Stat): Stats {
  const stats: Stats = Object.create(Stats.prototype);
  const { born } = stat;
  stats.dev = Number(stat.device);
  stats.mode = stat.mode;
  stats.nlink = stat.links;
  stats.uid = stat.uid;
  stats.gid = stat.gid;
  stats.rdev = Number(stat.specialDevice);
  stats.blksize = stat.blockSize;
  stats.ino = Number(stat.inode);
  stats.size = Number(stat.size);
  stats.blocks = Number(stat.blocks);
  stats.atimeMs = millis(stat.accessed);
  stats.mtimeMs = millis(stat.modified);
  stats.ctimeMs = millis(stat.changed);
  stats.birthtimeMs = born === undefined ? 0 : millis(born);
  // Later versions of Node make the dates on demand.
  if ("atime" in Stats.prototype) return stats;
  stats.atime = new Date(Math.round(stats.atimeMs));
  stats.mtime = new Date(Math.round(stats.mtimeMs));
  stats.ctime = new Date(Math.round(stats.ctimeMs));
  stats.birthtime = new Date(Math.round(stats.birthtimeMs));
  return stats;
}

/** Works without a walk, and leaves nothing open. For a dangling link it returns the link's own metadata. */
export function statByPath(files: Files, path: Bytes, follow: boolean): Stat {
  const nameStart = lastSeparator(path, path.length - 2) + 1;
  try {
    return statOrLink(files, WORKING_DIRECTORY, path, follow);
  } catch (error) {
    // A single stat fails on a long path or too many links. `openDirectory` has neither limit.
    if (nameStart === 0 || !["ENAMETOOLONG", "ELOOP"].includes(asSystemError(error).code)) throw error;
  }
  const directory = files.openDirectory(WORKING_DIRECTORY, sliceBytes(path, 0, nameStart), "all", false);
  try {
    return statOrLink(files, directory, sliceBytes(path, nameStart), follow);
  } finally {
    files.closeDirectory(directory);
  }
}

export function followsAt(depth: number, follow: WalkSettings["follow"]): boolean {
  return follow === "always" || (follow === "roots" && depth === 0);
}
