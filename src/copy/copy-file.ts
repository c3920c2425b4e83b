// Copies one entry that is not a directory: chooses how it is written, counts it, and reports what went wrong.

import { flush } from "../system/descriptor-io.ts";
import { asSystemError } from "../system/errors.ts";
import { quote } from "../system/quote.ts";
import { FileType, type Stat } from "../system/stat.ts";
import { compareAges } from "./compare-metadata.ts";
import { Contents, type OpenFile, readerOf } from "./contents.ts";
import type { Run } from "./copy-run.ts";
import { alreadyExists, Existing } from "./existing.ts";
import { CopyFailure, failureAt, hasCode } from "./failures.ts";
import { FileWriter, type MetadataError } from "./file-writer.ts";
import { type FirstCopy, HardLinks } from "./hard-links.ts";
import { type Manifest, startsAsManifest } from "./manifest.ts";
import { checkName } from "./name-collisions.ts";
import { linkText, wantedContents, withSource, withTarget } from "./open-files.ts";
import { updates } from "./request.ts";
import { isSource } from "./source-overlap.ts";
import type { Source } from "./source-steps.ts";
import { streamAt, writeStream } from "./streams.ts";
import type { Directories } from "./target-directories.ts";
import { pathOf, type Target } from "./target-directories.ts";

/** The errors by which link(2) says that this file cannot get another hard link here. */
const CANNOT_LINK = ["EPERM", "ENOTSUP", "EOPNOTSUPP", "ENOSYS", "EXDEV", "EMLINK"];

interface Job {
  readonly source: Source;
  readonly stat: Stat;
  readonly target: Target;
  /** The entry that already exists at the target. */
  readonly there: Stat | undefined;
  readonly size: number;
}

export class Files {
  readonly #run: Run;
  readonly #directories: Directories;
  readonly #manifest: Manifest | undefined;
  readonly #contents: Contents;
  readonly #existing: Existing;
  readonly #hardLinks: HardLinks;
  readonly #writer: FileWriter;

  constructor(run: Run, directories: Directories, manifest: Manifest | undefined) {
    this.#run = run;
    this.#directories = directories;
    this.#manifest = manifest;
    this.#contents = new Contents(run);
    this.#existing = new Existing(run, directories, this.#contents);
    this.#hardLinks = new HardLinks(run, directories);
    this.#writer = new FileWriter(run, directories, this.#contents);
  }

  /** Reports its own failure. */
  async copy(source: Source, target: Target): Promise<void> {
    const { progress } = this.#run;
    const { directory, name } = target;
    let size = 0;
    directory.holds++;
    try {
      const stat = source.stat();
      if (stat.type === FileType.File) size = target.filled?.length ?? Number(stat.size);
      checkName(name, () => pathOf(target));
      if (this.#manifest?.claims(directory, name)) return await this.#yieldToManifest(source, stat);
      const there = directory.isNew ? undefined : this.#directories.statIn(directory, name);
      if (there && !target.isOperand) this.#directories.checkSpelling(directory, name);
      const job = { source, stat, target, there, size };
      const stream = this.#streamFor(job);
      await (stream ? this.#copyToStream(job, stream) : this.#copy(job));
    } catch (error) {
      this.#run.fail(hasCode(error, "EEXIST") ? this.#nameIsTaken(target) : failureAt(pathOf(target), error));
    } finally {
      directory.holds--;
      progress.doneFiles++;
      progress.doneBytes += size;
    }
  }

  /** A source that has the manifest's name is left out. That loses nothing only if it is an earlier manifest. */
  async #yieldToManifest(source: Source, { type, size }: Stat): Promise<void> {
    if (type === FileType.File && (size === 0 || (await withSource(this.#run, source, startsAsManifest))))
      return;
    throw new CopyFailure(
      source.path,
      "EINVAL",
      "create",
      "not copied, since the manifest takes the name of its copy",
    );
  }

  #nameIsTaken(target: Target): CopyFailure {
    try {
      this.#directories.checkSpelling(target.directory, target.name);
      return alreadyExists(target);
    } catch (error) {
      return failureAt(pathOf(target), error);
    }
  }

  async #copy(job: Job): Promise<void> {
    const { stat, target } = job;
    const mayLink = !target.filled && !target.isBranch;
    const first = mayLink ? this.#hardLinks.firstCopyOf(stat) : undefined;
    try {
      await this.#copyOrLink(job, this.#writesInPlace(job) ? undefined : first, mayLink && !first);
    } catch (error) {
      if (!first || !hasCode(error, ...CANNOT_LINK) || asSystemError(error).operation !== "link") throw error;
      // The link failed, so make a separate copy, and still report the failure.
      await this.#copyOrLink(job, undefined, false);
      throw error;
    }
  }

  async #copyOrLink(job: Job, first: FirstCopy | undefined, isFirst: boolean): Promise<void> {
    const { request, progress, observer } = this.#run;
    const { source, stat, target, there } = job;
    const verdict = there && (await this.#existing.judge({ source, stat, target, there, first }));
    const staying = verdict === "replace" ? undefined : there;
    let error: MetadataError;
    if (staying) {
      progress.skipped++;
    } else {
      if (request.dryRun) progress.bytes += first ? 0 : job.size;
      else error = await this.#write(job, first);
      progress.files++;
      observer.onWritten?.(source.path, pathOf(target), there !== undefined);
      if (there) this.#warnIfNewer(job, there);
    }
    if (isFirst && verdict !== "kept") this.#hardLinks.remember(stat, target, staying);
    if ((staying ?? stat).type === FileType.File) {
      // An earlier copy may not have reached the disk, and a new link changes the file's link count.
      const needsFlush = request.fsync && !request.dryRun && (verdict === "current" || (first && !staying));
      if (needsFlush) await withTarget(this.#run, this.#directories, target, ({ file }) => flush(file));
      if (this.#manifest) await this.#addToManifest(this.#manifest, target);
    }
    if (error) throw error;
  }

  /**
   * Inside a tree, a hard-linked file is not written in place: its other names may belong to a snapshot or
   * another copy.
   */
  #writesInPlace({ stat, target, there }: Job): boolean {
    const areFiles = stat.type === FileType.File && there?.type === FileType.File;
    return this.#run.request.inPlace && areFiles && (there.links === 1 || target.isOperand === true);
  }

  async #write(job: Job, first: FirstCopy | undefined): Promise<MetadataError> {
    const { source, stat, target, there } = job;
    const replace = there !== undefined;
    if (there) this.#hardLinks.forget(target, there);
    if (there && this.#writesInPlace(job)) return this.#writer.overwrite(source, target, there);
    if (replace && target.directory.isAppendOnly) {
      const problem = "its folder is append-only, so nothing in it can be replaced";
      throw new CopyFailure(pathOf(target), "EPERM", "rename", problem);
    }
    if (first) {
      this.#writer.link(first, target, replace);
      return undefined;
    }
    if (stat.type !== FileType.File) return this.#writer.makeLike(source, stat, target, replace);
    try {
      return await this.#writer.write(source, target, replace);
    } catch (error) {
      const mayWorkInPlace = there?.type === FileType.File && !this.#run.request.inPlace;
      if (!mayWorkInPlace || !hasCode(error, "EBUSY", "EACCES")) throw error;
      const failure = failureAt(pathOf(target), error);
      throw failure.withMessage(`${failure.message}; --inplace writes into the file instead of replacing it`);
    }
  }

  #warnIfNewer({ source, stat, target }: Job, there: Stat): void {
    const { request, observer } = this.#run;
    if (!updates(request) || there.type !== FileType.File || compareAges(this.#run, stat, there) <= 0) return;
    const path = pathOf(target);
    const what = `${request.dryRun ? "would replace" : "replaced"} a file that is newer than ${quote(source.path)}`;
    observer.onWarning?.(path, `${quote(path)}: ${what}; --update=older keeps such files`);
  }

  async #addToManifest(manifest: Manifest, target: Target): Promise<void> {
    const hash = ({ file, path }: OpenFile): Promise<string> => this.#contents.sha256(readerOf(file, path));
    manifest.add(target.directory, target.name, await withTarget(this.#run, this.#directories, target, hash));
  }

  /**
   * What DEST leads to, if it must be written into. An earlier copy of a special file, or of a link to one, is
   * updated instead.
   */
  #streamFor({ source, stat, target, there }: Job): Stat | undefined {
    if (!there || !target.isOperand) return undefined;
    const run = this.#run;
    const place = this.#directories.placeOf(target);
    const isSameKind = stat.type === there.type && stat.specialDevice === there.specialDevice;
    const isEarlierCopy =
      isSameKind &&
      (stat.type !== FileType.Symlink || linkText(run, source) === run.system.readLink(place.at, place.name));
    return isEarlierCopy ? undefined : streamAt(run, place, there);
  }

  async #copyToStream({ source, stat, target, size }: Job, stream: Stat): Promise<void> {
    const run = this.#run;
    const { request, progress } = run;
    const path = pathOf(target);
    if (request.existing === "skip") {
      progress.skipped++;
      return;
    }
    const refusal = (problem: string): CopyFailure => new CopyFailure(path, "EINVAL", "create", problem);
    if (stat.type !== FileType.File)
      throw refusal("it is not replaced, and only a regular file can be written into it");
    if (request.verify || request.reflink === "always")
      throw refusal(`${request.verify ? "--verify" : "--reflink=always"} needs a regular file to write to`);
    if (run.sources.has(stream)) throw isSource(path);
    // Unlike a pipe or a terminal, a disk has contents to lose.
    if (stream.type === FileType.BlockDevice && request.existing === "refuse")
      throw new CopyFailure(path, "EEXIST", "create", "it is a block device; -f writes over what it holds");
    const write = (from: OpenFile): Promise<number> =>
      writeStream(run, wantedContents(from, target), path, stream);
    progress.bytes += request.dryRun ? size : await withSource(run, source, write);
    progress.files++;
    run.observer.onWritten?.(source.path, path, false);
  }
}
