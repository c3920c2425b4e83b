import type { Context } from "../primaries/context.ts";
import { skippingFor } from "../primaries/ignoring.ts";
import type { Predicate } from "../primaries/primary.ts";
import { primaryOf } from "../primaries/registry.ts";
import { type Expression, primariesIn } from "../query/expression.ts";
import type { TraversalOptions } from "../traversal/options.ts";
import { byName } from "../traversal/sort.ts";
import type { WalkError } from "../traversal/walk-error.ts";
import { joinExclusions } from "./exclusions.ts";
import { foreseePrune } from "./foresee-prune.ts";
import { planStats } from "./stat-plan.ts";

/** A compiled expression, and how to walk for it. */
export interface Plan {
  readonly evaluate: Predicate;
  readonly options: TraversalOptions;
}

export function planSearch(
  expression: Expression,
  context: Context,
  onError: (error: WalkError) => void,
): Plan {
  const { settings } = context;
  const nodes = primariesIn(expression);
  const exclusions = nodes.flatMap((node) => primaryOf(node).exclusion?.(node.operand, context) ?? []);
  if (settings.skip) exclusions.push(skippingFor(settings.skip, context));
  const changesTree = nodes.some((node) => primaryOf(node).effect === "tree");
  return {
    evaluate: context.compile(expression),
    options: {
      ...settings,
      onError,
      changesTree,
      stats: planStats(expression),
      mightPrune: changesTree || settings.order === "post" ? undefined : foreseePrune(expression, context),
      exclusion: joinExclusions(exclusions),
      sort: settings.sorted ? byName : undefined,
    },
  };
}
