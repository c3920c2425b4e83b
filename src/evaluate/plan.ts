import type { Context } from "../primaries/context.ts";
import { skippingFor } from "../primaries/ignoring.ts";
import type { Predicate } from "../primaries/primary.ts";
import { primaryOf } from "../primaries/registry.ts";
import { reportingUnanswered } from "../primaries/unanswered.ts";
import { type Expression, type PrimaryNode, primariesIn } from "../query/expression.ts";
import type { Bytes } from "../system/bytes.ts";
import { quote } from "../system/quote.ts";
import type { Directory } from "../traversal/directory.ts";
import type { Exclusion, TraversalOptions } from "../traversal/options.ts";
import { byName } from "../traversal/sort.ts";
import type { WalkError } from "../traversal/walk-error.ts";
import { compileExpression } from "./compile.ts";
import { describeStrategy, traced } from "./debug.ts";
import { excludeRepeats, joinExclusions } from "./exclusions.ts";
import { foreseePrune } from "./foresee-prune.ts";
import { pruneByGlobs } from "./glob-pruning.ts";
import { SkipNotice } from "./skip-notice.ts";
import { refuseMixes } from "./sort/refusals.ts";
import { SortedRun } from "./sort/sorted-run.ts";
import { planStatsOfMatches } from "./stat-plan.ts";
import { chooseStrategy, type Strategy } from "./strategy.ts";
import { guardChanges } from "./unknown.ts";

/** Up to here, any name can be added to a folder's path within every system's PATH_MAX. */
const SHORT_PREFIX = 760;

/** A compiled expression, and how to walk for it. */
export interface Plan {
  readonly evaluate: Predicate;
  readonly options: TraversalOptions;
  /** Under -sort, it holds the entries whose actions are still to run when the walk ends. */
  readonly sorted: SortedRun | undefined;
}

/** The first entry of each folder shows whether stat works there. */
function bySearchability(quick: Predicate, careful: Predicate): Predicate {
  const searchable: Directory[] = [];
  return (entry) => {
    const { directory, depth } = entry;
    if (searchable[depth] !== directory) {
      if (directory.prefix.length > SHORT_PREFIX || entry.tryStat() !== undefined) return careful(entry);
      searchable[depth] = directory;
    }
    return quick(entry);
  };
}

function compileStrategy({ careful, quick }: Strategy, compile: (node: PrimaryNode) => Predicate): Predicate {
  const evaluate = compileExpression(careful, compile);
  return quick === careful ? evaluate : bySearchability(compileExpression(quick, compile), evaluate);
}

export function isUnsafeForXargs(path: Bytes): boolean {
  return /[ \t\n'"\\]/.test(path);
}

function refusingUnsafePaths(evaluate: Predicate, context: Context): Predicate {
  return (entry) => {
    if (!isUnsafeForXargs(entry.path)) return evaluate(entry);
    context.fail(`${quote(entry.path)}: skipped, since xargs would misread this path`);
    return false;
  };
}

function exclusionFor(expression: Expression, context: Context, notice?: SkipNotice): Exclusion | undefined {
  const nodes = primariesIn(expression);
  const { skip, unique } = context.settings;
  const exclusions = nodes.flatMap((node) => primaryOf(node).exclusion?.(node.operand, context) ?? []);
  const skipping = skip && skippingFor(skip, context);
  if (skipping) exclusions.push(notice?.watchSkipping(skipping) ?? skipping);
  if (unique) exclusions.push(excludeRepeats());
  // A folder that is not read would change which of a file's paths -unique sees first.
  const byGlobs = !unique && nodes.some(({ name }) => name === "-glob") && pruneByGlobs(expression);
  if (byGlobs) exclusions.push(byGlobs);
  return joinExclusions(exclusions);
}

export function planSearch(
  expression: Expression,
  context: Context,
  onError: (error: WalkError) => void,
): Plan {
  const { settings } = context;
  const nodes = primariesIn(expression);
  const { sortBy } = settings;
  if (sortBy) refuseMixes(expression, settings, sortBy);
  const notice = settings.noticesSkips ? new SkipNotice(context) : undefined;
  const exclusion = exclusionFor(expression, context, notice);
  // Each is compiled once, so that a bad operand is refused even where it would never run.
  const predicates = new Map(nodes.map((node) => [node, context.compile(node)]));
  context.dryRun?.watch(expression, predicates);
  guardChanges(predicates, context);
  const predicateOf = (node: PrimaryNode): Predicate => predicates.get(node) as Predicate;
  const strategy = chooseStrategy(expression, settings);
  if (settings.debug) describeStrategy(expression, strategy, context);
  const compile = settings.debug ? traced(predicates, context) : predicateOf;
  const sorted = sortBy && new SortedRun(expression, sortBy, compile);
  let evaluate = reportingUnanswered(
    compileStrategy(strategy, sorted ? (node) => sorted.duringWalk(node) : compile),
  );
  if (sorted) evaluate = sorted.gathering(evaluate);
  if (notice) evaluate = notice.watchMatches(evaluate);
  for (const node of nodes) primaryOf(node).begin?.(node.operand, context);
  const { careful, depths, stats, changesTree } = strategy;
  return {
    evaluate: settings.xargsSafe ? refusingUnsafePaths(evaluate, context) : evaluate,
    sorted,
    options: {
      ...settings,
      minDepth: depths.min,
      maxDepth: depths.max,
      // Which path comes first is known only when the walk gets there.
      threads: settings.unique ? 1 : settings.threads,
      onError,
      changesTree,
      stats: sortBy?.key === "size" || sortBy?.key === "mtime" ? planStatsOfMatches(careful) : stats,
      mightPrune: changesTree || settings.order === "post" ? undefined : foreseePrune(careful, predicateOf),
      exclusion,
      sort: settings.sorted ? byName : undefined,
    },
  };
}
