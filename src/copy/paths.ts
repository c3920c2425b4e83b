import { sep } from "node:path";
import type { Bytes } from "../system/bytes.ts";

export const HERE = "." as Bytes;

export function joinPath(folder: Bytes, name: Bytes): Bytes {
  if (name === HERE) return folder || HERE;
  return (folder === "" || folder.endsWith("/") ? folder + name : `${folder}/${name}`) as Bytes;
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
