import type { Bytes } from "../../system/bytes.ts";
import { asSystemError } from "../../system/errors.ts";
import { endsWithSeparator, namesOf, separatorOf, topOf } from "../../system/paths.ts";
import { FileType } from "../../system/stat.ts";
import { type Files, WORKING_DIRECTORY } from "../../system/system.ts";

function isRealDirectory(files: Files, path: string): boolean {
  try {
    return files.stat(WORKING_DIRECTORY, path as Bytes, false).type === FileType.Directory;
  } catch (error) {
    asSystemError(error);
    return false;
  }
}

/**
 * Drops repeated and final slashes, "." and "x/..". On Unix "x/.." is somewhere else when x is a link,
 * so it goes only when x is a directory. An empty name stays empty: it is an error, not the current directory.
 */
export function cleanName(name: Bytes, files: Files): Bytes {
  if (name === "") return name;
  const top = topOf(name).replace(/(?<=[\\/])[\\/]+$/, "");
  const kept: string[] = [];
  for (const part of namesOf(name)) {
    if (part === "." || (part === ".." && endsWithSeparator(top) && kept.length === 0)) continue;
    const undoes =
      part === ".." && (kept.at(-1) ?? "..") !== ".." && isRealDirectory(files, top + kept.join("/"));
    if (undoes) kept.pop();
    else kept.push(part);
  }
  return (top + kept.join(separatorOf(name)) || ".") as Bytes;
}
