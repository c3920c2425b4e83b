import { needOf, primaryOf } from "../primaries/registry.ts";
import { type Expression, primariesIn } from "../query/expression.ts";
import type { StatPlan } from "../system/system.ts";

/** Rough shares of entries that pass a test. They only decide which thread makes the stat calls. */
const PASS_RATES = { nothing: 0.5, name: 0.1, type: 0.5, stat: 0.5, call: 0.5 } as const;
/** From this share of entries on, it pays to fetch every entry's metadata on the I/O threads. */
const WORTH_FETCHING = 0.3;

interface Estimate {
  /** The share of entries for which the expression is true. */
  readonly passes: number;
  /** The share for which it needs metadata. */
  readonly stats: number;
}

function estimate(expression: Expression): Estimate {
  if (expression.kind === "primary") {
    const { always } = primaryOf(expression);
    const need = needOf(expression);
    return {
      passes: always === undefined ? PASS_RATES[need] : Number(always),
      stats: Number(need === "stat"),
    };
  }
  if (expression.kind === "not") {
    const { passes, stats } = estimate(expression.operand);
    return { passes: 1 - passes, stats };
  }
  let [reached, stats, last] = [1, 0, 1];
  for (const operand of expression.operands) {
    const part = estimate(operand);
    stats = Math.max(stats, reached * part.stats);
    last = part.passes;
    if (expression.kind !== "list") reached *= expression.kind === "and" ? last : 1 - last;
  }
  return { passes: { and: reached, or: 1 - reached, list: last }[expression.kind], stats };
}

/**
 * Whose metadata to fetch ahead. If any may be needed, that of folders always is: reading a folder
 * ahead changes its access time, which a later stat would show.
 */
export function planStats(expression: Expression): StatPlan {
  if (estimate(expression).stats >= WORTH_FETCHING) return "all";
  const mayStat = primariesIn(expression).some((node) => ["stat", "call"].includes(needOf(node)));
  return mayStat ? "directories" : "none";
}

/** The same, where every entry that passes needs its metadata afterwards. */
export function planStatsOfMatches(expression: Expression): StatPlan {
  return estimate(expression).passes >= WORTH_FETCHING || planStats(expression) === "all"
    ? "all"
    : "directories";
}
