import type { WalkSettings } from "../query/settings.ts";
import type { StatPlan } from "../system/system.ts";
import type { Directory } from "./directory.ts";
import type { Entry } from "./entry.ts";
import type { WalkError } from "./walk-error.ts";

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
  /** Orders the entries of each directory. */
  readonly sort?: ((a: Entry, b: Entry) => number) | undefined;
}
