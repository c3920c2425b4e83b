// The directories of the destination. Each is opened from its parent without following a link, and all
// writing is relative to it, so no symlink can lead a write outside. Only a few are open at a time:
// one that was closed is opened again the same way, and must prove to be the same directory.

import { type Bytes, NO_BYTES } from "../system/bytes.ts";
import type { Place } from "../system/copy-system.ts";
import { SystemError } from "../system/errors.ts";
import { HERE, pathBelow } from "../system/paths.ts";
import { ON_WINDOWS } from "../system/platform.ts";
import { FileType, type Identity, identityOf, isSameFile, type Stat, type Whole } from "../system/stat.ts";
import { type Handle, type LinkPolicy, WORKING_DIRECTORY } from "../system/system.ts";
import { haveSameMetadata, haveSameTime } from "./compare-metadata.ts";
import type { Location } from "./copy-operands.ts";
import type { Run } from "./copy-run.ts";
import { CopyFailure, failingAt, failureAt, hasCode, ignoringSystemErrors, unless } from "./failures.ts";
import { checkName, Spellings } from "./name-collisions.ts";
import { isSource } from "./source-overlap.ts";

const OWNER = 0o700;
const EVERYONE = 0o777;
/** STATX_ATTR_APPEND */
const APPEND_ONLY = 0x20;

export class TargetDirectory {
  readonly parent: TargetDirectory | undefined;
  readonly name: Bytes;
  /** As messages show it. */
  readonly path: Bytes;
  /** Whether this copy made it, so that it holds nothing else. */
  isNew = false;
  /** Whether it had its source's modification time when opened, which means an earlier copy finished it. */
  wasFinished = false;
  /**
   * `run.attempts` when it was opened, if its metadata matched the source's. While that is unchanged, so is
   * the metadata.
   */
  upToDateAt: number | undefined;
  /** Undefined for a directory that a dry run would have made. */
  identity: Identity | undefined;
  handle: Handle | undefined;
  /** It is not closed while this is above zero. */
  holds = 0;
  /** In an append-only directory, a temporary file could be created but not renamed or removed. */
  isAppendOnly = false;
  spellings: Spellings | undefined;

  constructor(parent: TargetDirectory | undefined, name: Bytes) {
    this.parent = parent;
    this.name = name;
    // pathBelow would flatten the string. Plain concatenation lets deep paths share their prefixes in memory.
    const joins = !ON_WINDOWS && parent?.parent && parent.name !== HERE && name !== HERE;
    this.path = joins ? (`${parent.path}/${name}` as Bytes) : pathBelow(parent?.path ?? NO_BYTES, name);
  }
}

export class Directories {
  readonly #run: Run;
  readonly #limit: number;
  /** The least recently used comes first. */
  readonly #open = new Set<TargetDirectory>();
  #latest: TargetDirectory | undefined;
  /** The highest directory on each device that could be flushed. */
  readonly #fileSystems = new Map<Whole, TargetDirectory>();

  constructor(run: Run, limit: number) {
    this.#run = run;
    this.#limit = limit;
  }

  /** Follows the links in the path, since the user named it, and makes what is missing. It stays open. */
  async openBase({ existing, missing }: Location): Promise<TargetDirectory> {
    let directory = new TargetDirectory(undefined, existing);
    failingAt(existing, () =>
      this.#adopt(directory, this.#openHandle(WORKING_DIRECTORY, existing || HERE, "all")),
    );
    directory.holds++;
    for (const name of missing) {
      const parent = directory;
      directory = failingAt(pathBelow(parent.path, name), () => this.enter(parent, name, undefined));
      await this.flush(parent);
    }
    directory.holds++;
    return directory;
  }

  /**
   * Opens a directory, and makes it if need be. Until its metadata is set, the copy of a `source` directory
   * gives no more access than the source does. Without a source it is an ordinary new directory.
   */
  enter(parent: TargetDirectory, name: Bytes, source: Stat | undefined): TargetDirectory {
    const { writer, request } = this.#run;
    const directory = new TargetDirectory(parent, name);
    checkName(name, () => directory.path);
    const at = parent.identity && this.handleOf(parent);
    let stat =
      at === undefined || (parent.isNew && name !== HERE) ? undefined : this.#openIfThere(directory, at);
    directory.isNew = !stat;
    if (stat) this.#checkExisting(directory, stat);
    if (at === undefined || request.dryRun) return directory;
    if (!stat) {
      try {
        writer.makeDirectory({ at, name }, source ? OWNER : EVERYONE);
      } catch (error) {
        if (!hasCode(error, "EEXIST")) throw error;
        directory.isNew = false;
      }
      stat = this.#reopen(directory, at, name);
      if (!directory.isNew) this.#checkExisting(directory, stat);
    }
    if (source) {
      directory.wasFinished = haveSameTime(this.#run, source, stat);
      const mode = (stat.mode & (source.mode | ~EVERYONE) & 0o7777) | OWNER;
      if (mode !== (stat.mode & 0o7777)) {
        // Another user's directory may still be writable. The failure to set its mode is reported at the end.
        unless(["EPERM"], () => writer.setDirectoryMode(this.handleOf(directory), mode));
      } else if (!directory.isNew && haveSameMetadata(this.#run, source, stat)) {
        directory.upToDateAt = this.#run.attempts;
      }
    }
    return directory;
  }

  #checkExisting({ parent, name, path }: TargetDirectory, stat: Stat): void {
    if (this.#run.sources.has(stat)) throw isSource(path);
    if (parent && name !== HERE) this.checkSpelling(parent, name);
  }

  /** `name` exists in the directory. Throws if it only matches an entry that is spelled differently. */
  checkSpelling(directory: TargetDirectory, name: Bytes): void {
    directory.spellings ??= new Spellings();
    directory.spellings.check(
      this.#run.system,
      this.handleOf(directory),
      name,
      pathBelow(directory.path, name),
    );
  }

  #openIfThere(directory: TargetDirectory, at: Handle): Stat | undefined {
    try {
      return this.#reopen(directory, at, directory.name);
    } catch (error) {
      if (hasCode(error, "ENOENT")) return undefined;
      if (!hasCode(error, "ENOTDIR", "ELOOP")) throw error;
    }
    const isLink = this.#run.system.stat(at, directory.name, false).type === FileType.Symlink;
    const what = isLink ? "a symlink, which is not followed," : "a file";
    throw new CopyFailure(directory.path, "ENOTDIR", "mkdir", `${what} is in the way of a folder`);
  }

  statIn(directory: TargetDirectory, name: Bytes): Stat | undefined {
    if (!directory.identity) return undefined;
    const at = this.handleOf(directory);
    return unless(["ENOENT"], () => this.#run.system.stat(at, name, false));
  }

  /** The handle stays valid until two other directories have been asked for, or while `holds` is above zero. */
  handleOf(directory: TargetDirectory): Handle {
    if (directory.handle === undefined) {
      const closed: TargetDirectory[] = [];
      for (let next = directory; next.handle === undefined && next.parent; next = next.parent)
        closed.push(next);
      for (const next of closed.reverse()) this.#reopen(next, next.parent?.handle as Handle, next.name);
    } else if (directory !== this.#latest) {
      this.#open.delete(directory);
      this.#open.add(directory);
      this.#latest = directory;
    }
    return directory.handle as Handle;
  }

  placeOf({ directory, name }: { readonly directory: TargetDirectory; readonly name: Bytes }): Place {
    return { at: this.handleOf(directory), name };
  }

  /** Reopens a closed parent through "..". That is one call, where reopening from the base is one for each level. */
  prepareToLeave({ parent, handle }: TargetDirectory): void {
    if (handle === undefined || !parent || parent.handle !== undefined) return;
    // If this fails, `handleOf` reopens it from the base and reports any error.
    ignoringSystemErrors(() => this.#reopen(parent, handle, ".." as Bytes));
  }

  /** With `fsync`, waits until a directory's entries are on the disk. It reports its own failure. */
  async flush(directory: TargetDirectory): Promise<void> {
    const { writer, request } = this.#run;
    if (!request.fsync || request.dryRun) return;
    try {
      await writer.flushDirectory(this.handleOf(directory));
      // A directory is flushed after those inside it.
      if (directory.identity) this.#fileSystems.set(directory.identity.device, directory);
    } catch (error) {
      // A directory that may not be listed cannot be flushed, so only its files are.
      if (!hasCode(error, "EACCES", "EBADF")) this.#run.fail(failureAt(directory.path, error));
    }
  }

  /** Without a journal, flushing a directory leaves out its symlinks and special files, and the maps of free space. */
  async flushFileSystems(): Promise<void> {
    for (const directory of this.#fileSystems.values()) {
      try {
        await this.#run.writer.flushFileSystem?.(this.handleOf(directory));
      } catch (error) {
        this.#run.fail(failureAt(directory.path, error));
      }
    }
  }

  close(directory: TargetDirectory): void {
    if (directory.handle === undefined || directory.holds > 0) return;
    this.#run.system.closeDirectory(directory.handle);
    directory.handle = undefined;
    this.#open.delete(directory);
  }

  closeAll(): void {
    for (const directory of this.#open) {
      directory.holds = 0;
      this.close(directory);
    }
  }

  #reopen(directory: TargetDirectory, at: Handle, name: Bytes): Stat {
    return this.#adopt(directory, this.#openHandle(at, name, "none"));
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

  #adopt(directory: TargetDirectory, handle: Handle): Stat {
    const { system } = this.#run;
    let stat: Stat;
    try {
      stat = system.statDirectory(handle);
      directory.identity ??= identityOf(stat);
      directory.isAppendOnly = ((stat.attributes ?? 0) & APPEND_ONLY) !== 0;
      if (!isSameFile(stat, directory.identity)) {
        throw new SystemError("ESTALE", "open", "its folder was replaced during the copy");
      }
    } catch (error) {
      system.closeDirectory(handle);
      throw error;
    }
    if (this.#open.size >= this.#limit) this.#closeOldest();
    directory.handle = handle;
    this.#open.add(directory);
    this.#latest = directory;
    return stat;
  }

  #closeOldest(): void {
    for (const directory of this.#open) {
      if (directory.holds > 0 || directory === this.#latest) continue;
      this.close(directory);
      return;
    }
  }
}

/** Where an entry that is not a directory goes. */
export interface Target {
  readonly directory: TargetDirectory;
  readonly name: Bytes;
  /** A template's output, to be written in place of the source's contents. */
  readonly filled?: Buffer | undefined;
  /** One of several copies of its source, which must not be linked to the others. */
  readonly isBranch?: boolean;
  /** Whether this is DEST itself, as the user wrote it. */
  readonly isOperand?: boolean;
}

export function pathOf({ directory, name }: Target): Bytes {
  return pathBelow(directory.path, name);
}
