// Canonical paths. Only roots and followed links are resolved; the rest is a folder's path and a name.
import { dirname } from "node:path";
import type { Bytes } from "../system/bytes.ts";
import { asSystemError, type SystemError } from "../system/errors.ts";
import { HEADER_LENGTH, recordType } from "../system/listing.ts";
import { joinPath, realPath } from "../system/paths.ts";
import { FileType } from "../system/stat.ts";
import type { Files } from "../system/system.ts";
import type { Directory } from "../traversal/directory.ts";
import type { Entry } from "../traversal/entry.ts";
import { statByPath } from "./stats.ts";

export class CanonicalPaths {
  private readonly files: Files;
  private readonly folders = new WeakMap<Directory, Bytes>();

  constructor(files: Files) {
    this.files = files;
  }

  of(entry: Entry): Bytes | SystemError {
    try {
      const { name, type } = entry;
      // A link that is not followed, or leads nowhere, is itself the file.
      const staysPut = type === FileType.Symlink || type === FileType.Unknown;
      if (entry.depth === 0) {
        return staysPut ? joinPath(realPath(dirname(entry.path) as Bytes), name) : realPath(entry.path);
      }
      const path = joinPath(this.ofFolder(entry.directory, entry.follows), name);
      if (staysPut || !entry.follows) return path;
      const listed = entry.afterContents
        ? FileType.Unknown
        : recordType(entry.text, entry.start - HEADER_LENGTH);
      return listed === type ? path : this.resolveLast(path);
    } catch (error) {
      return asSystemError(error);
    }
  }

  private ofFolder(directory: Directory, follows: boolean): Bytes {
    const unknown: Directory[] = [];
    let above = directory;
    for (; above.depth >= 0 && !this.folders.has(above); above = above.parent as Directory)
      unknown.push(above);
    let path = this.folders.get(above) as Bytes;
    for (const folder of unknown.reverse()) {
      if (folder.depth === 0) path = realPath(folder.name);
      else path = follows ? this.resolveLast(joinPath(path, folder.name)) : joinPath(path, folder.name);
      this.folders.set(folder, path);
    }
    return path;
  }

  private resolveLast(path: Bytes): Bytes {
    return statByPath(this.files, path, false).type === FileType.Symlink ? realPath(path) : path;
  }
}
