// Copies one entry that is not a folder, whole or not at all.
import type { Place } from "../system/copy.ts";
import { writeAt } from "../system/copy-descriptors.ts";
import { quote } from "../system/quote.ts";
import { FileType, type Stat, StatWord } from "../system/stat.ts";
import { linkText, withSource, withTarget } from "./access.ts";
import { Contents, type OpenFile, readerOf } from "./contents.ts";
import { Draft, replaceWith } from "./draft.ts";
import { alreadyExists, Existing } from "./existing.ts";
import { CopyFailure, failureAt, hasCode } from "./failures.ts";
import type { Folders } from "./folders.ts";
import { HardLinks } from "./hard-links.ts";
import type { Manifest } from "./manifest.ts";
import type { Run } from "./run.ts";
import type { Source } from "./selection.ts";
import { pathOf, type Target, wantedContents } from "./target.ts";

const PRIVATE = 0o600;

export class Files {
  readonly #run: Run;
  readonly #folders: Folders;
  readonly #manifest: Manifest | undefined;
  readonly #contents: Contents;
  readonly #existing: Existing;
  readonly #hardLinks: HardLinks;

  constructor(run: Run, folders: Folders, manifest: Manifest | undefined) {
    this.#run = run;
    this.#folders = folders;
    this.#manifest = manifest;
    this.#contents = new Contents(run);
    this.#existing = new Existing(run, folders, this.#contents);
    this.#hardLinks = new HardLinks(run, folders);
  }

  /** Reports its own failure. */
  async copy(source: Source, target: Target): Promise<void> {
    const { progress } = this.#run;
    let size = 0;
    target.folder.holds++;
    try {
      const stat = source.stat();
      if (stat.type === FileType.File) size = target.filled?.length ?? Number(stat.size);
      if (!this.#manifest?.claims(target.folder, target.name)) await this.#copy(source, stat, target, size);
    } catch (error) {
      this.#run.fail(hasCode(error, "EEXIST") ? alreadyExists(target) : failureAt(pathOf(target), error));
    } finally {
      target.folder.holds--;
      progress.doneFiles++;
      progress.doneBytes += size;
    }
  }

  async #copy(source: Source, stat: Stat, target: Target, size: number): Promise<void> {
    const { request, progress, observer } = this.#run;
    const there = target.folder.isNew ? undefined : this.#folders.statIn(target.folder, target.name);
    const mayLink = !target.filled && !target.isBranch;
    const first = mayLink ? this.#hardLinks.firstCopyOf(stat) : undefined;
    const kept =
      there && (await this.#existing.stays({ source, stat, target, there, first })) ? there : undefined;
    if (kept) {
      progress.skipped++;
    } else {
      const replace = there !== undefined;
      if (request.dryRun) progress.bytes += first ? 0 : size;
      else if (first)
        this.#make(target, replace, (to) => this.#run.writer.makeHardLink(to, this.#folders.placeOf(first)));
      else if (stat.type === FileType.File) await this.#writeFile(source, target, replace);
      else this.#make(target, replace, (to) => this.#makeLike(source, stat, to));
      progress.files++;
      observer.onWritten?.(source.path, pathOf(target), replace);
    }
    const isStranger = kept && request.existing === "skip";
    if (mayLink && !first && !isStranger) this.#hardLinks.remember(stat, target, kept);
    if (this.#manifest && (kept ?? stat).type === FileType.File) {
      const hash = ({ file, path }: OpenFile): Promise<string> => this.#contents.sha256(readerOf(file, path));
      this.#manifest.add(
        target.folder,
        target.name,
        await withTarget(this.#run, this.#folders, target, hash),
      );
    }
  }

  /** For what comes into being whole, in one call. */
  #make(target: Target, replace: boolean, make: (place: Place) => void): void {
    const place = this.#folders.placeOf(target);
    if (replace) replaceWith(this.#run, place, make);
    else make(place);
  }

  #makeLike(source: Source, stat: Stat, to: Place): void {
    const { writer, follows } = this.#run;
    if (stat.type === FileType.Symlink) writer.makeSymlink(to, linkText(this.#run, source));
    else writer.makeSpecial(to, stat);
    writer.copyMetadataByName(source.place(), follows, to, stat);
  }

  async #writeFile(source: Source, target: Target, replace: boolean): Promise<void> {
    const write = (): Promise<void> =>
      withSource(this.#run, source, (from) => this.#writeDraft(from, target, replace));
    // Another copy into this folder can take our temporary file for a leftover.
    await write().catch((error) => (hasCode(error, "ENOENT") ? write() : Promise.reject(error)));
  }

  async #writeDraft(from: OpenFile, target: Target, replace: boolean): Promise<void> {
    const { writer, request, progress } = this.#run;
    const { filled } = target;
    const draft = new Draft(this.#run, this.#folders.placeOf(target), PRIVATE);
    try {
      if (filled) writeAt(draft.file, filled, 0);
      const size = filled?.length ?? (await this.#contents.copy(from, draft.file));
      if (request.verify) await this.#verify(from, target, draft);
      const stat = filled ? withTimes(from.stat, writer.statFile(draft.file)) : from.stat;
      try {
        writer.copyMetadata(from.file, draft.file, stat);
      } catch (error) {
        // The contents are still worth having, though not at the price of the old file.
        if (!replace) await draft.publish(false);
        throw error;
      }
      await draft.publish(replace);
      progress.bytes += size;
    } finally {
      draft.close();
    }
  }

  async #verify(from: OpenFile, target: Target, draft: Draft): Promise<void> {
    const path = pathOf(target);
    if (await this.#contents.areEqual(wantedContents(from, target), readerOf(draft.file, path))) return;
    throw new CopyFailure(
      path,
      "EIO",
      "verify",
      `the copy differs from ${quote(from.path)} and was not kept`,
    );
  }
}

/** A filled file is new, and `make` and its kin should see it so. */
function withTimes(stat: Stat, times: Stat): Stat {
  const mixed = stat.copy();
  mixed.words.set(times.words.subarray(StatWord.Accessed, StatWord.Changed), StatWord.Accessed);
  return mixed;
}
