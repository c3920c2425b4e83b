import type { SortKey, SortOrder } from "../../query/query.ts";
import type { Bytes } from "../../system/bytes.ts";
import type { Whole } from "../../system/stat.ts";
import type { Entry } from "../../traversal/entry.ts";

/** Where an entry stands. `major` is undefined if the entry could not be examined. */
export interface Rank {
  readonly major: Whole | string | undefined;
  readonly minor: number;
  /** With NUL for each slash, so that plain order keeps a folder's contents straight after it. */
  readonly path: string;
}

/** Gives each run of digits a prefix that grows with its length, so that plain order is that of the numbers. */
function withNumbersInOrder(path: string): string {
  return path.replace(/0*(\d+)/g, (_, digits: string) => `0${String.fromCharCode(digits.length)}${digits}`);
}

const MAJORS: Readonly<Record<SortKey, (entry: Entry, path: string) => Rank["major"]>> = {
  path: (_, path) => path,
  name: (entry): Bytes => entry.name,
  natural: (_, path) => withNumbersInOrder(path),
  size: (entry) => entry.stat()?.size,
  mtime: (entry) => entry.stat()?.modified.seconds,
  depth: (entry) => entry.depth,
};

export function rankOf(entry: Entry, key: SortKey): Rank {
  // V8's replaceAll gives a chain of pieces, which takes many times the memory of the one string from join.
  const path = entry.path.split("/").join("\0");
  const minor = key === "mtime" ? (entry.stat()?.modified.nanoseconds ?? 0) : 0;
  return { major: MAJORS[key](entry, path), minor, path };
}

function order<Value extends Whole | string>(a: Value, b: Value): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** In either direction, ties go by path and what could not be examined comes last. */
export function compareRanks({ reversed }: SortOrder): (a: Rank, b: Rank) => number {
  const sign = reversed ? -1 : 1;
  return (a, b) => {
    const byKey =
      a.major === undefined || b.major === undefined
        ? Number(a.major === undefined) - Number(b.major === undefined)
        : sign * (order(a.major, b.major) || a.minor - b.minor);
    return byKey || order(a.path, b.path);
  };
}
