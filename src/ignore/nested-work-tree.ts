// `git clean` spares a work tree at any depth in an ignored directory. `rm -r` on that directory would not.
import { type Bytes, NO_BYTES, sliceBytes } from "../system/bytes.ts";
import { asSystemError, isMissing } from "../system/errors.ts";
import { HEADER_LENGTH, recordEnd, recordType } from "../system/listing.ts";
import { joinPath } from "../system/paths.ts";
import { FileType } from "../system/stat.ts";
import type { Files, Handle } from "../system/system.ts";

/** Nothing for a link, a file or a directory that may not be read, since rm cannot get into those either. */
function open(files: Files, at: Handle, path: Bytes): Handle | undefined {
  try {
    return files.openDirectory(at, path, "leading", false);
  } catch (thrown) {
    const error = asSystemError(thrown);
    if (isMissing(error) || ["ENOTDIR", "ELOOP", "EACCES"].includes(error.code)) return undefined;
    throw error;
  }
}

/** The path, from the directory `top`, of some `.git` or `.jj` below it. It throws a SystemError. */
export function findNestedWorkTree(files: Files, at: Handle, top: Bytes): Bytes | undefined {
  const pending = [NO_BYTES];
  for (let below = pending.pop(); below !== undefined; below = pending.pop()) {
    const handle = open(files, at, below === "" ? top : joinPath(top, below));
    if (handle === undefined) continue;
    try {
      for (let hasMore = true; hasMore; ) {
        const { text, start, end, more } = files.readDirectory(handle);
        hasMore = more;
        for (let record = start; record < end; record = recordEnd(text, record)) {
          const name = sliceBytes(text, record + HEADER_LENGTH, recordEnd(text, record));
          if (name === ".git" || name === ".jj") return joinPath(below, name);
          const type = recordType(text, record);
          if (type === FileType.Directory || type === FileType.Unknown) pending.push(joinPath(below, name));
        }
      }
    } finally {
      files.closeDirectory(handle);
    }
  }
  return undefined;
}
