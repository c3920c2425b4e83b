import { type Bytes, NO_BYTES, sliceBytes } from "../system/bytes.ts";
import { asSystemError } from "../system/errors.ts";
import {
  HERE,
  isAbsolute,
  joinPath,
  namesOf,
  normalizePath,
  realPath,
  resolvePath,
} from "../system/paths.ts";
import type { Directory } from "./directory.ts";
import type { Entry } from "./entry.ts";

/** Links stay as they are spelled, unless a ".." makes the path depend on where they lead. */
function absoluteDirectory(prefix: Bytes): Bytes {
  try {
    if (namesOf(prefix).includes(".." as Bytes)) return joinPath(realPath(prefix), "");
    const whole = isAbsolute(prefix) ? prefix : resolvePath(realPath(HERE), prefix);
    return joinPath(normalizePath(whole), "");
  } catch (error) {
    asSystemError(error);
    return prefix;
  }
}

/** Gives the function that says what stands before an entry's name in its absolute path, with slashes. */
export function absolutePrefixes(): (entry: Entry) => Bytes {
  let last: Directory | undefined;
  let lastPrefix = NO_BYTES;
  let root: Bytes | undefined;
  let absoluteRoot = NO_BYTES;
  return (entry) => {
    const { directory } = entry;
    if (directory.depth < 0) return absoluteDirectory(sliceBytes(entry.text, 0, entry.nameStart));
    if (directory === last) return lastPrefix;
    const { prefix, rootLength } = directory;
    if (root?.length !== rootLength || !prefix.startsWith(root)) {
      root = sliceBytes(prefix, 0, rootLength);
      absoluteRoot = absoluteDirectory(root);
    }
    last = directory;
    lastPrefix = (absoluteRoot + directory.relativePrefix) as Bytes;
    return lastPrefix;
  };
}
