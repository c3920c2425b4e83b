import type { WalkSettings } from "../query/settings.ts";
import type { Bytes } from "../system/bytes.ts";
import { type DirectoryTables, type Filter, UNKNOWN } from "../system/filter.ts";
import type { OutputFormat, StatPlan } from "../system/scanner.ts";
import type { Directory } from "./directory.ts";
import type { Entry } from "./entry.ts";
import type { WalkError } from "./walk-error.ts";

/** An Exclusion's `excludes` and `prunes` for every entry below a root, in the form that threads can run. */
export interface LoweredExclusion {
  readonly excludes: Filter;
  readonly prunes: Filter;
}

/**
 * Rules that hold inside one directory. They may be asked about an entry twice, and long before the walk
 * reaches it, so they must have no effects. The traversal's own `exclusion` is asked about the roots.
 */
export interface Exclusion {
  /** An excluded entry is never given, and an excluded directory never opened. */
  excludes(entry: Entry): boolean;
  /** A pruned directory is given but never opened, in any order. */
  prunes?(entry: Entry): boolean;
  /** The rules inside one of this directory's subdirectories, asked once, when its listing has begun. */
  within(directory: Directory): Exclusion;
  /** Asked only of the traversal's own. Without it, threads leave every entry to `excludes` and `prunes`. */
  lower?: (() => LoweredExclusion) | undefined;
  /**
   * Of the traversal's own: the names that `within` looks for. A listing with none may be shown as UNMARKED,
   * so an exclusion that wraps another must pass these on, or ignore files go unread.
   */
  readonly markers: readonly Bytes[];
  /** The ignore rules here, for the lowered form's tests. Undefined if threads cannot apply them. */
  tables?: (() => DirectoryTables | undefined) | undefined;
}

export const NOT_LOWERED: LoweredExclusion = { excludes: UNKNOWN, prunes: UNKNOWN };

export function lowerExclusion(exclusion: Exclusion): LoweredExclusion {
  return exclusion.lower?.() ?? NOT_LOWERED;
}

/** Takes entries that pass the filter in bulk, so that no Entry has to stand on them. */
export interface Emitter {
  readonly format: OutputFormat;
  /** `text` from `start` to `end` holds the paths of `count` entries. */
  take(text: Bytes, start: number, end: number, count: number): void;
}

/** How many entries took which way. */
export interface ScanCounts {
  scans: number;
  emitted: number;
  /** The walk stood on them. */
  visited: number;
}

export interface TraversalOptions extends Readonly<WalkSettings> {
  onError(error: WalkError): void;
  /** Whose metadata the caller is likely to want, so that threads can fetch it. */
  readonly stats?: StatPlan;
  /**
   * The caller may change the tree. Then nothing is read ahead, a directory is opened only after the caller
   * has seen it, and it is read whole before the caller sees anything in it.
   */
  readonly changesTree?: boolean;
  /**
   * Asked ahead of time, with no effects: might the caller prune this directory? If so it is not read ahead.
   * Without this, what was read ahead of a `prune` is thrown away.
   */
  readonly mightPrune?: ((entry: Entry) => boolean) | undefined;
  readonly exclusion?: Exclusion | undefined;
  /**
   * Lets threads leave out the entries for which it is false. It must prune every directory that the caller
   * would, or else be unknown for it. It is advice: the caller may be given any entry all the same.
   */
  readonly filter?: (() => Filter) | undefined;
  /** Entries for which the filter is true may go here, in their turn, in place of being given. */
  readonly emitter?: Emitter | undefined;
  /** It is kept up to date. */
  readonly counts?: ScanCounts | undefined;
  /** Orders the entries of each directory. */
  readonly sort?: ((a: Entry, b: Entry) => number) | undefined;
}
