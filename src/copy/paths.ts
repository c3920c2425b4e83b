import { sep } from "node:path";
import type { Bytes } from "../system/bytes.ts";
import { HERE, joinPath } from "../system/paths.ts";

/** The name "." stands for the directory itself, and adds nothing to its path. */
export function pathBelow(directory: Bytes, name: Bytes): Bytes {
  return name === HERE ? directory || HERE : joinPath(directory, name);
}

/** Cuts a path before its last name. The directory may be empty; a path that has no name gets ".". */
export function splitPath(path: Bytes): { directory: Bytes; name: Bytes } {
  const isSeparator = (at: number): boolean => path[at] === "/" || path[at] === sep;
  let end = path.length;
  while (isSeparator(end - 1)) end--;
  let start = end;
  while (start > 0 && !isSeparator(start - 1)) start--;
  if (end === 0) return { directory: path, name: HERE };
  return { directory: path.slice(0, start) as Bytes, name: path.slice(start, end) as Bytes };
}
