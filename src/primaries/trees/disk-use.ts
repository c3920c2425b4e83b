// The disk use of an entry with all below it, as `du -l` counts it. Measuring a directory also measures every
// directory in it, and those figures are kept for when the search gets there.
import type { Bytes } from "../../system/bytes.ts";
import { allOf, anyOf, hasType, isAbove, KEEP } from "../../system/filter.ts";
import type { OutputFormat } from "../../system/scanner.ts";
import { BLOCK_SIZE, FileType } from "../../system/stat.ts";
import type { Directory } from "../../traversal/directory.ts";
import type { Entry } from "../../traversal/entry.ts";
import { numberAt } from "../../traversal/scan-stream.ts";
import type { WalkError } from "../../traversal/walk-error.ts";
import type { Context } from "../context.ts";
import { outerError, walkSubtree } from "./subtree.ts";

/** Threads sum the files' blocks. Only directories, and files whose `stat` fails, reach JavaScript. */
const KEEPS_DIRECTORIES = anyOf(allOf(hasType(FileType.Directory), KEEP), isAbove("blocks", -1));
const SUMS: OutputFormat = { terminator: undefined, slashAfterDirectory: false, sumsBlocks: true };
const SUM_LENGTH = 12;

export interface Usage {
  readonly bytes: number;
  /** False if something could not be read. That has been reported, and `bytes` is then too small. */
  readonly isComplete: boolean;
}

class Total implements Usage {
  bytes = 0;
  isComplete = true;
  isMeasured = false;
  private children: Map<Bytes, Total> | undefined = undefined;

  child(name: Bytes): Total {
    this.children ??= new Map();
    let child = this.children.get(name);
    if (child === undefined) {
      child = new Total();
      this.children.set(name, child);
    }
    return child;
  }

  find(name: Bytes): Total | undefined {
    return this.children?.get(name);
  }

  /** Whether a directory at some depth below may have been measured already. */
  get mayHoldMeasured(): boolean {
    return this.children !== undefined;
  }

  startWith({ bytes, isComplete }: Usage): void {
    this.bytes = bytes;
    this.isComplete = isComplete;
    this.isMeasured = false;
  }

  add({ bytes, isComplete }: Usage): void {
    this.bytes += bytes;
    this.isComplete &&= isComplete;
  }
}

export class DiskUse {
  private readonly context: Context;
  /** Stands for the working directory, whose children are the roots. */
  private readonly roots = new Total();
  private readonly totals = new WeakMap<Directory, Total>();

  constructor(context: Context) {
    this.context = context;
  }

  of(entry: Entry): Usage {
    if (entry.type !== FileType.Directory) return ownUsage(entry);
    // By now an action may have changed what was measured: below this directory, or under an earlier root.
    const mayBeStale = this.context.changesTree && (entry.afterContents || entry.depth === 0);
    const total = this.totalOf(entry.directory).child(entry.localPath);
    if (mayBeStale || !total.isMeasured) this.measure(entry, total, !mayBeStale);
    return total;
  }

  /** The entry's disk use. If part of it could not be read, the entry is marked unknown. */
  bytesOf(entry: Entry): number {
    const { bytes, isComplete } = this.of(entry);
    entry.isUnknown ||= !isComplete;
    return bytes;
  }

  /** An upper bound on the disk use of any entry in this directory, from earlier measurements only. */
  mostBelow({ directory, localPath }: Entry): number {
    const { isMeasured, isComplete, bytes } = this.totalOf(directory).find(localPath) ?? new Total();
    // Under -xdev a mount point is left out of its parent's figure, and yet has one of its own.
    const coversAll = isMeasured && isComplete && this.context.settings.mountPoints !== "list";
    return coversAll ? bytes : Number.POSITIVE_INFINITY;
  }

  private totalOf(directory: Directory): Total {
    const missing: Directory[] = [];
    let known = directory;
    for (; known.depth >= 0 && !this.totals.has(known); known = known.parent as Directory)
      missing.push(known);
    let total = this.totals.get(known) ?? this.roots;
    for (const next of missing.reverse()) {
      total = total.child(next.name);
      this.totals.set(next, total);
    }
    return total;
  }

  private measure(top: Entry, whole: Total, reuses: boolean): void {
    const { context } = this;
    const { follow, mountPoints, threads, ignoresVanished, dryRun, optimization } = context.settings;
    // Threads would bypass a dry run's overlay, and cannot skip the directories that are already measured.
    const scans = !dryRun && optimization > 0 && !(reuses && whole.mayHoldMeasured);
    whole.startWith({ bytes: 0, isComplete: true });
    /** The directories that the walk is in, by depth. */
    const open: Total[] = [];
    /** Finishes the directories at `depth` and deeper, and gives the one that holds an entry at that depth. */
    const parentAt = (depth: number): Total => {
      while (open.length > depth) {
        const finished = open.pop() as Total;
        finished.isMeasured = true;
        open.at(-1)?.add(finished);
      }
      return open.at(-1) ?? whole;
    };
    const onError = (error: WalkError): void => {
      // A symlink loop leads to a directory that is already counted.
      if (error.ancestor !== undefined || (ignoresVanished && error.code === "ENOENT")) return;
      context.report(outerError(top, error));
      parentAt(error.operation === "stat" ? error.depth : error.depth + 1).isComplete = false;
    };
    const take = (text: Bytes, start: number, end: number): void => {
      for (let at = start; at < end; at += SUM_LENGTH) {
        const blocks = numberAt(text, at + 4) * 2 ** 32 + numberAt(text, at + 8);
        parentAt(numberAt(text, at)).bytes += blocks * BLOCK_SIZE;
      }
    };
    const options = {
      follow: follow === "always" ? follow : top.follows ? "roots" : "never",
      order: "pre",
      mountPoints: mountPoints === "enter" ? mountPoints : "omit",
      stats: "all",
      onError,
      ...(scans && { threads, filter: () => KEEPS_DIRECTORIES, emitter: { format: SUMS, take } }),
    } as const;
    walkSubtree(top, top.localPath, context.host.system, options, (entry) => {
      const parent = parentAt(entry.depth);
      if (entry.type !== FileType.Directory) {
        parent.add(ownUsage(entry));
        return;
      }
      const total = entry.depth === 0 ? whole : parent.child(entry.localPath);
      entry.pruned = reuses && total.isMeasured;
      if (!entry.pruned) total.startWith(ownUsage(entry));
      open.push(total);
    });
    parentAt(0);
  }
}

function ownUsage(entry: Entry): Usage {
  const stat = entry.stat();
  const isComplete = stat !== undefined;
  return { bytes: Number(stat?.blocks ?? 0) * BLOCK_SIZE, isComplete };
}

/** -du, -sort du and %K share their figures. */
export function diskUseOf(context: Context): DiskUse {
  return context.shared(diskUseOf, () => new DiskUse(context));
}
