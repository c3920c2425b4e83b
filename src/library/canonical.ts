// Canonical paths. Only roots and followed links are resolved; the rest is a directory's path and a name.
import type { Bytes } from "../system/bytes.ts";
import { asSystemError, type SystemError } from "../system/errors.ts";
import { HEADER_LENGTH, recordType } from "../system/listing.ts";
import { joinPath, parentOf, realPath } from "../system/paths.ts";
import { FileType } from "../system/stat.ts";
import type { Files } from "../system/system.ts";
import type { Directory } from "../traversal/directory.ts";
import type { Entry } from "../traversal/entry.ts";
import { statByPath } from "./stats.ts";

export class CanonicalPaths {
  private readonly files: Files;
  private readonly directories = new WeakMap<Directory, Bytes>();

  constructor(files: Files) {
    this.files = files;
  }

  of(entry: Entry): Bytes | SystemError {
    try {
      const { name, type } = entry;
      // A link that is not followed, or that dangles, is not resolved.
      const staysPut = type === FileType.Symlink || type === FileType.Unknown;
      if (entry.depth === 0) {
        return staysPut ? joinPath(realPath(parentOf(entry.path)), name) : realPath(entry.path);
      }
      const path = joinPath(this.ofDirectory(entry.directory, entry.follows), name);
      if (staysPut || !entry.follows) return path;
      const listed = entry.afterContents
        ? FileType.Unknown
        : recordType(entry.text, entry.start - HEADER_LENGTH);
      return listed === type ? path : this.resolveLast(path);
    } catch (error) {
      return asSystemError(error);
    }
  }

  private ofDirectory(directory: Directory, follows: boolean): Bytes {
    const unknown: Directory[] = [];
    let above = directory;
    for (; above.depth >= 0 && !this.directories.has(above); above = above.parent as Directory)
      unknown.push(above);
    let path = this.directories.get(above) as Bytes;
    for (const next of unknown.reverse()) {
      if (next.depth === 0) path = realPath(next.name);
      else path = follows ? this.resolveLast(joinPath(path, next.name)) : joinPath(path, next.name);
      this.directories.set(next, path);
    }
    return path;
  }

  private resolveLast(path: Bytes): Bytes {
    return statByPath(this.files, path, false).type === FileType.Symlink ? realPath(path) : path;
  }
}
