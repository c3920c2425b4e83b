import type { Host } from "../primaries/host.ts";
import { HERE } from "../system/paths.ts";
import { Batches, DESCRIPTORS_FOR_BATCHES, MAX_IN_FLIGHT } from "./batches.ts";
import { type Operands, type Root, readOperands } from "./copy-operands.ts";
import { Run, Stopped } from "./copy-run.ts";
import { TreeCopier } from "./copy-tree.ts";
import type { CopyCounts } from "./counts.ts";
import { CopyFailure, failureAt } from "./failures.ts";
import { checkManifestPath, Manifest } from "./manifest.ts";
import { type CopyObserver, type CopyRequest, updates } from "./request.ts";
import { ScaffoldCheck } from "./scaffold-check.ts";
import { mayOverlapThroughMounts } from "./source-overlap.ts";
import { Selection, type Source } from "./source-steps.ts";
import { Directories } from "./target-directories.ts";
import { removeLeftovers } from "./temp-file.ts";
import { Totals } from "./totals.ts";

/** The limit for each of three users: the copy's traversal, the traversal for totals, and the destination. */
const MAX_OPEN_DIRECTORIES = 32;
/** For the files being copied, the base directory, the manifest, and short-lived descriptors. */
const RESERVED_DESCRIPTORS = 8;

/**
 * Carries out a request. Failures go to the observer. It throws an InputError when the request is
 * refused as a whole, and then nothing has been written. After an abort it returns as usual.
 */
export async function runCopy(host: Host, request: CopyRequest, observer: CopyObserver): Promise<CopyCounts> {
  const run = new Run(host.system, request, observer);
  try {
    if (!observer.signal?.aborted) await new Copy(host, run).execute();
  } catch (error) {
    if (error instanceof CopyFailure) observer.onError(error);
    else if (!(error instanceof Stopped)) throw error;
  }
  const { files, folders, skipped, bytes } = run.progress;
  return { files, folders, skipped, bytes };
}

class Copy {
  readonly #host: Host;
  readonly #run: Run;
  readonly #maxOpen: number;
  readonly #mayUseThreads: boolean;

  constructor(host: Host, run: Run) {
    const spare = host.system.spareDescriptors() - RESERVED_DESCRIPTORS;
    this.#host = host;
    this.#run = run;
    this.#maxOpen = Math.max(1, Math.min(MAX_OPEN_DIRECTORIES, Math.floor(spare / 3)));
    this.#mayUseThreads = spare >= 3 * MAX_OPEN_DIRECTORIES + DESCRIPTORS_FOR_BATCHES;
  }

  async execute(): Promise<void> {
    const run = this.#run;
    const { request, progress, observer } = run;
    const operands = readOperands(run);
    const [first] = operands.roots;
    if (!first) return;
    if (request.manifest !== undefined) checkManifestPath(run, request.manifest);
    // Compiling the expression can also throw an InputError.
    this.#select(first, false).close();
    if (!(await this.#scaffoldIsValid(operands))) return;
    await this.#findSources(operands);

    const totals = new Totals(progress, operands.roots, (root) => this.#select(root, true));
    if (observer.onProgress) run.onPause = () => totals.advance();
    const directories = new Directories(run, this.#maxOpen + (this.#mayUseThreads ? MAX_IN_FLIGHT : 0));
    try {
      await this.#write(operands, directories);
    } finally {
      totals.close();
      directories.closeAll();
    }
    observer.onProgress?.({ ...progress, totalFiles: progress.doneFiles, totalBytes: progress.doneBytes });
  }

  async #scaffoldIsValid({ roots }: Operands): Promise<boolean> {
    const { request, progress } = this.#run;
    if (!request.data) return true;
    const check = new ScaffoldCheck(this.#run, request.data);
    for (const root of roots) {
      const selection = this.#select(root, true);
      await check.check(root, selection).finally(() => selection.close());
    }
    progress.totalFiles = check.files;
    progress.totalBytes = check.bytes;
    return check.isValid;
  }

  /** If links or mounts may put part of a source inside the destination, records every source entry. */
  async #findSources({ base, roots }: Operands): Promise<void> {
    const run = this.#run;
    const trees = roots.filter((root) => root.isDirectory);
    if (!roots.some((root) => root.copyExists)) return;
    const paths = trees.map((root) => root.source);
    if (!run.follows && !mayOverlapThroughMounts(paths, base.existing || HERE)) return;
    for (const root of trees) {
      const selection = this.#select(root, true);
      try {
        for (let step = selection.next(); step; step = selection.next()) {
          if (step.kind === "enter") run.sources.add(step.directory.stat);
          else if (step.kind === "file") this.#recordSource(step.source);
          if (run.pauseIsDue) await run.pause();
        }
      } finally {
        selection.close();
      }
    }
  }

  #recordSource(source: Source): void {
    try {
      this.#run.sources.add(source.stat());
    } catch (error) {
      // The copy meets the same failure, and reports it.
      if (!(error instanceof CopyFailure)) throw error;
    }
  }

  async #write({ base: location, roots }: Operands, directories: Directories): Promise<void> {
    const run = this.#run;
    const { request } = run;
    const base = await directories.openBase(location);
    if (updates(request) && !request.dryRun && roots.some((root) => !root.isDirectory)) {
      await removeLeftovers(run, directories.handleOf(base)).catch((error) =>
        run.fail(failureAt(base.path, error)),
      );
    }
    const wantsManifest = request.manifest !== undefined && !request.dryRun;
    const manifest = wantsManifest
      ? await Manifest.start(run, directories, request.manifest, base)
      : undefined;
    const copier = new TreeCopier(run, directories, manifest, this.#mayUseThreads);
    try {
      for (const root of roots) {
        const selection = this.#select(root, !Batches.canHandle(run));
        await copier.copy(root, selection, base).finally(() => selection.close());
      }
      await directories.flush(base);
      await manifest?.save();
      await directories.flushFileSystems();
    } finally {
      manifest?.close();
      await copier.close();
    }
  }

  #select({ source }: Root, stats: boolean): Selection {
    return new Selection(this.#host, this.#run.request, source, { stats, maxOpen: this.#maxOpen });
  }
}
