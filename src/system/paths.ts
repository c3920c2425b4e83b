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
