// The paths in git's index, as gitformat-index(5) lays it out. Git never ignores a file that it
// tracks, and a search that deletes ignored files must not either.

import type { Bytes } from "../system/bytes.ts";

const HEADER_SIZE = 12;
/** Times, device, inode, mode, owner and size, which come before an entry's hash. */
const STAT_SIZE = 40;
const EXTENDED_FLAG = 0x4000;

export interface GitIndex {
  readonly paths: Bytes[];
  /** For a split index, the name of the file that holds the rest. */
  readonly sharedFile: Bytes | undefined;
}

/** Gives nothing for a file that is damaged or of an unknown version. */
export function parseIndex(data: Buffer, hashSize: number): GitIndex | undefined {
  const end = data.length - hashSize;
  if (end < HEADER_SIZE || data.toString("latin1", 0, 4) !== "DIRC") return undefined;
  const version = data.readUInt32BE(4);
  if (version < 2 || version > 4) return undefined;
  const paths: Bytes[] = [];
  let at = HEADER_SIZE;
  for (let left = data.readUInt32BE(8); left > 0; left--) {
    const start = at;
    at += STAT_SIZE + hashSize;
    if (at + 2 > end) return undefined;
    at += data.readUInt16BE(at) & EXTENDED_FLAG ? 4 : 2;
    let kept = "";
    if (version === 4) {
      // The path is the one before, less a number of bytes, plus a new ending.
      let dropped = -1;
      do dropped = (dropped + 1) * 128 + ((data[at] ?? 0) & 0x7f);
      while ((data[at++] ?? 0) & 0x80);
      const previous = paths.at(-1) ?? "";
      kept = previous.slice(0, previous.length - dropped);
    }
    const nul = data.indexOf(0, at);
    if (nul < 0 || nul >= end) return undefined;
    paths.push((kept + data.toString("latin1", at, nul)) as Bytes);
    at = version === 4 ? nul + 1 : start + ((nul - start + 8) & ~7);
  }
  for (; at + 8 <= end; at += 8 + data.readUInt32BE(at + 4)) {
    if (data.toString("latin1", at, at + 4) !== "link") continue;
    const hash = data.toString("hex", at + 8, at + 8 + hashSize);
    if (/[^0]/.test(hash)) return { paths, sharedFile: `sharedindex.${hash}` as Bytes };
  }
  return { paths, sharedFile: undefined };
}

/** Whether the sorted `paths` hold `path`, or anything below it. */
export function holdsPath(paths: readonly string[], path: string): boolean {
  const firstFrom = (wanted: string): string | undefined => {
    let low = 0;
    for (let high = paths.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if ((paths[middle] as string) < wanted) low = middle + 1;
      else high = middle;
    }
    return paths[low];
  };
  return firstFrom(path) === path || (firstFrom(`${path}/`)?.startsWith(`${path}/`) ?? false);
}
