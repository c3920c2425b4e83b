import { sep } from "node:path";
import type { Bytes } from "../system/bytes.ts";
import { HERE, joinPath } from "../system/paths.ts";

/** The name "." stands for the folder itself, and adds nothing to its path. */
export function pathBelow(folder: Bytes, name: Bytes): Bytes {
  return name === HERE ? folder || HERE : joinPath(folder, name);
}

/** Cuts a path before its last name. The folder may be empty; a path that has no name gets ".". */
export function splitPath(path: Bytes): { folder: Bytes; name: Bytes } {
  const isSeparator = (at: number): boolean => path[at] === "/" || path[at] === sep;
  let end = path.length;
  while (isSeparator(end - 1)) end--;
  let start = end;
  while (start > 0 && !isSeparator(start - 1)) start--;
  if (end === 0) return { folder: path, name: HERE };
  return { folder: path.slice(0, start) as Bytes, name: path.slice(start, end) as Bytes };
}
