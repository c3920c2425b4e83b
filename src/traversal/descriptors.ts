// Keeps a bounded number of directories open. Any other is opened when it is wanted, from the nearest open
// directory above it and through no link that the walk would not follow. A directory that was closed to make
// room must come back with the same inode.
import type { Bytes } from "../system/bytes.ts";
import { asSystemError, SystemError } from "../system/errors.ts";
import type { Listing } from "../system/listing.ts";
import { identityOf, isSameFile } from "../system/stat.ts";
import { type Handle, type LinkPolicy, type System, WORKING_DIRECTORY } from "../system/system.ts";
import type { Directory } from "./directory.ts";
import type { TraversalOptions } from "./traversal-options.ts";

const UP = ".." as Bytes;

function isOutOfDescriptors(error: SystemError): boolean {
  return error.code === "EMFILE" || error.code === "ENFILE";
}

export class Descriptors {
  readonly system: System;
  private readonly follow: TraversalOptions["follow"];
  private readonly pinned: boolean;
  private limit: number;
  /** Oldest first. */
  private readonly open: Directory[] = [];

  constructor(system: System, options: TraversalOptions, limit: number) {
    this.system = system;
    this.follow = options.follow;
    this.pinned = options.changesTree === true;
    this.limit = limit;
  }

  handleOf(directory: Directory): Handle {
    if (directory.handle !== undefined) return directory.handle;
    let anchor = directory.parent;
    if (anchor === undefined) return WORKING_DIRECTORY;
    if (directory.depth === 0) return this.openFrom(anchor, directory, directory.name);
    let path: string = directory.name;
    for (; anchor.handle === undefined && anchor.depth > 0; anchor = anchor.parent as Directory) {
      path = `${anchor.name}/${path}`;
    }
    return this.openFrom(anchor, directory, path as Bytes);
  }

  /** The directory's next part, as the kernel lists it. */
  read(directory: Directory): Listing {
    const saved = directory.backlog?.pop();
    if (saved instanceof SystemError) throw saved;
    if (saved !== undefined) return saved;
    directory.partlyRead = false;
    const handle = this.handleOf(directory);
    const part = this.withRoom(directory, () => this.system.readDirectory(handle));
    directory.partlyRead = part.more;
    return part;
  }

  /** Reads all that is left of a directory now, for `read` to give later. */
  readToEnd(directory: Directory): void {
    if (!directory.partlyRead) return;
    const parts: (Listing | SystemError)[] = [];
    try {
      while (directory.partlyRead) parts.push(this.read(directory));
    } catch (error) {
      parts.push(asSystemError(error));
    }
    directory.backlog = parts.reverse();
  }

  /** Closes a directory on the way up. A parent that was evicted is reopened by "..", not by its long path. */
  leave(directory: Directory): void {
    const { parent, handle } = directory;
    if (handle === undefined) return;
    let above: Handle | undefined;
    if (parent?.handle === undefined && parent?.identity !== undefined) {
      try {
        above = this.checked(parent, this.system.openDirectory(handle, UP, "none", this.pinned));
      } catch (error) {
        // The parent is then opened by its path when it is needed, and any error is reported there.
        asSystemError(error);
      }
    }
    this.close(directory);
    if (above !== undefined) this.adopt(parent as Directory, above);
  }

  close(directory: Directory): void {
    if (directory.handle === undefined) return;
    this.system.closeDirectory(directory.handle);
    directory.handle = undefined;
    directory.partlyRead = false;
    if (this.open.at(-1) === directory) this.open.pop();
    else this.open.splice(this.open.indexOf(directory), 1);
  }

  evictAll(): void {
    while (this.open.length > 0) this.evict(this.open.at(-1) as Directory);
  }

  closeAll(): void {
    while (this.open.length > 0) this.close(this.open.at(-1) as Directory);
  }

  private adopt(directory: Directory, handle: Handle): void {
    while (this.open.length >= this.limit) this.evict(this.open[0] as Directory);
    directory.handle = handle;
    this.open.push(directory);
  }

  private openFrom(anchor: Directory, directory: Directory, path: Bytes): Handle {
    const at = this.handleOf(anchor);
    const links = this.linkPolicy(directory);
    const handle = this.withRoom(anchor, () => this.system.openDirectory(at, path, links, this.pinned));
    this.adopt(directory, this.checked(directory, handle));
    return handle;
  }

  private linkPolicy(directory: Directory): LinkPolicy {
    if (directory.depth === 0) return this.follow === "never" ? "leading" : "all";
    return this.follow === "always" ? "all" : "none";
  }

  /** Runs a call that opens something, closing other directories than `kept` while descriptors are short. */
  private withRoom<Result>(kept: Directory, call: () => Result): Result {
    for (;;) {
      try {
        return call();
      } catch (error) {
        const other = this.open.find((directory) => directory !== kept);
        if (other === undefined || !isOutOfDescriptors(asSystemError(error))) throw error;
        this.evict(other);
        this.limit = Math.max(1, this.open.length);
      }
    }
  }

  private checked(directory: Directory, handle: Handle): Handle {
    const { identity } = directory;
    try {
      if (identity === undefined || isSameFile(identity, this.system.statDirectory(handle))) return handle;
      throw new SystemError("ESTALE", "open", "Its folder was replaced during the search");
    } catch (error) {
      this.system.closeDirectory(handle);
      throw error;
    }
  }

  private evict(directory: Directory): void {
    // Closing it loses the read position, so read the rest first.
    this.readToEnd(directory);
    try {
      directory.identity ??= identityOf(this.system.statDirectory(directory.handle as Handle));
    } catch (error) {
      // With no inode to compare, it is opened again by its path alone, as it was the first time.
      asSystemError(error);
    }
    this.close(directory);
  }
}
