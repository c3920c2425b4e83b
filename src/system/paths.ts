import { realpathSync } from "node:fs";
import { sep } from "node:path";
import { type Bytes, fromBuffer, toBuffer } from "./bytes.ts";
import { fromNodeError } from "./node-errors.ts";

export const HERE = "." as Bytes;

/** With an empty name, it gives the folder with a slash at its end. */
export function joinPath(folder: Bytes, name: string): Bytes {
  return (folder === "" || folder.endsWith("/") ? folder + name : `${folder}/${name}`) as Bytes;
}

export function isAbsolute(path: Bytes): boolean {
  return path.startsWith("/") || (sep === "\\" && /^[A-Za-z]:[\\/]/.test(path));
}

export function resolvePath(folder: Bytes, path: Bytes): Bytes {
  return isAbsolute(path) ? path : joinPath(folder, path);
}

/** The absolute path, with no link in it. */
export function realPath(path: Bytes): Bytes {
  try {
    return fromBuffer(realpathSync.native(toBuffer(path), "buffer")).replaceAll(sep, "/") as Bytes;
  } catch (error) {
    throw fromNodeError(error, "realpath");
  }
}
