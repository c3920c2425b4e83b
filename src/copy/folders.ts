// The folders of the destination. Each is opened from its parent without following a link, and all
// writing is relative to it, so no symlink can lead a write outside. Only a few are open at a time:
// one that was closed is opened again the same way, and must prove to be the same folder.

import { type Bytes, isAscii, NO_BYTES } from "../system/bytes.ts";
import type { Place } from "../system/copy.ts";
import { asSystemError, SystemError } from "../system/errors.ts";
import { HERE } from "../system/paths.ts";
import { FileType, type Identity, identityOf, isSameFile, type Stat, type Whole } from "../system/stat.ts";
import { type Handle, type LinkPolicy, WORKING_FOLDER } from "../system/system.ts";
import { CopyFailure, failingAt, failureAt, hasCode, unless } from "./failures.ts";
import { areAlike, haveSameTime } from "./likeness.ts";
import { Spellings } from "./names.ts";
import type { Location } from "./operands.ts";
import { pathBelow } from "./paths.ts";
import type { Run } from "./run.ts";
import { isSource } from "./sources.ts";

const OWNER = 0o700;
const EVERYONE = 0o777;
/** STATX_ATTR_APPEND */
const APPEND_ONLY = 0x20;

export class TargetFolder {
  readonly parent: TargetFolder | undefined;
  readonly name: Bytes;
  /** As messages show it. */
  readonly path: Bytes;
  /** Whether this copy made it, so that it holds nothing else. */
  isNew = false;
  /** Whether it still had its source's time, as only a finished copy leaves it. */
  wasFinished = false;
  /** The run's `attempts` when it was opened, if all its metadata was its source's then. */
  currentAt: number | undefined;
  /** Undefined for a folder that a dry run would have made. */
  identity: Identity | undefined;
  handle: Handle | undefined;
  /** It is not closed while this is above zero. */
  holds = 0;
  /** A temporary name could be made in it, but neither renamed nor removed. */
  isAppendOnly = false;
  spellings: Spellings | undefined;

  constructor(parent: TargetFolder | undefined, name: Bytes) {
    this.parent = parent;
    this.name = name;
    // Not pathBelow, whose test would flatten the string: deep paths share their starts.
    const joins = parent?.parent && parent.name !== HERE && name !== HERE;
    this.path = joins ? (`${parent.path}/${name}` as Bytes) : pathBelow(parent?.path ?? NO_BYTES, name);
  }
}

export class Folders {
  readonly #run: Run;
  readonly #limit: number;
  /** The least recently used comes first. */
  readonly #open = new Set<TargetFolder>();
  #latest: TargetFolder | undefined;
  /** The highest folder on each device that could be flushed. */
  readonly #fileSystems = new Map<Whole, TargetFolder>();

  constructor(run: Run, limit: number) {
    this.#run = run;
    this.#limit = limit;
  }

  /** Follows the links in the path, since the user named it, and makes what is missing. It stays open. */
  async openBase({ existing, missing }: Location): Promise<TargetFolder> {
    let folder = new TargetFolder(undefined, existing);
    failingAt(existing, () => this.#adopt(folder, this.#openHandle(WORKING_FOLDER, existing || HERE, "all")));
    folder.holds++;
    for (const name of missing) {
      const parent = folder;
      folder = failingAt(pathBelow(parent.path, name), () => this.enter(parent, name, undefined));
      await this.flush(parent);
    }
    folder.holds++;
    return folder;
  }

  /**
   * Opens a folder, and makes it if need be. Until its metadata is set, the copy of a `source` folder
   * lets in nobody whom the source keeps out. Without a source it is an ordinary new folder.
   */
  enter(parent: TargetFolder, name: Bytes, source: Stat | undefined): TargetFolder {
    const { writer, request } = this.#run;
    const folder = new TargetFolder(parent, name);
    const at = parent.identity && this.handleOf(parent);
    let stat =
      at === undefined || (parent.isNew && name !== HERE) ? undefined : this.#openIfThere(folder, at);
    folder.isNew = !stat;
    if (stat) this.#checkExisting(folder, stat);
    if (at === undefined || request.dryRun) return folder;
    if (!stat) {
      try {
        writer.makeFolder({ at, name }, source ? OWNER : EVERYONE);
      } catch (error) {
        if (!hasCode(error, "EEXIST")) throw error;
        folder.isNew = false;
      }
      stat = this.#reopen(folder, at, name);
      if (!folder.isNew) this.#checkExisting(folder, stat);
    }
    if (source) {
      folder.wasFinished = haveSameTime(this.#run, source, stat);
      const mode = (stat.mode & (source.mode | ~EVERYONE) & 0o7777) | OWNER;
      if (mode !== (stat.mode & 0o7777)) {
        // Someone else's folder may still be written in. That its mode cannot be set is reported at the end.
        unless(["EPERM"], () => writer.setFolderMode(this.handleOf(folder), mode));
      } else if (!folder.isNew && areAlike(this.#run, source, stat)) {
        folder.currentAt = this.#run.attempts;
      }
    }
    return folder;
  }

  #checkExisting({ parent, name, path }: TargetFolder, stat: Stat): void {
    if (this.#run.sources.has(stat)) throw isSource(path);
    if (parent && name !== HERE) this.checkSpelling(parent, name);
  }

  /** For a name that exists in the folder. It throws if that is only another name's spelling. */
  checkSpelling(folder: TargetFolder, name: Bytes): void {
    folder.spellings ??= new Spellings();
    folder.spellings.check(this.#run.system, this.handleOf(folder), name, pathBelow(folder.path, name));
  }

  /** Whether one of these names may lead to another name's file. It is true when that cannot be found out. */
  mayIgnoreCase(folder: TargetFolder, names: readonly Bytes[]): boolean {
    folder.spellings ??= new Spellings();
    try {
      return (
        folder.spellings.mayIgnoreCase(this.#run.system, this.handleOf(folder), names) ??
        !names.every(isAscii)
      );
    } catch (error) {
      asSystemError(error);
      return true;
    }
  }

  #openIfThere(folder: TargetFolder, at: Handle): Stat | undefined {
    try {
      return this.#reopen(folder, at, folder.name);
    } catch (error) {
      if (hasCode(error, "ENOENT")) return undefined;
      if (!hasCode(error, "ENOTDIR", "ELOOP")) throw error;
    }
    const isLink = this.#run.system.stat(at, folder.name, false).type === FileType.Symlink;
    const what = isLink ? "a symlink, which is not followed," : "a file";
    throw new CopyFailure(folder.path, "ENOTDIR", "mkdir", `${what} is in the way of a folder`);
  }

  statIn(folder: TargetFolder, name: Bytes): Stat | undefined {
    if (!folder.identity) return undefined;
    const at = this.handleOf(folder);
    return unless(["ENOENT"], () => this.#run.system.stat(at, name, false));
  }

  /** Good until two other folders have been asked for, unless the folder is held. */
  handleOf(folder: TargetFolder): Handle {
    if (folder.handle === undefined) {
      const closed: TargetFolder[] = [];
      for (let next = folder; next.handle === undefined && next.parent; next = next.parent) closed.push(next);
      for (const next of closed.reverse()) this.#reopen(next, next.parent?.handle as Handle, next.name);
    } else if (folder !== this.#latest) {
      this.#open.delete(folder);
      this.#open.add(folder);
      this.#latest = folder;
    }
    return folder.handle as Handle;
  }

  placeOf({ folder, name }: { readonly folder: TargetFolder; readonly name: Bytes }): Place {
    return { at: this.handleOf(folder), name };
  }

  /** Opens the parent from below while that is one step: from the base it is as many as the tree is deep. */
  prepareToLeave({ parent, handle }: TargetFolder): void {
    if (handle === undefined || !parent || parent.handle !== undefined) return;
    try {
      this.#reopen(parent, handle, ".." as Bytes);
    } catch (error) {
      // The long way is still there, and says what is wrong.
      if (!(error instanceof SystemError)) throw error;
    }
  }

  /** Where that was asked for, waits until the names in a folder are on the disk. It reports its own failure. */
  async flush(folder: TargetFolder): Promise<void> {
    const { writer, request } = this.#run;
    if (!request.fsync || request.dryRun) return;
    try {
      await writer.flushFolder(this.handleOf(folder));
      // A folder is flushed after those inside it.
      if (folder.identity) this.#fileSystems.set(folder.identity.device, folder);
    } catch (error) {
      // A folder that may not be listed cannot be flushed. Flushing its files has to do.
      if (!hasCode(error, "EACCES", "EBADF")) this.#run.fail(failureAt(folder.path, error));
    }
  }

  /** Without a journal, flushing a folder leaves out its symlinks and special files, and the maps of free space. */
  async flushFileSystems(): Promise<void> {
    for (const folder of this.#fileSystems.values()) {
      try {
        await this.#run.writer.flushFileSystem?.(this.handleOf(folder));
      } catch (error) {
        this.#run.fail(failureAt(folder.path, error));
      }
    }
  }

  close(folder: TargetFolder): void {
    if (folder.handle === undefined || folder.holds > 0) return;
    this.#run.system.closeDirectory(folder.handle);
    folder.handle = undefined;
    this.#open.delete(folder);
  }

  closeAll(): void {
    for (const folder of this.#open) {
      folder.holds = 0;
      this.close(folder);
    }
  }

  #reopen(folder: TargetFolder, at: Handle, name: Bytes): Stat {
    return this.#adopt(folder, this.#openHandle(at, name, "none"));
  }

  #openHandle(at: Handle, path: Bytes, links: LinkPolicy): Handle {
    const { system, writer } = this.#run;
    try {
      return system.openDirectory(at, path, links, true);
    } catch (error) {
      if (!hasCode(error, "EACCES") || !writer.openUnlistable) throw error;
      return writer.openUnlistable({ at, name: path }, links === "all");
    }
  }

  #adopt(folder: TargetFolder, handle: Handle): Stat {
    const { system } = this.#run;
    let stat: Stat;
    try {
      stat = system.statDirectory(handle);
      folder.identity ??= identityOf(stat);
      folder.isAppendOnly = ((stat.attributes ?? 0) & APPEND_ONLY) !== 0;
      if (!isSameFile(stat, folder.identity)) {
        throw new SystemError("ESTALE", "open", "its folder was replaced during the copy");
      }
    } catch (error) {
      system.closeDirectory(handle);
      throw error;
    }
    if (this.#open.size >= this.#limit) this.#closeOldest();
    folder.handle = handle;
    this.#open.add(folder);
    this.#latest = folder;
    return stat;
  }

  #closeOldest(): void {
    for (const folder of this.#open) {
      if (folder.holds > 0 || folder === this.#latest) continue;
      this.close(folder);
      return;
    }
  }
}
