// Follows the steps of one source. Each source directory has a list of placements, the destination
// directories that stand for it: one in a plain copy, one for each branch in a scaffold, none after a failure.
import type { Bytes } from "../system/bytes.ts";
import { SystemError } from "../system/errors.ts";
import { HERE, pathBelow } from "../system/paths.ts";
import { FileType, type Identity } from "../system/stat.ts";
import type { Handle } from "../system/system.ts";
import { type BranchScope, rootScope } from "../template/file-names.ts";
import { Batches, type Finish } from "./batches.ts";
import { Files } from "./copy-file.ts";
import { givenName, type Root } from "./copy-operands.ts";
import type { Run } from "./copy-run.ts";
import { CopyFailure, failureAt, unless } from "./failures.ts";
import type { Manifest } from "./manifest.ts";
import { updates } from "./request.ts";
import { isBranch, type Naming, namingOf, type Output, Scaffold, templateFailure } from "./scaffold.ts";
import type { Selection, Source, SourceDirectory } from "./source-steps.ts";
import type { Directories, TargetDirectory } from "./target-directories.ts";
import { removeLeftovers } from "./temp-file.ts";

/** Threads are not worth starting for fewer files than this. */
const FILES_BEFORE_THREADS = 32;

interface Placement {
  readonly directory: TargetDirectory;
  readonly scope: BranchScope;
}

interface Level {
  readonly source: SourceDirectory | undefined;
  readonly placements: readonly Placement[];
}

function keyOf({ device, inode }: Identity): string {
  return `${device}:${inode}`;
}

export class TreeCopier {
  readonly #run: Run;
  readonly #directories: Directories;
  readonly #manifest: Manifest | undefined;
  readonly #files: Files;
  readonly #scaffold: Scaffold | undefined;
  /** The directories being written. A source that turns out to be one of them would be copied for ever. */
  readonly #beingWritten = new Set<string>();
  #filesBeforeThreads: number;
  #batches: Batches | undefined;

  constructor(run: Run, directories: Directories, manifest: Manifest | undefined, mayUseThreads: boolean) {
    this.#run = run;
    this.#directories = directories;
    this.#manifest = manifest;
    this.#files = new Files(run, directories, manifest);
    this.#scaffold = run.request.data && new Scaffold(run);
    this.#filesBeforeThreads =
      mayUseThreads && Batches.canHandle(run) ? FILES_BEFORE_THREADS : Number.POSITIVE_INFINITY;
  }

  async copy(root: Root, selection: Selection, base: TargetDirectory): Promise<void> {
    const run = this.#run;
    const levels: Level[] = [
      { source: undefined, placements: [{ directory: base, scope: rootScope(run.request.data ?? {}) }] },
    ];
    for (let step = selection.next(); step; step = selection.next()) {
      const { placements } = levels.at(-1) as Level;
      const given = levels.length === 1 ? givenName(root) : undefined;
      if (step.kind === "file") {
        const isBatched = levels.length > 1 && this.#handOver(step.source, placements[0]?.directory);
        if (!isBatched) await this.#copyFile(step.source, given, placements);
      } else if (step.kind === "enter") {
        const inner = await this.#enter(step.directory, given, placements);
        levels.push({ source: step.directory, placements: inner });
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
  #handOver(source: Source, directory: TargetDirectory | undefined): boolean {
    if (!directory || source.type !== FileType.File || this.#filesBeforeThreads === Number.POSITIVE_INFINITY)
      return false;
    try {
      if (this.#filesBeforeThreads-- === 0)
        this.#batches = Batches.start(this.#run, this.#directories, this.#files);
      this.#batches?.add(source, directory);
      return this.#batches !== undefined;
    } catch (error) {
      // The copy on the main thread will meet the same error and report it.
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
          const directory = await this.#passThrough(outer.directory, output.via);
          const filled = output.isTemplate ? await this.#scaffold?.fill(source, output) : undefined;
          const branches = this.#scaffold !== undefined && isBranch(output.scope);
          const isOperand = given !== undefined;
          await this.#files.copy(source, {
            directory,
            name: output.name,
            filled,
            isBranch: branches,
            isOperand,
          });
          if (output.via.length > 0) await this.#directories.flush(directory);
          if (run.pauseIsDue) await run.pause();
        }
      }
    } catch (error) {
      run.fail(templateFailure(source.path, error));
    }
  }

  async #passThrough(start: TargetDirectory, names: readonly Bytes[]): Promise<TargetDirectory> {
    let directory = start;
    for (const name of names) {
      const parent = directory;
      directory = await this.#open(parent, name, undefined);
      await this.#directories.flush(parent);
    }
    return directory;
  }

  #keepsMetadata(name: Bytes): boolean {
    return name === HERE && this.#run.request.keepsDestinationMetadata === true;
  }

  async #open(
    parent: TargetDirectory,
    name: Bytes,
    source: SourceDirectory | undefined,
  ): Promise<TargetDirectory> {
    const run = this.#run;
    let directory: TargetDirectory;
    try {
      directory = this.#directories.enter(parent, name, this.#keepsMetadata(name) ? undefined : source?.stat);
      // Remove a killed copy's temporary files now: once the directory has its source's time, later copies
      // take it as finished.
      if (!directory.isNew && !directory.wasFinished && !run.request.dryRun) {
        await removeLeftovers(run, this.#directories.handleOf(directory));
      }
    } catch (error) {
      throw failureAt(pathBelow(parent.path, name), error);
    }
    if (directory.isNew) run.progress.folders++;
    if (directory.isNew && source) run.observer.onWritten?.(source.path(), directory.path, false);
    return directory;
  }

  async #enter(
    source: SourceDirectory,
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
          const parent = via.length > 0 ? await this.#passThrough(outer.directory, via) : outer.directory;
          const directory = await this.#open(parent, name, source);
          placements.push({ directory, scope });
          if (directory.identity) this.#beingWritten.add(keyOf(directory.identity));
          if (run.pauseIsDue) await run.pause();
        }
      }
    } catch (error) {
      run.fail(templateFailure(source.path(), error));
    }
    if (source.depth === 0 && placements.length === 1) this.#manifest?.offerRoot(placements[0]?.directory);
    return placements;
  }

  async #leave(entry: Source, { source, placements }: Level): Promise<void> {
    for (const { directory } of placements) {
      if (directory.identity) this.#beingWritten.delete(keyOf(directory.identity));
      this.#directories.prepareToLeave(directory);
      const finish = (from: Handle | undefined): Promise<void> =>
        this.#finish(directory, source as SourceDirectory, from);
      if (this.#batches?.defer(directory, finish)) continue;
      if (this.#run.request.dryRun) this.#directories.close(directory);
      else await this.#withSourceDirectory(entry, (source as SourceDirectory).depth, finish);
      if (this.#run.pauseIsDue) await this.#run.pause();
    }
  }

  async #withSourceDirectory(entry: Source, depth: number, use: Finish): Promise<void> {
    const { system } = this.#run;
    const links = this.#run.follows ? "all" : depth === 0 ? "leading" : "none";
    let from: Handle | undefined;
    try {
      const { at, name } = entry.place();
      // The traversal has reported a directory that may not be read.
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

  /** A directory gets its metadata last, since its mode may forbid writing in it, and writing changes its times. */
  async #finish(
    directory: TargetDirectory,
    { stat }: SourceDirectory,
    from: Handle | undefined,
  ): Promise<void> {
    const run = this.#run;
    try {
      const isCurrent = updates(run.request) && directory.upToDateAt === run.attempts;
      if (!isCurrent && !this.#keepsMetadata(directory.name))
        run.writer.copyDirectoryMetadata(from, this.#directories.handleOf(directory), stat);
    } catch (error) {
      run.fail(failureAt(directory.path, error));
    }
    if (run.request.fsync) await this.#directories.flush(directory);
    directory.spellings = undefined;
    this.#directories.close(directory);
  }
}
