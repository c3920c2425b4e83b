// The file system as it would be by now in the real run: what -delete would have removed is absent.
// The traversal and the tests read through this, so none of them needs to know of dry runs.
import type { Bytes } from "../../system/bytes.ts";
import { asSystemError, SystemError } from "../../system/errors.ts";
import { HEADER_LENGTH, type Listing, recordEnd } from "../../system/listing.ts";
import { HERE, isAbsolute, joinPath } from "../../system/paths.ts";
import { FileType, type Stat, StatWord } from "../../system/stat.ts";
import { Access, type Handle, type System } from "../../system/system.ts";

/** Linux follows no more in one path. */
const MAX_LINKS = 40;
const STICKY = 0o1000;
/** statx(2)'s bits for immutable and append-only. */
const LOCKED = 0x30;

function keyOf({ device, inode }: Stat): string {
  return `${device}:${inode}`;
}

function cannotRemove(code: string, message: string): SystemError {
  return new SystemError(code, "remove", message);
}

function setToNow(stat: Stat, word: number): void {
  stat.words.set([Math.ceil(Date.now() / 1000), 0, 0], word);
}

/** A set of removed entries. Folders and files go by device and inode, so any route to one finds it. */
class Removals {
  readonly namesByFolder = new Map<string, Set<string>>();
  /** A file loses a link with each of its names, and a folder with each of its subfolders. */
  readonly lostLinks = new Map<string, number>();

  has(folder: Stat, name: string): boolean {
    return this.namesByFolder.get(keyOf(folder))?.has(name) === true;
  }

  add(folder: Stat, name: string, file: Stat): void {
    const names = this.namesByFolder.get(keyOf(folder)) ?? new Set();
    if (names.has(name)) return;
    this.namesByFolder.set(keyOf(folder), names.add(name));
    const loser = file.type === FileType.Directory ? folder : file;
    if (loser.links > 1) this.lostLinks.set(keyOf(loser), (this.lostLinks.get(keyOf(loser)) ?? 0) + 1);
  }

  applyTo(stat: Stat): void {
    const key = keyOf(stat);
    const hasLostNames = this.namesByFolder.has(key);
    if (hasLostNames) setToNow(stat, StatWord.Modified);
    if (hasLostNames || this.lostLinks.has(key)) setToNow(stat, StatWord.Changed);
    stat.words[StatWord.Links] = Math.max(1, stat.links - (this.lostLinks.get(key) ?? 0));
  }
}

export class Overlay {
  readonly system: System;
  private readonly real: System;
  private readonly certain = new Removals();
  /** Entries that a command was given, and so may have removed. */
  private readonly possible = new Removals();
  private assumed = [this.certain];
  private readonly emptied = new Set<string>();

  constructor(real: System) {
    this.real = real;
    this.system = {
      ...real,
      openDirectory: (at, path, links, pinned) =>
        real.openDirectory(at, this.existing(at, path, links === "all", "open"), links, pinned),
      readDirectory: (folder) => this.withoutRemoved(folder, real.readDirectory(folder)),
      stat: (at, path, follow, into) =>
        this.updated(real.stat(at, this.existing(at, path, follow, "stat"), follow, into)),
      readLink: (at, path) => real.readLink(at, this.existing(at, path, false, "readlink")),
      mayAccess: (at, path, access) => !this.isRemoved(at, path, true) && real.mayAccess(at, path, access),
      openFile: (at, path, follow) => real.openFile(at, this.existing(at, path, follow, "open"), follow),
    };
  }

  get hasPossibleRemovals(): boolean {
    return this.possible.namesByFolder.size > 0;
  }

  /** Runs `read` as if every command had removed its entry. */
  assumingRemoved<Result>(read: () => Result): Result {
    this.assumed = [this.certain, this.possible];
    try {
      return read();
    } finally {
      this.assumed = [this.certain];
    }
  }

  /** False if it cannot tell whether the removal would succeed. It throws the error that it would meet. */
  remove(at: Handle, path: Bytes, asFolder: boolean): boolean {
    this.existing(at, path, false, "remove");
    if (this.assumingRemoved(() => this.isRemoved(at, path, false))) return false;
    const { folderPath, folder, name, file } = this.locate(at, path);
    if (name === "." || name === "..") throw cannotRemove("EINVAL", "Invalid argument");
    if (!this.real.mayAccess(at, folderPath, Access.Write)) throw cannotRemove("EACCES", "Permission denied");
    if ((((file.attributes ?? 0) | (folder.attributes ?? 0)) & LOCKED) !== 0)
      throw cannotRemove("EPERM", "Operation not permitted");
    if (asFolder && file.type !== FileType.Directory) throw cannotRemove("ENOTDIR", "Not a directory");
    if (asFolder && file.device !== folder.device) throw cannotRemove("EBUSY", "Device or resource busy");
    const isEmpty = !asFolder || this.isEmpty(at, path);
    if (isEmpty === false && this.assumingRemoved(() => this.isEmpty(at, path)) === false)
      throw cannotRemove("ENOTEMPTY", "Directory not empty");
    const isCertain = isEmpty === true && this.passesStickyBit(folder, file);
    if (isCertain) this.certain.add(folder, name, file);
    return isCertain;
  }

  markPossiblyRemoved(at: Handle, path: Bytes): void {
    const { folder, name, file } = this.locate(at, path);
    this.possible.add(folder, name, file);
  }

  /** The real run empties its output files before it starts. */
  markEmptied(file: Stat): void {
    if (file.type === FileType.File) this.emptied.add(keyOf(file));
  }

  /** In a sticky folder only an owner may remove a name. */
  private passesStickyBit(folder: Stat, file: Stat): boolean {
    if ((folder.mode & STICKY) === 0) return true;
    const { userInfo } = require("node:os") as typeof import("node:os");
    try {
      return [0, folder.uid, file.uid].includes(userInfo().uid);
    } catch {
      return false;
    }
  }

  private locate(at: Handle, path: Bytes): { folderPath: Bytes; folder: Stat; name: string; file: Stat } {
    const bare = (path.replace(/(?<=[^/])\/+$/, "") || path) as Bytes;
    const nameStart = bare.lastIndexOf("/") + 1;
    const folderPath = (bare.slice(0, nameStart) || HERE) as Bytes;
    const [folder, file] = [this.real.stat(at, folderPath, true), this.real.stat(at, bare, false)];
    return { folderPath, folder, name: bare.slice(nameStart), file };
  }

  /** Undefined if the folder cannot be read. */
  private isEmpty(at: Handle, path: Bytes): boolean | undefined {
    let folder: Handle | undefined;
    try {
      folder = this.real.openDirectory(at, path, "leading", false);
      for (;;) {
        const { count, more } = this.system.readDirectory(folder);
        if (count > 0 || !more) return count === 0;
      }
    } catch (error) {
      asSystemError(error);
      return undefined;
    } finally {
      if (folder !== undefined) this.real.closeDirectory(folder);
    }
  }

  private existing(at: Handle, path: Bytes, follow: boolean, operation: string): Bytes {
    if (this.isRemoved(at, path, follow))
      throw new SystemError("ENOENT", operation, "No such file or directory");
    return path;
  }

  /** Resolves the path a name at a time, since any link or folder on the way may be gone. */
  private isRemoved(at: Handle, path: Bytes, follow: boolean): boolean {
    if (this.assumed.every((removals) => removals.namesByFolder.size === 0)) return false;
    const names = path.split("/").reverse();
    let folderPath = (isAbsolute(path) ? "/" : HERE) as Bytes;
    try {
      for (let links = 0; names.length > 0 && links <= MAX_LINKS; ) {
        const name = names.pop() as string;
        if (name === "" || name === ".") continue;
        const folder = this.real.stat(at, folderPath, true);
        if (this.assumed.some((removals) => removals.has(folder, name))) return true;
        if (names.length === 0 && !follow) break;
        const next = joinPath(folderPath, name);
        if (this.real.stat(at, next, false).type === FileType.Symlink) {
          const target = this.real.readLink(at, next);
          names.push(...target.split("/").reverse());
          if (isAbsolute(target)) folderPath = "/" as Bytes;
          links++;
        } else folderPath = next;
      }
    } catch (error) {
      // The real call meets the same error, and reports it.
      asSystemError(error);
    }
    return false;
  }

  private updated(stat: Stat): Stat {
    for (const removals of this.assumed) removals.applyTo(stat);
    if (this.emptied.has(keyOf(stat))) {
      stat.words.fill(0, StatWord.Size, StatWord.Inode);
      for (const word of [StatWord.Modified, StatWord.Changed]) setToNow(stat, word);
    }
    return stat;
  }

  private withoutRemoved(handle: Handle, listing: Listing): Listing {
    const folder = this.real.statDirectory(handle);
    const { text, start, end, inodes } = listing;
    const kept: number[] = [];
    let records = "";
    for (let at = start, index = 0; at < end; at = recordEnd(text, at), index++) {
      const record = text.slice(at, recordEnd(text, at));
      if (this.assumed.some((removals) => removals.has(folder, record.slice(HEADER_LENGTH)))) continue;
      records += record;
      kept.push(index);
    }
    return {
      ...listing,
      text: records as Bytes,
      start: 0,
      end: records.length,
      count: kept.length,
      inodes: inodes && Float64Array.from(kept, (index) => inodes[index] as number),
    };
  }
}
