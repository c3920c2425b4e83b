// Static analyses of an expression. Each function passes one `Analysis` to `flow`.
import type { DepthRange } from "../primaries/primary.ts";
import { needOf, primaryOf } from "../primaries/registry.ts";
import type { Expression, PrimaryNode } from "../query/expression.ts";
import { branch, flow } from "./flow.ts";
import { isFree } from "./optimize.ts";

const NO_DEPTH: DepthRange = { min: Number.POSITIVE_INFINITY, max: Number.NEGATIVE_INFINITY };
const EVERY_DEPTH: DepthRange = { min: 0, max: Number.POSITIVE_INFINITY };

function range(min: number, max: number): DepthRange {
  return min <= max && min < Number.POSITIVE_INFINITY ? { min, max } : NO_DEPTH;
}

function spanning(a: DepthRange, b: DepthRange): DepthRange {
  return range(Math.min(a.min, b.min), Math.max(a.max, b.max));
}

/** Outside these depths the expression has no effect, reports nothing and, if `usesAnswer`, is false. */
export function activeDepths(expression: Expression, usesAnswer: boolean): DepthRange {
  let active = NO_DEPTH;
  const { whenTrue } = flow(expression, EVERY_DEPTH, {
    unreached: NO_DEPTH,
    merge: spanning,
    step(node, reached) {
      if (!isFree(node, "any")) active = spanning(active, reached);
      const { always, depths } = primaryOf(node);
      const passes = depths?.(node.operand);
      if (passes === undefined) return branch(always, reached, NO_DEPTH);
      const within = (min: number, max: number): DepthRange =>
        range(Math.max(reached.min, min), Math.min(reached.max, max));
      return {
        whenTrue: within(passes.min, passes.max),
        whenFalse: spanning(within(0, passes.min - 1), within(passes.max + 1, Number.POSITIVE_INFINITY)),
      };
    },
  });
  if (usesAnswer) active = spanning(active, whenTrue);
  return active === NO_DEPTH ? { min: 0, max: 0 } : active;
}

/** The primaries that can be reached, and the answers that the whole can give, if `known` fixes some answers. */
export function reachable(
  expression: Expression,
  known: (node: PrimaryNode) => boolean | undefined,
): { nodes: PrimaryNode[]; mayBeTrue: boolean; mayBeFalse: boolean } {
  const nodes: PrimaryNode[] = [];
  const { whenTrue, whenFalse } = flow<boolean>(expression, true, {
    unreached: false,
    merge: (a, b) => a || b,
    step(node, reached) {
      if (reached) nodes.push(node);
      return branch(known(node) ?? primaryOf(node).always, reached, false);
    },
  });
  return { nodes, mayBeTrue: whenTrue, mayBeFalse: whenFalse };
}

/** The share of entries that reach each primary, and that pass the whole, given each test's pass rate. */
export function shares(
  expression: Expression,
  passRate: (node: PrimaryNode) => number,
): { reaching: Map<PrimaryNode, number>; passing: number } {
  const reaching = new Map<PrimaryNode, number>();
  const { whenTrue } = flow<number>(expression, 1, {
    unreached: 0,
    merge: (a, b) => a + b,
    step(node, reached) {
      reaching.set(node, reached);
      const rate = Number(primaryOf(node).always ?? passRate(node));
      return { whenTrue: reached * rate, whenFalse: reached * (1 - rate) };
    },
  });
  return { reaching, passing: whenTrue };
}

/** Whether an entry causes no action and no result when the tests that `isRuledOut` selects are false. */
export function isIdle(
  expression: Expression,
  usesAnswer: boolean,
  isRuledOut: (node: PrimaryNode) => boolean,
): boolean {
  const { nodes, mayBeTrue } = reachable(expression, (node) => (isRuledOut(node) ? false : undefined));
  return (
    !(usesAnswer && mayBeTrue) && nodes.every((node) => ["none", "prune"].includes(primaryOf(node).effect))
  );
}

/** A rough guess, which only decides on which thread the stat calls are made. */
export function guessPassRate(node: PrimaryNode): number {
  return needOf(node) === "name" ? 0.1 : 0.5;
}
