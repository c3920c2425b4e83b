// Starts the walk that a query asks for: one traversal, or iterative deepening.
import type { WalkSettings } from "../query/settings.ts";
import type { Bytes } from "../system/bytes.ts";
import { FileType } from "../system/stat.ts";
import type { System } from "../system/system.ts";
import type { Entry } from "../traversal/entry.ts";
import { PAUSE, Traversal } from "../traversal/traversal.ts";
import type { Exclusion, TraversalOptions } from "../traversal/traversal-options.ts";
import type { WalkError } from "../traversal/walk-error.ts";

export type Walk = Pick<Traversal, "next" | "close"> & Partial<Pick<Traversal, "skipSiblings" | "suspend">>;

type Step = Entry | typeof PAUSE;
type Deepening = NonNullable<WalkSettings["deepening"]>;

/** By path, the directories that earlier passes did not enter, and those that they entered marked as unknown. */
interface EarlierPasses {
  readonly skipped: Set<Bytes>;
  readonly unknown: Set<Bytes>;
}

/**
 * Earlier passes covered the depths less than `from`. There, this pass only follows the directories that
 * they entered.
 */
function retracing(rules: Exclusion | undefined, from: number, earlier: EarlierPasses): Exclusion {
  return {
    excludes(entry) {
      const isDirectory = entry.type === FileType.Directory;
      if (entry.depth < from) {
        if (isDirectory && earlier.unknown.has(entry.path)) entry.isUnknown = true;
        return !isDirectory || earlier.skipped.has(entry.path);
      }
      const excluded = rules?.excludes(entry) === true;
      if (isDirectory && excluded) earlier.skipped.add(entry.path);
      else if (isDirectory && entry.isUnknown) earlier.unknown.add(entry.path);
      return excluded;
    },
    prunes: (entry) => rules?.prunes?.(entry) === true,
    within: (directory) => retracing(rules?.within(directory), from, earlier),
    markers: rules?.markers ?? [],
  };
}

function* deepen(system: System, root: Bytes, options: TraversalOptions, growth: Deepening): Generator<Step> {
  const earlier: EarlierPasses = { skipped: new Set(), unknown: new Set() };
  const reported = new Set<string>();
  const onError = (error: WalkError): void => {
    if (!reported.has(error.message)) options.onError(error);
    reported.add(error.message);
  };
  for (let from = 0, to = options.minDepth, goesDeeper = true; goesDeeper && from <= options.maxDepth; ) {
    const traversal = new Traversal(system, [root], {
      ...options,
      minDepth: Math.max(from, options.minDepth),
      maxDepth: Math.min(to, options.maxDepth),
      exclusion: retracing(options.exclusion, from, earlier),
      onError,
      // Each pass must see every directory, to know whether to go deeper.
      filter: undefined,
      emitter: undefined,
    });
    goesDeeper = false;
    try {
      for (let step = traversal.next(); step !== undefined; step = traversal.next()) {
        yield step;
        if (step === PAUSE || step.type !== FileType.Directory) continue;
        if (step.pruned || step.hasFailed) earlier.skipped.add(step.path);
        else goesDeeper ||= step.depth === to;
      }
    } finally {
      traversal.close();
    }
    from = to + 1;
    to = growth === "linear" ? from : 2 * from - 1;
  }
}

/** Deepening yields a directory before its contents, so any other order uses a single traversal. */
export function openWalk(system: System, roots: Iterable<Bytes>, options: TraversalOptions): Walk {
  const { deepening } = options;
  if (deepening === undefined || options.order !== "pre") return new Traversal(system, roots, options);
  const steps = (function* (): Generator<Step, undefined> {
    for (const root of roots) yield* deepen(system, root, options, deepening);
  })();
  return { next: () => steps.next().value, close: () => void steps.return(undefined) };
}
