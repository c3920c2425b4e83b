// Compiles the part of a plan that keeps the walk away from entries.

import { isIdle } from "../plan/analyses.ts";
import { joinStages, type Plan } from "../plan/plan.ts";
import type { Context, Predicate } from "../primaries/context.ts";
import { excludingEverywhere } from "../primaries/exclude.ts";
import { reportingGiveUp } from "../primaries/give-up.ts";
import { mayFail, primaryOf } from "../primaries/registry.ts";
import type { Expression, PrimaryNode } from "../query/expression.ts";
import { anyOf, type Filter, UNKNOWN } from "../system/filter.ts";
import { FileSet } from "../system/stat.ts";
import { type Exclusion, lowerExclusion } from "../traversal/traversal-options.ts";
import { type CompilePrimary, compileExpression } from "./compile.ts";

/** Each glob doubles the size of the filter that decides whether to prune a directory. */
const MAX_LOWERED_GLOBS = 4;

function joinTwo(first: Exclusion, second: Exclusion): Exclusion {
  const joined: Exclusion = {
    excludes: (entry) => first.excludes(entry) || second.excludes(entry),
    prunes: (entry) => first.prunes?.(entry) === true || second.prunes?.(entry) === true,
    within(directory) {
      const [one, other] = [first.within(directory), second.within(directory)];
      return one === first && other === second ? joined : joinTwo(one, other);
    },
    lower() {
      const [one, other] = [lowerExclusion(first), lowerExclusion(second)];
      return { excludes: anyOf(one.excludes, other.excludes), prunes: anyOf(one.prunes, other.prunes) };
    },
    // Only one of a walk's exclusions has ignore rules.
    markers: first.markers.length > 0 ? first.markers : second.markers,
    tables: first.tables?.bind(first) ?? second.tables?.bind(second),
  };
  return joined;
}

/** Excludes an entry if any of the exclusions does. */
export function joinExclusions(exclusions: readonly Exclusion[]): Exclusion | undefined {
  if (exclusions.length <= 1) return exclusions[0];
  const middle = exclusions.length >> 1;
  const [first, second] = [exclusions.slice(0, middle), exclusions.slice(middle)].map(joinExclusions);
  return joinTwo(first as Exclusion, second as Exclusion);
}

/** For -unique: excludes a file seen before. Each entry must be tested exactly once, so the walk cannot prefetch. */
function excludeRepeats(): Exclusion {
  const seen = new FileSet();
  return excludingEverywhere((entry) => {
    const stat = entry.stat();
    return stat !== undefined && !seen.add(stat);
  });
}

/** Prunes a directory if no entry in it can cause an action or a result, given the globs that cannot match there. */
export function pruneByGlobs(plan: Plan, context: Context): Exclusion | undefined {
  if (plan.prune.globs === undefined) return undefined;
  const expression = joinStages(plan, plan.sink);
  const usesAnswer = plan.sink.kind === "yield" || plan.sink.kind === "copy";
  const mayMatchBelow = new Map(
    plan.prune.globs.map((node) => [node, primaryOf(node).compileBelow?.(node.operand, context)]),
  );
  const { globs } = plan.prune;
  const filters = new Map<PrimaryNode, Filter>();
  // Builds a decision tree with one level for each glob.
  const isIdleBelow = ([node, ...rest]: readonly PrimaryNode[], ruledOut: readonly PrimaryNode[]): Filter => {
    const isDecided = isIdle(expression, usesAnswer, (other) => ruledOut.includes(other));
    if (isDecided || node === undefined) return isDecided;
    const test = filters.get(node) ?? primaryOf(node).lowerBelow?.(node.operand) ?? UNKNOWN;
    filters.set(node, test);
    return { kind: "if", test, yes: isIdleBelow(rest, ruledOut), no: isIdleBelow(rest, [...ruledOut, node]) };
  };
  return excludingEverywhere(
    () => false,
    (directory) =>
      directory.depth > 0 &&
      isIdle(expression, usesAnswer, (node) => mayMatchBelow.get(node)?.(directory) === false),
    () => ({ excludes: false, prunes: globs.length > MAX_LOWERED_GLOBS ? UNKNOWN : isIdleBelow(globs, []) }),
  );
}

export function compileExclusions(
  plan: Plan,
  context: Context,
  skipping: Exclusion | undefined,
): Exclusion[] {
  const { repeats } = plan.prune;
  return [
    ...context.writtenExclusions(),
    skipping,
    repeats && excludeRepeats(),
    pruneByGlobs(plan, context),
  ].filter((exclusion) => exclusion !== undefined);
}

/** Whether a directory might be pruned, and so must not be prefetched. It runs tests, but no actions. */
export function predictPrune(expression: Expression, compilePrimary: CompilePrimary): Predicate {
  let might = false;
  const assumePruned = (): boolean => {
    might = true;
    return true;
  };
  const evaluate = reportingGiveUp(
    compileExpression(expression, (node) => {
      const { effect, always } = primaryOf(node);
      if (effect !== "prune" && always !== undefined) return () => always;
      return effect === "none" && !mayFail(node) ? compilePrimary(node) : assumePruned;
    }),
  );
  return (entry) => {
    might = false;
    evaluate(entry);
    return might;
  };
}
