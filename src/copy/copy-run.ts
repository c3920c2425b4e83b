// What the parts of one copy share: its settings, its counts, and the pauses that let the event loop run.

import type { CopySystem } from "../system/copy-system.ts";
import { nativeCopySystem } from "../system/native/native-copy.ts";
import { portableCopySystem } from "../system/portable/portable-copy.ts";
import { FileSet } from "../system/stat.ts";
import type { System } from "../system/system.ts";
import type { CopyProgress } from "./counts.ts";
import type { CopyFailure } from "./failures.ts";
import type { CopyObserver, CopyRequest } from "./request.ts";

const PROGRESS_MILLIS = 100;

/** Thrown to end a copy early: on an abort, or under `failFast` once the failure has been reported. */
export class Stopped extends Error {}

export class Run {
  readonly system: System;
  readonly writer: CopySystem;
  readonly request: CopyRequest;
  readonly observer: CopyObserver;
  /**
   * Files that must not be written to. The sources that the user named are usually enough, because any path into
   * a source leads through one. If followed links or a second mount give other paths, every entry is added first.
   */
  readonly sources = new FileSet();
  readonly progress: CopyProgress = {
    files: 0,
    folders: 0,
    skipped: 0,
    bytes: 0,
    doneFiles: 0,
    doneBytes: 0,
    totalFiles: undefined,
    totalBytes: undefined,
  };
  /** Called at each pause, to advance background work such as counting the totals. */
  onPause: (() => void) | undefined;
  #failures = 0;
  #reported = Date.now();

  constructor(system: System, request: CopyRequest, observer: CopyObserver) {
    this.system = system;
    this.writer = system.addon ? nativeCopySystem(system.addon) : portableCopySystem(system);
    this.request = request;
    this.observer = observer;
  }

  get follows(): boolean {
    return this.request.query.settings.follow === "always";
  }

  /** While this stays the same, nothing in the destination has changed. */
  get attempts(): number {
    return this.progress.files + this.progress.folders + this.#failures;
  }

  fail(failure: CopyFailure): void {
    this.#failures++;
    this.observer.onError(failure);
    if (this.request.failFast) throw new Stopped();
  }

  get pauseIsDue(): boolean {
    return this.observer.timeSlices.isOver();
  }

  async pause(): Promise<void> {
    this.onPause?.();
    if (Math.abs(Date.now() - this.#reported) >= PROGRESS_MILLIS) {
      this.#reported = Date.now();
      this.observer.onProgress?.({ ...this.progress });
    }
    await this.observer.timeSlices.next();
    if (this.observer.signal?.aborted) throw new Stopped();
  }
}
