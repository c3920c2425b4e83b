// Follows the steps of one source. Each source folder has a list of placements, the destination
// folders that stand for it: one in a plain copy, one for each branch in a scaffold, none after a failure.
import type { Bytes } from "../system/bytes.ts";
import { SystemError } from "../system/errors.ts";
import { FileType, type Identity } from "../system/stat.ts";
import type { Handle } from "../system/system.ts";
import { type BranchScope, rootScope } from "../template/names.ts";
import { Batches, type Finish } from "./batches.ts";
import { removeLeftovers } from "./draft.ts";
import { CopyFailure, failureAt, unless } from "./failures.ts";
import { Files } from "./files.ts";
import type { Folders, TargetFolder } from "./folders.ts";
import type { Manifest } from "./manifest.ts";
import { givenName, type Root } from "./operands.ts";
import { pathBelow } from "./paths.ts";
import { updates } from "./request.ts";
import type { Run } from "./run.ts";
import { isBranch, type Naming, namingOf, type Output, Scaffold, templateFailure } from "./scaffold.ts";
import type { Selection, Source, SourceFolder } from "./selection.ts";

/** Threads are not worth starting for fewer files than this. */
const FILES_BEFORE_THREADS = 32;

interface Placement {
  readonly folder: TargetFolder;
  readonly scope: BranchScope;
}

interface Level {
  readonly source: SourceFolder | undefined;
  readonly placements: readonly Placement[];
}

function keyOf({ device, inode }: Identity): string {
  return `${device}:${inode}`;
}

export class TreeCopier {
  readonly #run: Run;
  readonly #folders: Folders;
  readonly #manifest: Manifest | undefined;
  readonly #files: Files;
  readonly #scaffold: Scaffold | undefined;
  /** The folders being written. A source that turns out to be one of them would be copied for ever. */
  readonly #beingWritten = new Set<string>();
  #filesBeforeThreads: number;
  #batches: Batches | undefined;

  constructor(run: Run, folders: Folders, manifest: Manifest | undefined, mayUseThreads: boolean) {
    this.#run = run;
    this.#folders = folders;
    this.#manifest = manifest;
    this.#files = new Files(run, folders, manifest);
    this.#scaffold = run.request.data && new Scaffold(run);
    this.#filesBeforeThreads =
      mayUseThreads && Batches.suit(run) ? FILES_BEFORE_THREADS : Number.POSITIVE_INFINITY;
  }

  async copy(root: Root, selection: Selection, base: TargetFolder): Promise<void> {
    const run = this.#run;
    const levels: Level[] = [
      { source: undefined, placements: [{ folder: base, scope: rootScope(run.request.data ?? {}) }] },
    ];
    for (let step = selection.next(); step; step = selection.next()) {
      const { placements } = levels.at(-1) as Level;
      const given = levels.length === 1 ? givenName(root) : undefined;
      if (step.kind === "file") {
        const isBatched = levels.length > 1 && this.#handOver(step.source, placements[0]?.folder);
        if (!isBatched) await this.#copyFile(step.source, given, placements);
      } else if (step.kind === "enter") {
        const inner = await this.#enter(step.folder, given, placements);
        levels.push({ source: step.folder, placements: inner });
        if (inner.length === 0) selection.prune();
      } else if (step.kind === "leave") {
        await this.#leave(step.source, levels.pop() as Level);
      } else if (step.kind === "failure") {
        run.fail(step.failure);
      }
      if (this.#batches?.areFull) await this.#batches.settle("room");
      if (run.pauseIsDue) await run.pause();
    }
    await this.#batches?.settle("done");
  }

  async close(): Promise<void> {
    await this.#batches?.stop();
  }

  /** Whether the threads have taken the file. */
  #handOver(source: Source, folder: TargetFolder | undefined): boolean {
    if (!folder || source.type !== FileType.File || this.#filesBeforeThreads === Number.POSITIVE_INFINITY)
      return false;
    try {
      if (this.#filesBeforeThreads-- === 0)
        this.#batches = Batches.start(this.#run, this.#folders, this.#files);
      this.#batches?.add(source, folder);
      return this.#batches !== undefined;
    } catch (error) {
      // The slow way meets the same error, and reports it.
      if (error instanceof SystemError || error instanceof CopyFailure) return false;
      throw error;
    }
  }

  #outputs(naming: Naming, scope: BranchScope): Iterable<Output> {
    return (
      this.#scaffold?.outputs(naming, scope) ?? [{ via: [], name: naming.name, scope, isTemplate: false }]
    );
  }

  async #copyFile(source: Source, given: Bytes | undefined, around: readonly Placement[]): Promise<void> {
    const run = this.#run;
    try {
      for (const outer of around) {
        for (const output of this.#outputs(namingOf(source, given), outer.scope)) {
          const folder = await this.#passThrough(outer.folder, output.via);
          const filled = output.isTemplate ? await this.#scaffold?.fill(source, output) : undefined;
          const branches = this.#scaffold !== undefined && isBranch(output.scope);
          const isOperand = given !== undefined;
          await this.#files.copy(source, {
            folder,
            name: output.name,
            filled,
            isBranch: branches,
            isOperand,
          });
          if (output.via.length > 0) await this.#folders.flush(folder);
          if (run.pauseIsDue) await run.pause();
        }
      }
    } catch (error) {
      run.fail(templateFailure(source.path, error));
    }
  }

  async #passThrough(start: TargetFolder, names: readonly Bytes[]): Promise<TargetFolder> {
    let folder = start;
    for (const name of names) {
      const parent = folder;
      folder = await this.#open(parent, name, undefined);
      await this.#folders.flush(parent);
    }
    return folder;
  }

  async #open(parent: TargetFolder, name: Bytes, source: SourceFolder | undefined): Promise<TargetFolder> {
    const run = this.#run;
    let folder: TargetFolder;
    try {
      folder = this.#folders.enter(parent, name, source?.stat);
      // Every kind of copy does this, since every kind gives the folder the time that marks it as finished.
      if (!folder.isNew && !folder.wasFinished && !run.request.dryRun) {
        await removeLeftovers(run, this.#folders.handleOf(folder));
      }
    } catch (error) {
      throw failureAt(pathBelow(parent.path, name), error);
    }
    if (folder.isNew) run.progress.folders++;
    if (folder.isNew && source) run.observer.onWritten?.(source.path(), folder.path, false);
    return folder;
  }

  async #enter(
    source: SourceFolder,
    given: Bytes | undefined,
    around: readonly Placement[],
  ): Promise<Placement[]> {
    const run = this.#run;
    const placements: Placement[] = [];
    try {
      if (around.length > 0 && this.#beingWritten.has(keyOf(source.stat))) {
        throw new CopyFailure(
          source.path(),
          "EINVAL",
          "enter",
          "it is part of the copy, and cannot be copied into itself",
        );
      }
      for (const outer of around) {
        for (const { via, name, scope } of this.#outputs(
          { name: given ?? source.name, isGiven: !!given },
          outer.scope,
        )) {
          const parent = via.length > 0 ? await this.#passThrough(outer.folder, via) : outer.folder;
          const folder = await this.#open(parent, name, source);
          placements.push({ folder, scope });
          if (folder.identity) this.#beingWritten.add(keyOf(folder.identity));
          if (run.pauseIsDue) await run.pause();
        }
      }
    } catch (error) {
      run.fail(templateFailure(source.path(), error));
    }
    if (source.depth === 0 && placements.length === 1) this.#manifest?.offerRoot(placements[0]?.folder);
    return placements;
  }

  async #leave(entry: Source, { source, placements }: Level): Promise<void> {
    for (const { folder } of placements) {
      if (folder.identity) this.#beingWritten.delete(keyOf(folder.identity));
      this.#folders.prepareToLeave(folder);
      const finish = (from: Handle | undefined): Promise<void> =>
        this.#finish(folder, source as SourceFolder, from);
      if (this.#batches?.defer(folder, finish)) continue;
      if (this.#run.request.dryRun) this.#folders.close(folder);
      else await this.#withSourceFolder(entry, (source as SourceFolder).depth, finish);
      if (this.#run.pauseIsDue) await this.#run.pause();
    }
  }

  async #withSourceFolder(entry: Source, depth: number, use: Finish): Promise<void> {
    const { system } = this.#run;
    const links = this.#run.follows ? "all" : depth === 0 ? "leading" : "none";
    let from: Handle | undefined;
    try {
      const { at, name } = entry.place();
      // The traversal has reported a folder that may not be read.
      from = unless(["EACCES"], () => system.openDirectory(at, name, links, false));
    } catch (error) {
      this.#run.fail(failureAt(entry.path, error));
      return;
    }
    try {
      await use(from);
    } finally {
      if (from !== undefined) system.closeDirectory(from);
    }
  }

  /** A folder gets its metadata last, since its mode may forbid writing in it, and writing changes its times. */
  async #finish(folder: TargetFolder, { stat }: SourceFolder, from: Handle | undefined): Promise<void> {
    const run = this.#run;
    try {
      const isCurrent = updates(run.request) && folder.currentAt === run.attempts;
      if (!isCurrent) run.writer.copyFolderMetadata(from, this.#folders.handleOf(folder), stat);
    } catch (error) {
      run.fail(failureAt(folder.path, error));
    }
    if (run.request.fsync) await this.#folders.flush(folder);
    folder.spellings = undefined;
    this.#folders.close(folder);
  }
}
