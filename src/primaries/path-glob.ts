import { compileGlob, leavesRoot } from "../match/glob.ts";
import { type Bytes, NO_BYTES } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { quote } from "../system/quote.ts";
import { FileType } from "../system/stat.ts";
import type { Entry } from "../traversal/entry.ts";
import { type Operands, takeNonEmpty } from "./operands.ts";
import type { Predicate } from "./primary.ts";

export function takePathGlob(args: Operands): Bytes {
  const pattern = takeNonEmpty(args, "a glob");
  if (leavesRoot(pattern)) {
    throw new InputError(`${quote(pattern)} can never match: the glob is for the path below the root`);
  }
  return pattern;
}

/** How a glob is asked about a folder as a folder. */
export function folderPath(entry: Entry): Bytes {
  return `${entry.relativePath}/` as Bytes;
}

/** A root has no path below itself, so one that is no folder is judged by its name. */
export function compilePathGlob(pattern: Bytes): Predicate {
  const { matches } = compileGlob([pattern], { ignoreCase: false });
  const wantsFolders = pattern.endsWith("/");
  return (entry) => {
    const { directory, text, nameStart, nameEnd } = entry;
    const isFolder = entry.type === FileType.Directory;
    if (directory.depth < 0) return !isFolder && matches(NO_BYTES, text, nameStart, nameEnd);
    if (wantsFolders && isFolder) return matches(folderPath(entry), NO_BYTES, 0, 0);
    return matches(directory.relativePrefix, text, nameStart, nameEnd);
  };
}

/** False only for a folder, below a root, in which nothing can match. Undefined if there is no such folder. */
export function compileMayMatchBelow(pattern: Bytes): Predicate | undefined {
  if (pattern.startsWith("**/")) return undefined;
  const { mayMatchBelow } = compileGlob([pattern], { ignoreCase: false });
  return (entry) => {
    try {
      return entry.depth === 0 || mayMatchBelow(folderPath(entry));
    } catch (error) {
      // The test itself reports a name on which the glob gives up.
      if (error instanceof InputError) return true;
      throw error;
    }
  };
}
