// Follows `-depth N` tests through an expression, to find the depths at which it does anything.
import type { DepthRange } from "../primaries/primary.ts";
import { primaryOf } from "../primaries/registry.ts";
import { type Expression, type PrimaryNode, primariesIn } from "../query/expression.ts";
import { isFree } from "./optimize.ts";

const NO_DEPTH: DepthRange = { min: Number.POSITIVE_INFINITY, max: Number.NEGATIVE_INFINITY };
const EVERY_DEPTH: DepthRange = { min: 0, max: Number.POSITIVE_INFINITY };

/** The depths at which a part can come out false, and those at which it can come out true. */
type Outcomes = readonly [DepthRange, DepthRange];

function range(min: number, max: number): DepthRange {
  return min <= max ? { min, max } : NO_DEPTH;
}

function spanning(a: DepthRange, b: DepthRange): DepthRange {
  return range(Math.min(a.min, b.min), Math.max(a.max, b.max));
}

function outcomesOf(node: PrimaryNode, reached: DepthRange): Outcomes {
  const { always, depths } = primaryOf(node);
  const passes = depths?.(node.operand);
  if (passes === undefined)
    return [always === true ? NO_DEPTH : reached, always === false ? NO_DEPTH : reached];
  const above = range(reached.min, Math.min(reached.max, passes.min - 1));
  const below =
    passes.max === Infinity ? NO_DEPTH : range(Math.max(reached.min, passes.max + 1), reached.max);
  return [
    spanning(above, below),
    range(Math.max(reached.min, passes.min), Math.min(reached.max, passes.max)),
  ];
}

/** Outside these depths the expression has no effect and reports nothing. */
export function activeDepths(whole: Expression): DepthRange {
  let active = NO_DEPTH;
  const follow = (expression: Expression, reached: DepthRange): Outcomes => {
    if (expression.kind === "primary") {
      if (!isFree(expression, "any")) active = spanning(active, reached);
      return outcomesOf(expression, reached);
    }
    if (expression.kind === "not") {
      const [whenFalse, whenTrue] = follow(expression.operand, reached);
      return [whenTrue, whenFalse];
    }
    let outcomes: Outcomes = expression.kind === "or" ? [reached, NO_DEPTH] : [NO_DEPTH, reached];
    for (const operand of expression.operands) {
      const [whenFalse, whenTrue] = outcomes;
      const next = follow(operand, { and: whenTrue, or: whenFalse, list: reached }[expression.kind]);
      if (expression.kind === "and") outcomes = [spanning(whenFalse, next[0]), next[1]];
      else outcomes = expression.kind === "or" ? [next[0], spanning(whenTrue, next[1])] : next;
    }
    return outcomes;
  };
  const [, whenTrue] = follow(whole, EVERY_DEPTH);
  // With no action, it is the answer that the caller wants.
  if (!primariesIn(whole).some((node) => primaryOf(node).kind === "action"))
    active = spanning(active, whenTrue);
  return active === NO_DEPTH ? { min: 0, max: 0 } : active;
}
