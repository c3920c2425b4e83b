// The disk use of an entry with all below it, as `du -l` counts it. Measuring a directory also measures every
// directory in it, and those figures are kept for when the search gets there.
import type { Bytes } from "../../system/bytes.ts";
import { BLOCK_SIZE, FileType } from "../../system/stat.ts";
import type { Directory } from "../../traversal/directory.ts";
import type { Entry } from "../../traversal/entry.ts";
import type { WalkError } from "../../traversal/walk-error.ts";
import type { Context } from "../context.ts";
import { outerError, walkSubtree } from "./subtree.ts";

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

  /** The figure so far as it is known. If it is too small, the entry is marked unknown. */
  bytesOf(entry: Entry): number {
    const { bytes, isComplete } = this.of(entry);
    entry.isUnknown ||= !isComplete;
    return bytes;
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
    const { follow, mountPoints, threads, ignoresVanished, dryRun } = context.settings;
    Object.assign(whole, { bytes: 0, isComplete: true, isMeasured: false });
    /** The directories from `top` down to the current entry. */
    const open: Total[] = [];
    const onError = (error: WalkError): void => {
      context.report(outerError(top, error));
      // A loop of links leads to what is counted already.
      const losesNothing = error.ancestor !== undefined || (ignoresVanished && error.code === "ENOENT");
      if (!losesNothing) (open.at(-1) ?? whole).isComplete = false;
    };
    const options = {
      follow: follow === "always" ? follow : top.follows ? "roots" : "never",
      mountPoints: mountPoints === "enter" ? mountPoints : "omit",
      stats: "all",
      // Threads would read past the overlay of a dry run.
      threads: dryRun ? 1 : threads,
      onError,
    } as const;
    walkSubtree(top, top.localPath, context.host.system, options, (entry) => {
      const parent = open.at(-1);
      if (entry.type !== FileType.Directory) (parent ?? whole).add(ownUsage(entry));
      else if (entry.afterContents) {
        const finished = open.pop() as Total;
        finished.isMeasured = true;
        open.at(-1)?.add(finished);
      } else {
        const total = parent?.child(entry.localPath) ?? whole;
        open.push(total);
        entry.pruned = reuses && total.isMeasured;
        if (!entry.pruned) Object.assign(total, ownUsage(entry));
      }
    });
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
