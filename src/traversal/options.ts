import type { StatPlan } from "../system/system.ts";
import type { Directory } from "./directory.ts";
import type { Entry } from "./entry.ts";
import type { WalkError } from "./walk-error.ts";

/** How a tree is walked. Plain data, and part of every Query. */
export interface WalkSettings {
  /** Which symbolic links stand for their targets. A dangling link stands for itself. */
  follow: "never" | "roots" | "always";
  /** A folder comes before its contents, after them or both; or all entries come level by level. */
  order: "pre" | "post" | "both" | "breadth";
  /** Shallower entries are walked through but not given. A root has depth 0. */
  minDepth: number;
  /** Folders at this depth are not opened. */
  maxDepth: number;
  /** What becomes of a mount point of another device: it is entered, only given, or left out. */
  mountPoints: "enter" | "list" | "omit";
  /** Entries under the root "." are "a" and "a/b", with no "./". */
  omitDotSlash: boolean;
  /** Threads that read folders, this one included: 1 reads nothing ahead. By default it adapts. */
  threads: number | undefined;
  /** The most of the process's descriptors to hold at once. An I/O thread may have a table of its own. */
  maxOpen: number;
}

export function defaultWalkSettings(): WalkSettings {
  return {
    follow: "never",
    order: "pre",
    minDepth: 0,
    maxDepth: Number.POSITIVE_INFINITY,
    mountPoints: "enter",
    omitDotSlash: false,
    threads: undefined,
    maxOpen: 64,
  };
}

/**
 * Rules that hold inside one folder. They may be asked about an entry twice, and long before the walk
 * reaches it, so they must have no effects. The traversal's own `exclusion` is asked about the roots.
 */
export interface Exclusion {
  /** An excluded entry is never given, and an excluded folder never opened. */
  excludes(entry: Entry): boolean;
  /** A pruned folder is given but never opened, in any order. */
  prunes?(entry: Entry): boolean;
  /** The rules inside one of this folder's subfolders, asked once, when its listing has begun. */
  within(directory: Directory): Exclusion;
}

export interface TraversalOptions extends Readonly<WalkSettings> {
  onError(error: WalkError): void;
  /** Whose metadata the caller is likely to want, so that threads can fetch it. */
  readonly stats?: StatPlan;
  /**
   * The caller may change the tree. Then nothing is read ahead, a folder is opened only after the caller
   * has seen it, and it is read whole before the caller sees anything in it.
   */
  readonly changesTree?: boolean;
  /**
   * Asked ahead of time, with no effects: might the caller prune this folder? If so it is not read ahead.
   * Without this, what was read ahead of a `prune` is thrown away.
   */
  readonly mightPrune?: ((entry: Entry) => boolean) | undefined;
  readonly exclusion?: Exclusion | undefined;
  /** Orders the entries of each folder. */
  readonly sort?: ((a: Entry, b: Entry) => number) | undefined;
}
