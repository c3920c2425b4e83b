// Decides what becomes of a file that is already at the destination.
import { isSuperuser } from "../system/portable/portable-copy.ts";
import { quote } from "../system/quote.ts";
import { FileType, isSameFile, type Stat, StatWord } from "../system/stat.ts";
import {
  compareAges,
  haveSameModeAndOwner,
  haveSamePermissions,
  roundingMayHideChange,
} from "./compare-metadata.ts";
import { type Contents, readerOf } from "./contents.ts";
import type { Run } from "./copy-run.ts";
import { CopyFailure, hasCode, LEADS_NOWHERE, unless } from "./failures.ts";
import type { FirstCopy } from "./hard-links.ts";
import { linkText, wantedContents, withSource, withTarget } from "./open-files.ts";
import { updates } from "./request.ts";
import { isSource } from "./source-overlap.ts";
import type { Source } from "./source-steps.ts";
import type { Directories } from "./target-directories.ts";
import { pathOf, type Target } from "./target-directories.ts";
import { TempFile } from "./temp-file.ts";

export interface Conflict {
  readonly source: Source;
  readonly stat: Stat;
  readonly target: Target;
  /** The entry that already exists at the target. */
  readonly there: Stat;
  /** The copy already made of another hard link to the source. */
  readonly first: FirstCopy | undefined;
}

/** A "current" file is a copy of the source. A "kept" one stays although it may be something else. */
export type Verdict = "current" | "kept" | "replace";

export function alreadyExists(target: Target): CopyFailure {
  const problem = "already exists; -f replaces it, -u updates it, -n skips it";
  return new CopyFailure(pathOf(target), "EEXIST", "create", problem);
}

function isDevice({ type }: Stat): boolean {
  return type === FileType.BlockDevice || type === FileType.CharacterDevice;
}

export class Existing {
  readonly #run: Run;
  readonly #directories: Directories;
  readonly #contents: Contents;
  /** The results of `#hasClosestModeAndOwner`, by device and by the modes and owners compared. */
  readonly #closestByKey = new Map<string, boolean>();

  constructor(run: Run, directories: Directories, contents: Contents) {
    this.#run = run;
    this.#directories = directories;
    this.#contents = contents;
  }

  /** Throws if the file may be neither kept nor replaced. */
  async judge(conflict: Conflict): Promise<Verdict> {
    const run = this.#run;
    const { existing } = run.request;
    const { stat, target, there, first } = conflict;
    if (existing === "skip") return "kept";
    this.#refuseLoss(conflict);
    if (existing === "refuse") throw alreadyExists(target);
    const isOnFirstsDevice = first?.directory.identity?.device === target.directory.identity?.device;
    if (first?.inode === there.inode && isOnFirstsDevice) return "current";
    if (existing === "older") {
      const age = compareAges(run, stat, there);
      const isOther = there.type !== stat.type || there.size !== stat.size;
      if (age > 0 || (age === 0 && isOther)) return "kept";
    }
    if (updates(run.request) && !first && (await this.#isCurrent(conflict))) return "current";
    if (run.sources.has(there)) throw isSource(pathOf(target));
    if (isDevice(there) && !isDevice(stat))
      throw new CopyFailure(pathOf(target), "EEXIST", "create", "a device is in the way of a file");
    return "replace";
  }

  #refuseLoss({ source, stat, target, there }: Conflict): void {
    if (there.type === FileType.Directory) {
      throw new CopyFailure(pathOf(target), "EISDIR", "create", "a folder is in the way of a file");
    }
    if (stat.type !== FileType.Symlink || there.type === FileType.Symlink) return;
    const { at, name } = source.place();
    const meant = unless(LEADS_NOWHERE, () => this.#run.system.stat(at, name, true));
    if (meant && isSameFile(meant, there) && there.links === 1) {
      const problem = `${quote(source.path)} is a link to it, and would take the place of the only copy`;
      throw new CopyFailure(pathOf(target), "EINVAL", "create", problem);
    }
  }

  async #isCurrent(conflict: Conflict): Promise<boolean> {
    const run = this.#run;
    const { source, stat, target, there } = conflict;
    if (there.type !== stat.type) return false;
    if (stat.type === FileType.File) return this.#fileIsCurrent(conflict);
    if (compareAges(run, stat, there) !== 0 || stat.specialDevice !== there.specialDevice) return false;
    if (stat.type === FileType.Symlink) {
      const text = run.system.readLink(this.#directories.handleOf(target.directory), target.name);
      if (text !== linkText(run, source)) return false;
    }
    return this.#hasClosestModeAndOwner(conflict);
  }

  /** If the contents are current, the file is kept and its metadata is updated in place. */
  async #fileIsCurrent(conflict: Conflict): Promise<boolean> {
    const run = this.#run;
    const { source, stat, target, there } = conflict;
    const { filled } = target;
    if (there.size !== (filled?.length ?? stat.size)) return false;
    const ignoresTime = filled !== undefined || run.request.existing === "checksum";
    const hasSameTime = compareAges(run, stat, there) === 0;
    if (!ignoresTime && !hasSameTime) return false;
    const byContents = ignoresTime || roundingMayHideChange(run, stat, there);
    const metadataMatches = haveSameModeAndOwner(stat, there) && (hasSameTime || filled !== undefined);
    if (metadataMatches && !byContents) return true;
    return withSource(run, source, (from) =>
      withTarget(run, this.#directories, target, async (to) => {
        const readers = [wantedContents(from, target), readerOf(to.file, to.path)] as const;
        if (byContents && !(await this.#contents.areEqual(...readers))) return false;
        if (metadataMatches) return true;
        // A hard link may be shared with a file outside the copy, such as an older snapshot, which must not
        // change.
        if (filled || to.stat.links > 1) return this.#hasClosestModeAndOwner(conflict);
        if (run.sources.has(there)) throw isSource(to.path);
        const refresh = (): void => run.writer.copyMetadata(from.file, to.file, stat);
        if (!run.request.dryRun) unless(haveSamePermissions(stat, there) ? ["EPERM"] : [], refresh);
        return true;
      }),
    );
  }

  /**
   * Whether a new copy would get the owner and mode that the old one has. What this user may set, and
   * what the file system keeps, is found by trying it on an empty file.
   */
  #hasClosestModeAndOwner({ stat, target, there }: Conflict): boolean {
    if (haveSameModeAndOwner(stat, there)) return true;
    const key = [there.device, ...[stat, there].flatMap(({ mode, uid, gid }) => [mode, uid, gid])].join();
    let isClosest = this.#closestByKey.get(key);
    if (isClosest === undefined) {
      const got = this.#run.request.dryRun ? undefined : this.#probeModeAndOwner(stat, target);
      const modeBits = stat.type === FileType.Symlink ? 0 : 0o7777;
      isClosest = got
        ? got.uid === there.uid && got.gid === there.gid && ((got.mode ^ there.mode) & modeBits) === 0
        : !isSuperuser() && haveSamePermissions(stat, there);
      this.#closestByKey.set(key, isClosest);
    }
    return isClosest;
  }

  #probeModeAndOwner(stat: Stat, target: Target): Stat | undefined {
    const { writer } = this.#run;
    let tempFile: TempFile | undefined;
    try {
      // A file with a temporary name changes its directory's time.
      target.directory.upToDateAt = undefined;
      tempFile = new TempFile(this.#run, this.#directories.placeOf(target), 0o600);
      writer.copyMetadata(undefined, tempFile.file, stat.type === FileType.File ? stat : asRegularFile(stat));
      return writer.statFile(tempFile.file);
    } catch (error) {
      if (hasCode(error, "EACCES", "EPERM", "EROFS", "ENOSPC", "ENOTSUP", "ENOSYS")) return undefined;
      throw error;
    } finally {
      tempFile?.close();
    }
  }
}

function asRegularFile(stat: Stat): Stat {
  const regular = stat.copy();
  regular.words[StatWord.Mode] = (FileType.File << 12) | (stat.mode & 0o7777);
  return regular;
}
