import { realpathSync } from "node:fs";
import { sep } from "node:path";
import { type Bytes, fromBuffer, toBuffer } from "./bytes.ts";
import { fromNodeError } from "./node-errors.ts";

export const HERE = "." as Bytes;

/** With an empty name, it gives the directory with a slash at its end. */
export function joinPath(directory: Bytes, name: string): Bytes {
  return (directory === "" || directory.endsWith("/") ? directory + name : `${directory}/${name}`) as Bytes;
}

export function isAbsolute(path: Bytes): boolean {
  return path.startsWith("/") || (sep === "\\" && /^[A-Za-z]:[\\/]/.test(path));
}

export function resolvePath(directory: Bytes, path: Bytes): Bytes {
  return isAbsolute(path) ? path : joinPath(directory, path);
}

/** The absolute path, with no link in it. */
export function realPath(path: Bytes): Bytes {
  try {
    return fromBuffer(realpathSync.native(toBuffer(path), "buffer")).replaceAll(sep, "/") as Bytes;
  } catch (error) {
    throw fromNodeError(error, "realpath");
  }
}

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
