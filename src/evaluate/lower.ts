// Lowers an expression to a filter for a scanner's threads. What cannot be lowered is UNKNOWN, and runs in JavaScript.
import { joinStages, type Plan, type Stages } from "../plan/plan.ts";
import type { Context } from "../primaries/context.ts";
import { mayFail, needOf, primaryOf } from "../primaries/registry.ts";
import { type Expression, type PrimaryNode, primariesIn } from "../query/expression.ts";
import {
  allOf,
  anyOf,
  type Filter,
  hasDepth,
  hasType,
  KEEP,
  negated,
  PRUNE,
  UNKNOWN,
} from "../system/filter.ts";
import { FileType } from "../system/stat.ts";

/** Each pattern's table takes a fraction of a millisecond to build, so only this many patterns are lowered. */
const MAX_PATTERNS = 100;

function lowerPrimary(node: PrimaryNode, context: Context): Filter {
  const { effect, always, depths, lower } = primaryOf(node);
  if (effect === "prune") return context.settings.order === "post" || PRUNE;
  if (effect !== "none") return always === undefined ? UNKNOWN : allOf(KEEP, always);
  if (mayFail(node) && needOf(node) !== "contents") return UNKNOWN;
  if (depths !== undefined) return hasDepth(depths(node.operand));
  return always ?? lower?.(node.operand, context) ?? UNKNOWN;
}

function lowerWith(expression: Expression, lowerNode: (node: PrimaryNode) => Filter): Filter {
  if (expression.kind === "primary") return lowerNode(expression);
  if (expression.kind === "not") return negated(lowerWith(expression.operand, lowerNode));
  const operands = expression.operands.map((operand) => lowerWith(operand, lowerNode));
  if (expression.kind !== "list") return { kind: expression.kind, operands };
  const inTurn = operands.map((operand, index) =>
    index < operands.length - 1 ? anyOf(operand, true) : operand,
  );
  return { kind: "and", operands: inTurn };
}

function nodeLowering(expression: Expression, context: Context): (node: PrimaryNode) => Filter {
  const filters = new Map<PrimaryNode, Filter>();
  let patterns = 0;
  for (const node of primariesIn(expression)) {
    const isPastLimit =
      (primaryOf(node).takesPattern || needOf(node) === "contents") && ++patterns > MAX_PATTERNS;
    filters.set(node, isPastLimit ? UNKNOWN : lowerPrimary(node, context));
  }
  return (node) => filters.get(node) ?? lowerPrimary(node, context);
}

export function lowerExpression(expression: Expression, context: Context): Filter {
  return lowerWith(expression, nodeLowering(expression, context));
}

/** True for the entries that reach the plan's sink. */
export function lowerPlan(plan: Plan, context: Context): Filter {
  const { whereStatWorks, sink } = plan;
  const withoutSink = (stages: Stages): Expression => joinStages(stages, { kind: "none" });
  const lowerNode = nodeLowering(withoutSink(plan), context);
  const anywhere = lowerWith(withoutSink(plan), lowerNode);
  const reordered = whereStatWorks && lowerWith(withoutSink(whereStatWorks), lowerNode);
  const filter: Filter =
    reordered === undefined
      ? anywhere
      : { kind: "if", test: { kind: "searchable" }, yes: reordered, no: anywhere };
  if (sink.kind !== "copy") return filter;
  const keepsDirectories = anyOf(allOf(hasType(FileType.Directory), KEEP), true);
  return allOf(keepsDirectories, hasDepth({ min: sink.minDepth, max: Number.POSITIVE_INFINITY }), filter);
}
