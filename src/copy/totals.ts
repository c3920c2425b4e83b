// Counts what there is to copy, by a second traversal that gets a small share of the time.

import { FileType } from "../system/stat.ts";
import type { Root } from "./copy-operands.ts";
import type { CopyProgress } from "./counts.ts";
import { CopyFailure } from "./failures.ts";
import type { Selection } from "./source-steps.ts";

const SHARE_MILLIS = 2;
const GAP_MILLIS = 8;
/** A copy that ends sooner than this has no use for totals. */
const DELAY_MILLIS = 150;

export class Totals {
  readonly #progress: CopyProgress;
  readonly #roots: Root[];
  readonly #select: (root: Root) => Selection;
  #since = Date.now();
  #wait = DELAY_MILLIS;
  #selection: Selection | undefined;
  #files = 0;
  #bytes = 0;

  constructor(progress: CopyProgress, roots: readonly Root[], select: (root: Root) => Selection) {
    this.#progress = progress;
    this.#roots = roots.toReversed();
    this.#select = select;
  }

  advance(): void {
    const start = Date.now();
    if (Math.abs(start - this.#since) < this.#wait) return;
    this.#since = start + SHARE_MILLIS;
    this.#wait = GAP_MILLIS;
    while (this.#progress.totalFiles === undefined && Math.abs(Date.now() - start) < SHARE_MILLIS)
      this.#step();
  }

  close(): void {
    this.#selection?.close();
    this.#selection = undefined;
  }

  #step(): void {
    if (!this.#selection) {
      const root = this.#roots.pop();
      if (root) this.#selection = this.#select(root);
      else Object.assign(this.#progress, { totalFiles: this.#files, totalBytes: this.#bytes });
      return;
    }
    const step = this.#selection.next();
    if (!step) this.close();
    if (step?.kind !== "file") return;
    this.#files++;
    try {
      if (step.source.type === FileType.File) this.#bytes += Number(step.source.stat().size);
    } catch (error) {
      // The copy meets the same failure, and reports it.
      if (!(error instanceof CopyFailure)) throw error;
    }
  }
}
