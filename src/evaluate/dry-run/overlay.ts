// The file system as it would be by now in the real run: what -delete would have removed is absent.
// The traversal and the tests read through this, so none of them needs to know of dry runs.

import { type Bytes, toText } from "../../system/bytes.ts";
import { asSystemError, SystemError } from "../../system/errors.ts";
import { HEADER_LENGTH, type Listing, recordEnd } from "../../system/listing.ts";
import { endsWithSeparator, HERE, joinPath, namesOf, splitPath, topOf } from "../../system/paths.ts";
import { ON_WINDOWS } from "../../system/platform.ts";
import { FileType, type Stat, StatWord } from "../../system/stat.ts";
import { Access, type Handle, type System } from "../../system/system.ts";

/** The most symbolic links that Linux follows in one path. */
const MAX_LINKS = 40;
const STICKY = 0o1000;
/** statx(2)'s bits for immutable and append-only. */
const LOCKED = 0x30;

function keyOf({ device, inode }: Stat): string {
  return `${device}:${inode}`;
}

/** The names in a path, last first. A final separator counts as ".", since it makes a link be followed. */
function stepsOf(path: Bytes): Bytes[] {
  return [...namesOf(path), ...(endsWithSeparator(path) ? [HERE] : [])].reverse();
}

/** On Windows a root may spell a name in any case. */
function spellingOf(name: string): string {
  return ON_WINDOWS ? toText(name as Bytes).toUpperCase() : name;
}

function cannotRemove(code: string, message: string): SystemError {
  return new SystemError(code, "remove", message);
}

function setToNow(stat: Stat, word: number): void {
  stat.words.set([Math.ceil(Date.now() / 1000), 0, 0], word);
}

/** A set of removed entries. Directories and files are keyed by device and inode, so any path to one finds it. */
class Removals {
  readonly namesByDirectory = new Map<string, Set<string>>();
  /**
   * How far each link count has dropped: a file's by its removed names, a directory's by its removed
   * subdirectories.
   */
  readonly lostLinks = new Map<string, number>();

  has(directory: Stat, name: string): boolean {
    return this.namesByDirectory.get(keyOf(directory))?.has(spellingOf(name)) === true;
  }

  add(directory: Stat, name: string, file: Stat): void {
    const names = this.namesByDirectory.get(keyOf(directory)) ?? new Set();
    if (names.has(spellingOf(name))) return;
    this.namesByDirectory.set(keyOf(directory), names.add(spellingOf(name)));
    const loser = file.type === FileType.Directory ? directory : file;
    if (loser.links > 1) this.lostLinks.set(keyOf(loser), (this.lostLinks.get(keyOf(loser)) ?? 0) + 1);
  }

  applyTo(stat: Stat): void {
    const key = keyOf(stat);
    const hasLostNames = this.namesByDirectory.has(key);
    if (hasLostNames) setToNow(stat, StatWord.Modified);
    if (hasLostNames || this.lostLinks.has(key)) setToNow(stat, StatWord.Changed);
    stat.words[StatWord.Links] = Math.max(1, stat.links - (this.lostLinks.get(key) ?? 0));
  }
}

export class Overlay {
  readonly system: System;
  private readonly real: System;
  private readonly certain = new Removals();
  /** Entries that were passed to a command, which may have removed them. */
  private readonly possible = new Removals();
  private assumed = [this.certain];
  private readonly emptied = new Set<string>();

  constructor(real: System) {
    this.real = real;
    this.system = {
      ...real,
      openDirectory: (at, path, links, pinned) =>
        real.openDirectory(at, this.existing(at, path, links === "all", "open"), links, pinned),
      readSorted: undefined,
      readDirectory: (directory) => this.withoutRemoved(directory, real.readDirectory(directory)),
      stat: (at, path, follow, into) =>
        this.updated(real.stat(at, this.existing(at, path, follow, "stat"), follow, into)),
      readLink: (at, path) => real.readLink(at, this.existing(at, path, false, "readlink")),
      mayAccess: (at, path, access) => !this.isRemoved(at, path, true) && real.mayAccess(at, path, access),
      openFile: (at, path, follow) => real.openFile(at, this.existing(at, path, follow, "open"), follow),
    };
  }

  get hasPossibleRemovals(): boolean {
    return this.possible.namesByDirectory.size > 0;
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

  /** Throws the error that the real removal would meet. Returns false if the result cannot be predicted. */
  remove(at: Handle, path: Bytes, asDirectory: boolean): boolean {
    this.existing(at, path, false, "remove");
    if (this.assumingRemoved(() => this.isRemoved(at, path, false))) return false;
    const { directoryPath, directory, name, file } = this.locate(at, path);
    if (name === "." || name === "..") throw cannotRemove("EINVAL", "Invalid argument");
    if (!this.real.mayAccess(at, directoryPath, Access.Write))
      throw cannotRemove("EACCES", "Permission denied");
    if ((((file.attributes ?? 0) | (directory.attributes ?? 0)) & LOCKED) !== 0)
      throw cannotRemove("EPERM", "Operation not permitted");
    if (asDirectory && file.type !== FileType.Directory) throw cannotRemove("ENOTDIR", "Not a directory");
    if (asDirectory && file.device !== directory.device)
      throw cannotRemove("EBUSY", "Device or resource busy");
    const isEmpty = !asDirectory || this.isEmpty(at, path);
    if (isEmpty === false && this.assumingRemoved(() => this.isEmpty(at, path)) === false)
      throw cannotRemove("ENOTEMPTY", "Directory not empty");
    const isCertain = isEmpty === true && this.passesStickyBit(directory, file);
    if (isCertain) this.certain.add(directory, name, file);
    return isCertain;
  }

  markPossiblyRemoved(at: Handle, path: Bytes): void {
    const { directory, name, file } = this.locate(at, path);
    this.possible.add(directory, name, file);
  }

  /** The real run empties its output files before it starts. */
  markEmptied(file: Stat): void {
    if (file.type === FileType.File) this.emptied.add(keyOf(file));
  }

  /** In a sticky directory only an owner may remove a name. */
  private passesStickyBit(directory: Stat, file: Stat): boolean {
    if ((directory.mode & STICKY) === 0) return true;
    const { userInfo } = require("node:os") as typeof import("node:os");
    try {
      return [0, directory.uid, file.uid].includes(userInfo().uid);
    } catch {
      return false;
    }
  }

  private locate(
    at: Handle,
    path: Bytes,
  ): { directoryPath: Bytes; directory: Stat; name: string; file: Stat } {
    const { directory: before, name } = splitPath(path);
    const [directoryPath, bare] = [before || HERE, (before + name) as Bytes];
    const [directory, file] = [this.real.stat(at, directoryPath, true), this.real.stat(at, bare, false)];
    return { directoryPath, directory, name, file };
  }

  /** Undefined if the directory cannot be read. */
  private isEmpty(at: Handle, path: Bytes): boolean | undefined {
    let directory: Handle | undefined;
    try {
      directory = this.real.openDirectory(at, path, "leading", false);
      for (;;) {
        const { count, more } = this.system.readDirectory(directory);
        if (count > 0 || !more) return count === 0;
      }
    } catch (error) {
      asSystemError(error);
      return undefined;
    } finally {
      if (directory !== undefined) this.real.closeDirectory(directory);
    }
  }

  private existing(at: Handle, path: Bytes, follow: boolean, operation: string): Bytes {
    if (this.isRemoved(at, path, follow))
      throw new SystemError("ENOENT", operation, "No such file or directory");
    return path;
  }

  /** Resolves the path a name at a time, since any link or directory on the way may be gone. */
  private isRemoved(at: Handle, path: Bytes, follow: boolean): boolean {
    if (this.assumed.every((removals) => removals.namesByDirectory.size === 0)) return false;
    const names = stepsOf(path);
    let directoryPath = topOf(path) || HERE;
    try {
      for (let links = 0; names.length > 0 && links <= MAX_LINKS; ) {
        const name = names.pop() as string;
        if (name === ".") continue;
        const directory = this.real.stat(at, directoryPath, true);
        if (this.assumed.some((removals) => removals.has(directory, name))) return true;
        if (names.length === 0 && !follow) break;
        const next = joinPath(directoryPath, name);
        if (this.real.stat(at, next, false).type === FileType.Symlink) {
          const target = this.real.readLink(at, next);
          names.push(...stepsOf(target));
          directoryPath = topOf(target) || directoryPath;
          links++;
        } else directoryPath = next;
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
    const directory = this.real.statDirectory(handle);
    const { text, start, end, inodes } = listing;
    const kept: number[] = [];
    let records = "";
    for (let at = start, index = 0; at < end; at = recordEnd(text, at), index++) {
      const record = text.slice(at, recordEnd(text, at));
      if (this.assumed.some((removals) => removals.has(directory, record.slice(HEADER_LENGTH)))) continue;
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
