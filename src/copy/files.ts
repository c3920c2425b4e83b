// Copies one entry that is not a folder: decides whether to, then writes it whole or not at all.
import type { Bytes } from "../system/bytes.ts";
import type { Place } from "../system/copy.ts";
import { writeAt } from "../system/copy-descriptors.ts";
import { quote } from "../system/quote.ts";
import { FileType, isSameFile, type Stat, StatWord } from "../system/stat.ts";
import { Contents, type OpenFile, type Reader, readerOf, readerOfBytes } from "./contents.ts";
import { Draft, replaceWith } from "./draft.ts";
import { blaming, CopyFailure, failureAt, hasCode, unless } from "./failures.ts";
import type { Folders, TargetFolder } from "./folders.ts";
import { HardLinks } from "./hard-links.ts";
import type { Manifest } from "./manifest.ts";
import { follows } from "./operands.ts";
import { joinPath } from "./paths.ts";
import { updates } from "./request.ts";
import type { Run } from "./run.ts";
import { type Source, withFile } from "./source.ts";

const PRIVATE = 0o600;
const PERMISSIONS = 0o777;

export interface Target {
  readonly folder: TargetFolder;
  readonly name: Bytes;
  /** A template's output, to be written in place of the source's contents. */
  readonly filled?: Buffer | undefined;
  /** One of several copies of its source, which must not be linked to the others. */
  readonly isBranch?: boolean;
}

export function pathOf({ folder, name }: Target): Bytes {
  return joinPath(folder.path, name);
}

export class Files {
  readonly #run: Run;
  readonly #folders: Folders;
  readonly #manifest: Manifest | undefined;
  readonly #contents: Contents;
  readonly #hardLinks: HardLinks;

  constructor(run: Run, folders: Folders, manifest: Manifest | undefined) {
    this.#run = run;
    this.#folders = folders;
    this.#manifest = manifest;
    this.#contents = new Contents(run);
    this.#hardLinks = new HardLinks(follows(run));
  }

  /** Reports its own failure. */
  async copy(source: Source, target: Target): Promise<void> {
    const { progress } = this.#run;
    let size = 0;
    target.folder.holds++;
    try {
      const stat = source.stat();
      if (stat.type === FileType.File) size = target.filled?.length ?? Number(stat.size);
      await this.#copy(source, stat, target);
    } catch (error) {
      this.#run.fail(hasCode(error, "EEXIST") ? alreadyExists(target) : failureAt(pathOf(target), error));
    } finally {
      target.folder.holds--;
      progress.doneFiles++;
      progress.doneBytes += size;
    }
  }

  async #copy(source: Source, stat: Stat, target: Target): Promise<void> {
    const { request, progress, observer } = this.#run;
    const { folder, name } = target;
    if (this.#manifest?.claims(folder, name)) return;
    const there = folder.isNew ? undefined : this.#folders.statIn(folder, name);
    const mayLink = !target.filled && !target.isBranch;
    const first = mayLink ? this.#hardLinks.firstCopyOf(stat) : undefined;
    const keeps =
      there && (request.existing === "skip" || (await this.#keeps(source, stat, target, there, first)));
    if (keeps) {
      progress.skipped++;
    } else {
      let size = stat.type === FileType.File && !first ? (target.filled?.length ?? Number(stat.size)) : 0;
      if (!request.dryRun) size = await this.#write(source, stat, target, first, there !== undefined);
      progress.files++;
      progress.bytes += size;
      observer.onWritten?.(source.path, pathOf(target), there !== undefined);
    }
    if (mayLink && !first && !(keeps && request.existing === "skip")) this.#hardLinks.remember(stat, target);
    if (this.#manifest && (keeps ? there : stat).type === FileType.File) {
      const digest = await this.#withTarget(target, ({ file, path }) =>
        this.#contents.sha256(readerOf(file, path)),
      );
      this.#manifest.add(folder, name, digest);
    }
  }

  /** Whether the file that is `there` stays. It throws when that may neither stay nor go. */
  async #keeps(
    source: Source,
    stat: Stat,
    target: Target,
    there: Stat,
    first: Target | undefined,
  ): Promise<boolean> {
    const { system, request } = this.#run;
    if (there.type === FileType.Directory) {
      throw new CopyFailure(pathOf(target), "EISDIR", "create", "a folder is in the way of a file");
    }
    if (stat.type === FileType.Symlink && there.type !== FileType.Symlink) {
      const { at, name } = source.place();
      const meant = unless(["ENOENT", "ENOTDIR", "ELOOP", "EACCES", "ENAMETOOLONG"], () =>
        system.stat(at, name, true),
      );
      if (meant && isSameFile(meant, there) && there.links === 1) {
        const problem = `${quote(source.path)} is a link to it, and would take the place of the only copy`;
        throw new CopyFailure(pathOf(target), "EINVAL", "create", problem);
      }
    }
    if (request.existing === "refuse") throw alreadyExists(target);
    if (first && !request.dryRun) {
      const linked = this.#folders.statIn(first.folder, first.name);
      if (updates(request) && linked && isSameFile(linked, there)) return true;
    }
    if (!updates(request) || there.type !== stat.type || (first && !request.dryRun)) return false;
    if (stat.type === FileType.File) return this.#keepsFile(source, stat, target, there);
    if (!this.#haveSameTime(stat, there) || stat.specialDevice !== there.specialDevice) return false;
    if (stat.type !== FileType.Symlink) return ((stat.mode ^ there.mode) & PERMISSIONS) === 0;
    return this.#linkText(source) === system.readLink(this.#folders.handleOf(target.folder), target.name);
  }

  async #keepsFile(source: Source, stat: Stat, target: Target, there: Stat): Promise<boolean> {
    const { writer, request } = this.#run;
    const { filled } = target;
    if (there.size !== (filled?.length ?? stat.size)) return false;
    const sameTime = filled !== undefined || this.#haveSameTime(stat, there);
    const byContents = filled !== undefined || request.existing === "checksum";
    if (!byContents && !sameTime) return false;
    const isCurrent =
      sameTime && stat.mode === there.mode && stat.uid === there.uid && stat.gid === there.gid;
    if (isCurrent && !byContents) return true;
    const samePermissions = ((stat.mode ^ there.mode) & PERMISSIONS) === 0;
    return this.#withSource(source, (from) =>
      this.#withTarget(target, async (to) => {
        if (byContents && !(await this.#contents.areEqual(wanted(from, target), readerOf(to.file, to.path))))
          return false;
        if (isCurrent) return true;
        // A file with links of its own may belong to an older snapshot too, which must not change.
        if (filled || to.stat.links > stat.links) return samePermissions;
        if (!request.dryRun)
          unless(samePermissions ? ["EPERM"] : [], () => writer.copyMetadata(from.file, to.file, stat));
        return true;
      }),
    );
  }

  #haveSameTime({ modified: a }: Stat, { modified: b }: Stat): boolean {
    return (
      Math.abs((a.seconds - b.seconds) * 1e9 + a.nanoseconds - b.nanoseconds) < this.#run.writer.timeStep
    );
  }

  /** Gives the number of bytes written. */
  async #write(
    source: Source,
    stat: Stat,
    target: Target,
    first: Target | undefined,
    replace: boolean,
  ): Promise<number> {
    const { writer } = this.#run;
    const place = this.#placeOf(target);
    if (!first && stat.type === FileType.File) {
      const write = (): Promise<number> =>
        this.#withSource(source, (from) => this.#writeFile(from, target, replace));
      // Another copy that updates this folder can take our temporary file for a leftover.
      return write().catch((error) => (hasCode(error, "ENOENT") ? write() : Promise.reject(error)));
    }
    const make = (to: Place): void => {
      if (first) {
        writer.makeHardLink(to, this.#placeOf(first));
        return;
      }
      if (stat.type === FileType.Symlink) writer.makeSymlink(to, this.#linkText(source));
      else writer.makeSpecial(to, stat);
      writer.copyMetadataByName(source.place(), follows(this.#run), to, stat);
    };
    if (replace) replaceWith(this.#run, place, make);
    else make(place);
    return 0;
  }

  async #writeFile(from: OpenFile, target: Target, replace: boolean): Promise<number> {
    const { writer, request } = this.#run;
    const { filled } = target;
    const draft = new Draft(this.#run, this.#placeOf(target), PRIVATE);
    try {
      if (filled) writeAt(draft.file, filled, 0);
      const size = filled?.length ?? (await this.#contents.copy(from, draft.file));
      if (
        request.verify &&
        !(await this.#contents.areEqual(wanted(from, target), readerOf(draft.file, pathOf(target))))
      ) {
        throw new CopyFailure(
          pathOf(target),
          "EIO",
          "verify",
          `the copy differs from ${quote(from.path)} and was not kept`,
        );
      }
      try {
        writer.copyMetadata(
          from.file,
          draft.file,
          filled ? withTimes(from.stat, writer.statFile(draft.file)) : from.stat,
        );
      } catch (error) {
        // The contents are still worth having.
        if (!replace) await draft.publish(false);
        throw error;
      }
      await draft.publish(replace);
      return size;
    } finally {
      draft.close();
    }
  }

  #linkText(source: Source): Bytes {
    const { at, name } = source.place();
    return blaming(source.path, () => this.#run.system.readLink(at, name));
  }

  #placeOf({ folder, name }: Target): Place {
    return { at: this.#folders.handleOf(folder), name };
  }

  #withSource<Result>(source: Source, use: (opened: OpenFile) => Promise<Result>): Promise<Result> {
    return withFile(this.#run, source.place(), source.path, follows(this.#run), use);
  }

  #withTarget<Result>(target: Target, use: (opened: OpenFile) => Promise<Result>): Promise<Result> {
    return withFile(this.#run, this.#placeOf(target), pathOf(target), false, use);
  }
}

function wanted(from: OpenFile, { filled }: Target): Reader {
  return filled ? readerOfBytes(filled) : readerOf(from.file, from.path);
}

/** A filled file is new, and `make` and its kin should see it so. */
function withTimes(stat: Stat, times: Stat): Stat {
  const mixed = stat.copy();
  mixed.words.set(times.words.subarray(StatWord.Accessed, StatWord.Changed), StatWord.Accessed);
  return mixed;
}

function alreadyExists(target: Target): CopyFailure {
  return new CopyFailure(
    pathOf(target),
    "EEXIST",
    "create",
    "already exists; -f replaces it, -u updates it, -n skips it",
  );
}
