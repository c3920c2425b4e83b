// Hands new files to the I/O threads, a directory's worth at a time, and takes the results back in order.
import { type Bytes, isAscii, NO_BYTES } from "../system/bytes.ts";
import {
  type CopyThreads,
  Expectation,
  type Guard,
  HANDED_BACK,
  MAX_BATCH,
  UNCHANGED,
} from "../system/copy-system.ts";
import { FileType, type Stat } from "../system/stat.ts";
import type { Handle } from "../system/system.ts";
import { unchangedFiles } from "./compare-metadata.ts";
import type { Files } from "./copy-file.ts";
import type { Run } from "./copy-run.ts";
import { failingAt } from "./failures.ts";
import { inOtherCase } from "./name-collisions.ts";
import type { Source } from "./source-steps.ts";
import type { Directories, TargetDirectory } from "./target-directories.ts";

const MAX_THREADS = 8;
/** Each batch in flight holds two directories open. */
export const MAX_IN_FLIGHT = 96;
export const DESCRIPTORS_FOR_BATCHES = 2 * MAX_IN_FLIGHT + 2 * MAX_THREADS;
const WAIT_MILLIS = 3;

interface Batch {
  readonly from: Handle;
  /** What comes before each name in its source path. */
  readonly prefix: string;
  readonly directory: TargetDirectory;
  readonly names: Bytes[];
  /** Undefined until the threads are done with it. */
  handedBack: Bytes[] | undefined;
  /** Runs once this batch is done. */
  finish: Finish | undefined;
}

const NO_GUARD: Guard = { present: NO_BYTES, absent: NO_BYTES };

/**
 * Where case is ignored, a file that looks unchanged may be another name's copy. So the threads compare
 * files only if a name is found as it is, and not in the other case. Undefined if no name can show that.
 */
function caseGuardFor(names: readonly Bytes[]): Guard | undefined {
  for (const present of names) {
    const absent = inOtherCase(present);
    if (absent) return { present, absent };
  }
  return names.every(isAscii) ? NO_GUARD : undefined;
}

/** Completes a directory's copy. `from` is the open source directory. */
export type Finish = (from: Handle | undefined) => Promise<void>;

export class Batches {
  readonly #run: Run;
  readonly #directories: Directories;
  readonly #files: Files;
  readonly #threads: CopyThreads;
  /** Oldest first. A batch's ticket is its place here plus `#retired`. */
  readonly #inFlight: Batch[] = [];
  readonly #sizes = new Uint32Array(MAX_BATCH);
  #filling: Batch | undefined;
  #retired = 0;
  #waitingFiles = 0;

  /** The threads only copy plain files and report their sizes, so options that need more rule them out. */
  static canHandle(run: Run): boolean {
    const { dryRun, failFast, verify, manifest, reflink, data } = run.request;
    const needsEachFile = dryRun || failFast || verify || manifest !== undefined || run.observer.onWritten;
    return !needsEachFile && !data && reflink !== "always" && !run.follows;
  }

  static start(run: Run, directories: Directories, files: Files): Batches | undefined {
    const { reflink, fsync } = run.request;
    const count = fsync ? MAX_THREADS : Math.min(MAX_THREADS, Math.max(2, run.system.processorCount()));
    const threads = run.writer.startThreads?.(count, reflink === "auto", fsync, unchangedFiles());
    return threads && new Batches(run, directories, files, threads);
  }

  private constructor(run: Run, directories: Directories, files: Files, threads: CopyThreads) {
    this.#run = run;
    this.#directories = directories;
    this.#files = files;
    this.#threads = threads;
  }

  get areFull(): boolean {
    return this.#inFlight.length >= MAX_IN_FLIGHT || this.#waitingFiles >= this.#run.request.maxChunks;
  }

  add(source: Source, directory: TargetDirectory): void {
    const { name } = source;
    if (this.#filling?.directory !== directory) this.#send();
    if (!this.#filling) {
      this.#directories.handleOf(directory);
      const from = this.#threads.duplicate(source.place().at);
      this.#filling = {
        from,
        prefix: source.path.slice(0, -name.length),
        directory,
        names: [],
        handedBack: undefined,
        finish: undefined,
      };
      directory.holds++;
    }
    this.#waitingFiles++;
    if (this.#filling.names.push(name) === MAX_BATCH) this.#send();
  }

  /** If files of this directory are still in flight, schedules `finish` after them and returns true. */
  defer(directory: TargetDirectory, finish: Finish): boolean {
    if (this.#filling?.directory === directory) this.#send();
    const last =
      directory.holds > 0 ? this.#inFlight.findLast((batch) => batch.directory === directory) : undefined;
    if (last) last.finish = finish;
    return last !== undefined;
  }

  /** Waits until there is room again, or until all are done. */
  async settle(until: "room" | "done"): Promise<void> {
    if (until === "done" || this.#inFlight.length === 0) this.#send();
    while (this.#inFlight.length > 0 && (until === "done" || this.areFull || this.#inFlight[0]?.handedBack)) {
      if (this.#run.pauseIsDue) await this.#run.pause();
      const oldest = this.#inFlight[0] as Batch;
      if (oldest.handedBack) await this.#retire(oldest, oldest.handedBack);
      else this.#collect(WAIT_MILLIS);
    }
  }

  /** Lets the files that are being written finish, and drops the rest. */
  async stop(): Promise<void> {
    this.#threads.cancel();
    while (this.#inFlight.some((batch) => !batch.handedBack)) {
      this.#collect(WAIT_MILLIS);
      await this.#run.observer.timeSlices.next();
    }
    this.#threads.stop();
    for (const batch of this.#inFlight.splice(0)) this.#release(batch);
    if (this.#filling) this.#release(this.#filling);
  }

  #send(): void {
    const batch = this.#filling;
    if (!batch) return;
    this.#filling = undefined;
    const ticket = this.#retired + this.#inFlight.push(batch) - 1;
    const { from, directory, names } = batch;
    const { existing } = this.#run.request;
    const compares = !directory.isNew && (existing === "update" || existing === "older");
    const guard = compares ? caseGuardFor(names) : undefined;
    const ifNotNew = guard ? Expectation.MaybeCopies : Expectation.MaybeOthers;
    const expectation = directory.isNew ? Expectation.NothingThere : ifNotNew;
    if (
      !this.#threads.submit(ticket, from, directory.handle as Handle, expectation, names, guard ?? NO_GUARD)
    )
      batch.handedBack = names;
  }

  #collect(waitMillis: number): void {
    const collect = (millis: number): number | undefined => this.#threads.collect(millis, this.#sizes);
    for (let ticket = collect(waitMillis); ticket !== undefined; ticket = collect(0)) {
      const batch = this.#inFlight[ticket - this.#retired] as Batch;
      batch.handedBack = batch.names.filter((_, index) => !this.#count(this.#sizes[index] as number));
    }
  }

  /** Adds one file's outcome to the progress. False if the threads did not copy it. */
  #count(outcome: number): boolean {
    if (outcome === HANDED_BACK) return false;
    const { progress } = this.#run;
    progress.doneFiles++;
    progress.doneBytes += outcome % UNCHANGED;
    if (outcome >= UNCHANGED) {
      progress.skipped++;
    } else {
      progress.files++;
      progress.bytes += outcome;
    }
    return true;
  }

  async #retire(batch: Batch, handedBack: readonly Bytes[]): Promise<void> {
    for (const name of handedBack) {
      await this.#files.copy(this.#sourceIn(batch, name), { directory: batch.directory, name });
      if (this.#run.pauseIsDue) await this.#run.pause();
    }
    await batch.finish?.(batch.from);
    this.#inFlight.shift();
    this.#retired++;
    this.#release(batch);
  }

  #release({ from, directory, names, finish }: Batch): void {
    this.#run.system.closeDirectory(from);
    this.#waitingFiles -= names.length;
    directory.holds--;
    if (finish) this.#directories.close(directory);
  }

  #sourceIn({ from, prefix }: Batch, name: Bytes): Source {
    const path = (prefix + name) as Bytes;
    const stat = (): Stat => failingAt(path, () => this.#run.system.stat(from, name, false));
    return { name, path, type: FileType.File, stat, place: () => ({ at: from, name }) };
  }
}
