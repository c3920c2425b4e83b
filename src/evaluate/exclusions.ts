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

/** Each doubles the size of the filter that says whether a directory is out of their reach. */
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
    ruleLayers: first.ruleLayers?.bind(first) ?? second.ruleLayers?.bind(second),
  };
  return joined;
}

/** Leaves out what any of them does. */
export function joinExclusions(exclusions: readonly Exclusion[]): Exclusion | undefined {
  if (exclusions.length <= 1) return exclusions[0];
  const middle = exclusions.length >> 1;
  const [first, second] = [exclusions.slice(0, middle), exclusions.slice(middle)].map(joinExclusions);
  return joinTwo(first as Exclusion, second as Exclusion);
}

/** Leaves out a file that it has been asked about before. The walk must ask once, so it cannot read ahead. */
function excludeRepeats(): Exclusion {
  const seen = new FileSet();
  return excludingEverywhere((entry) => {
    const stat = entry.stat();
    return stat !== undefined && !seen.add(stat);
  });
}

/** Prunes a directory if nothing can come of its contents, given the globs that cannot match there. */
export function pruneByGlobs(plan: Plan, context: Context): Exclusion | undefined {
  if (plan.prune.globs === undefined) return undefined;
  const expression = joinStages(plan, plan.sink);
  const usesAnswer = plan.sink.kind === "yield" || plan.sink.kind === "copy";
  const mayMatchBelow = new Map(
    plan.prune.globs.map((node) => [node, primaryOf(node).compileBelow?.(node.operand, context)]),
  );
  const { globs } = plan.prune;
  const filters = new Map<PrimaryNode, Filter>();
  // Tries each answer of each glob in turn.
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

/** Whether a directory might be pruned, and so must not be read ahead. Tests run for this, and actions do not. */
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
