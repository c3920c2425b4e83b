// Turns a Query into a Plan. Both are plain data, and nothing here does any I/O.
import { mayFail, needOf, primariesInside, primaryOf } from "../primaries/registry.ts";
import { combine, type Expression, not, type PrimaryNode, primariesIn, upTo } from "../query/expression.ts";
import type { Query } from "../query/query.ts";
import type { SkipSettings, SortOrder, WalkSettings } from "../query/settings.ts";
import type { StatPlan } from "../system/scanner.ts";
import { activeDepths, guessPassRate, isIdle, shares } from "./analyses.ts";
import { optimize } from "./optimize.ts";

/** From this -O level on, directories in which nothing could match are skipped, which hides their errors. */
const HIDES_ERRORS_LEVEL = 4;
/** When at least this fraction of entries needs `stat`, the I/O threads prefetch it for all of them. */
const PREFETCH_THRESHOLD = 0.3;

/** What is left out of the walk, or not entered, besides what `walk` says of depth and mount points. */
export interface Pruning {
  /** Options such as -exclude, which take entries out of the whole walk. */
  readonly exclusions: readonly PrimaryNode[];
  readonly skip?: SkipSettings;
  /** A file that has been seen under another path is left out. */
  readonly repeats?: true;
  /** Tests that may rule out all of a directory's contents, and so make reading it pointless. */
  readonly globs?: readonly PrimaryNode[];
  /**
   * The expression up to its last -prune. It predicts which directories are pruned, so that they are not
   * prefetched.
   */
  readonly ahead?: Expression;
}

/** Where an entry goes once it has passed the filter and the residual. */
export type Sink =
  | { readonly kind: "print" | "count"; readonly action: PrimaryNode }
  /** A copy also gets every directory, before and after its contents. The expression runs from `minDepth` on. */
  | { readonly kind: "copy"; readonly minDepth: number }
  | { readonly kind: "yield" | "none" };

export interface Stages {
  /** The leading tests that need only the name, type, depth and metadata, with any -prune among them. */
  readonly filter: Expression;
  /** What follows them, up to the sink. */
  readonly residual: Expression;
}

export interface Plan extends Stages {
  readonly walk: Readonly<WalkSettings>;
  readonly prune: Pruning;
  /** A quicker order, with tests of metadata last, for directories in which `stat` is known to work. */
  readonly whereStatWorks?: Stages;
  readonly needs: { readonly stats: StatPlan; readonly changesTree: boolean };
  /** The residual's actions wait for the end of the walk, and then run in this order. */
  readonly sortBy?: SortOrder;
  readonly sink: Sink;
}

function fitsFilter(expression: Expression): boolean {
  return primariesIn(expression).every((node) => {
    const { effect } = primaryOf(node);
    return effect === "prune" || (effect === "none" && !mayFail(node));
  });
}

/** The operands of the top-level -a chain. Where the answer is not used, `A -o B` counts as `! A -a B`. */
function conjuncts(expression: Expression, usesAnswer: boolean): Expression[] {
  if (expression.kind === "and")
    return expression.operands.flatMap((part, index, all) =>
      conjuncts(part, usesAnswer || index < all.length - 1),
    );
  if (expression.kind !== "or" || usesAnswer || expression.operands.length < 2) return [expression];
  const others = combine("or", expression.operands.slice(0, -1));
  return fitsFilter(others)
    ? [not(others), ...conjuncts(expression.operands.at(-1) as Expression, false)]
    : [expression];
}

function split(expression: Expression, { settings, consumer }: Query): Stages & { sink: Sink } {
  let sink: Sink = { kind: consumer ? "yield" : "none" };
  if (settings.optimization === 0) return { filter: combine("and", []), residual: expression, sink };
  const parts = conjuncts(expression, consumer !== undefined);
  const last = parts.at(-1);
  const kind = last?.kind === "primary" && !settings.sortBy && primaryOf(last).sink;
  if (kind) sink = { kind, action: parts.pop() as PrimaryNode };
  const firstOther = parts.findIndex((part) => !fitsFilter(part));
  const rest = firstOther < 0 ? [] : parts.splice(firstOther);
  return { filter: combine("and", parts), residual: combine("and", rest), sink };
}

/** The expression optimized for directories where `stat` cannot fail. Undefined if that changes nothing. */
function reorderStatTests(expression: Expression): Expression | undefined {
  const before = primariesIn(expression);
  if (!before.some((node) => needOf(node) === "stat")) return undefined;
  const reordered = optimize(expression, "searchable");
  const after = primariesIn(reordered);
  return before.every((node, index) => node === after[index]) ? undefined : reordered;
}

function planWalk(expression: Expression, { settings, consumer }: Query): WalkSettings {
  const { follow, order, mountPoints, omitDotSlash, maxOpen, sorted, deepening, unique } = settings;
  let { minDepth, maxDepth } = settings;
  const testsDepth = primariesIn(expression).some((node) => primaryOf(node).depths !== undefined);
  if (testsDepth && settings.optimization > 0 && !settings.xargsSafe) {
    const { min, max } = activeDepths(expression, consumer !== undefined);
    minDepth = Math.max(minDepth, min);
    // Lowering maxDepth would hide unreadable directories, and keep -unique from seeing the deeper files.
    const mayStopShort =
      (settings.optimization >= HIDES_ERRORS_LEVEL || settings.walkErrors === "quiet") && !unique;
    // A root's errors are reported even under -noerror, so roots are still opened.
    if (mayStopShort) maxDepth = Math.min(maxDepth, Math.max(1, max));
  }
  // -unique keeps a file's first path in walk order, which threads cannot know. Threads would also bypass a
  // dry run's overlay.
  const threads = unique || settings.dryRun || settings.optimization === 0 ? 1 : settings.threads;
  return {
    follow,
    order,
    minDepth,
    maxDepth,
    mountPoints,
    omitDotSlash,
    threads,
    maxOpen,
    sorted,
    ...(settings.loops && { loops: settings.loops }),
    deepening,
  };
}

function planPruning(expression: Expression, query: Query, changesTree: boolean): Pruning {
  const { skip, unique, order } = query.settings;
  const nodes = primariesIn(expression);
  const globs = new Set(nodes.filter((node) => primaryOf(node).limitsDescent?.(node.operand)));
  // Skipping a directory would change which of a file's paths -unique sees first.
  const usesGlobs =
    globs.size > 0 && !unique && isIdle(expression, query.consumer !== undefined, (node) => globs.has(node));
  const lastPrune = nodes.findLast((node) => primaryOf(node).effect === "prune");
  return {
    exclusions: primariesIn(query.expression).filter((node) => primaryOf(node).exclusion),
    ...(skip && { skip }),
    ...(unique && { repeats: true }),
    ...(usesGlobs && { globs: [...globs] }),
    ...(lastPrune && !changesTree && order !== "post" && { ahead: upTo(lastPrune, expression) }),
  };
}

/**
 * Which entries to stat ahead of the walk. If any stat may be needed, directories are always included: prefetching
 * a directory changes its access time, which a later stat would show.
 */
function planStats(expression: Expression, { settings, consumer, expression: written }: Query): StatPlan {
  const excluding = primariesIn(written).flatMap(primariesInside);
  const { reaching, passing } = shares(combine("list", [...excluding, expression]), guessPassRate);
  const statsMatches = consumer?.needsStat || ["size", "du", "mtime"].includes(settings.sortBy?.key ?? "");
  let [share, mayStat] = [statsMatches ? passing : 0, statsMatches];
  for (const [node, reached] of reaching) {
    if (needOf(node) === "stat") share = Math.max(share, reached);
    mayStat ||= needOf(node) === "stat" || needOf(node) === "call";
  }
  return share >= PREFETCH_THRESHOLD ? "all" : mayStat ? "directories" : "none";
}

export function planQuery(query: Query): Plan {
  const { optimization, sortBy } = query.settings;
  const changesTree = primariesIn(query.expression).some((node) => primaryOf(node).effect === "tree");
  const expression = optimization === 0 ? query.expression : optimize(query.expression, "any");
  const { filter, residual, sink } = split(expression, query);
  // An action may make a directory unsearchable, or remove a file, after `stat` was seen to work there.
  const reordered = optimization === 0 || changesTree ? undefined : reorderStatTests(expression);
  const quicker = reordered && split(reordered, query);
  const walk = planWalk(expression, query);
  const stats = planStats(reordered ?? expression, query);
  const plan: Plan = {
    walk,
    prune: planPruning(expression, query, changesTree),
    filter,
    residual,
    ...(quicker?.sink.kind === sink.kind && {
      whereStatWorks: { filter: quicker.filter, residual: quicker.residual },
    }),
    needs: { stats, changesTree },
    ...(sortBy && { sortBy }),
    sink,
  };
  if (query.consumer?.kind !== "copy") return plan;
  // A copy opens every directory itself, so reading ahead pays only when it fetches metadata.
  const threads = stats === "all" ? walk.threads : 1;
  return {
    ...plan,
    walk: { ...walk, order: "both", minDepth: 0, threads },
    sink: { kind: "copy", minDepth: walk.minDepth },
  };
}

/** The stages and the sink's action, as one expression. */
export function joinStages({ filter, residual }: Stages, sink: Sink): Expression {
  const parts = [filter, residual].flatMap((stage) => (stage.kind === "and" ? stage.operands : stage));
  return combine("and", "action" in sink ? [...parts, sink.action] : parts);
}
