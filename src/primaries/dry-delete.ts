// A dry run remembers what it would have deleted. Otherwise `-empty -delete` would not show the folders
// that only become empty on the way.
import { shellLine } from "../exec/dry-run.ts";
import type { Bytes } from "../system/bytes.ts";
import { asSystemError } from "../system/errors.ts";
import { joinPath } from "../system/paths.ts";
import { FileType } from "../system/stat.ts";
import type { Handle } from "../system/system.ts";
import type { Entry } from "../traversal/entry.ts";
import type { Context } from "./context.ts";
import { holdsName } from "./folder-names.ts";

/** For each search, the names that would be gone, by their folder's path and a slash. */
const goneBySearch = new WeakMap<Context, Map<Bytes, Set<string>>>();

function keyOf(prefix: Bytes): Bytes {
  return prefix || ("./" as Bytes);
}

/** It throws a SystemError. */
export function wouldBeEmpty(folder: Entry, at: Handle, context: Context): boolean {
  const gone = goneBySearch.get(context)?.get(joinPath(folder.path, ""));
  return !holdsName(folder, at, (text, start, end) => !gone?.has(text.slice(start, end)));
}

function wouldGo(entry: Entry, context: Context): boolean {
  try {
    return entry.type !== FileType.Directory || wouldBeEmpty(entry, entry.directory.descriptor(), context);
  } catch (error) {
    asSystemError(error);
    return false;
  }
}

export function pretendToDelete(entry: Entry, context: Context): void {
  const program = entry.type === FileType.Directory ? "rmdir" : "rm";
  context.host.stdout.write(shellLine([program, "--", entry.path] as Bytes[]));
  if (!wouldGo(entry, context)) return;
  const gone = goneBySearch.get(context) ?? new Map<Bytes, Set<string>>();
  goneBySearch.set(context, gone);
  gone.delete(joinPath(entry.path, ""));
  const key = keyOf(entry.directory.prefix);
  if (entry.depth > 0) gone.set(key, (gone.get(key) ?? new Set<string>()).add(entry.name));
}
