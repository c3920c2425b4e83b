// What the optimizer decides for a search, as plain data.
import type { DepthRange } from "../primaries/primary.ts";
import { needOf, primariesInside, primaryOf } from "../primaries/registry.ts";
import { type Expression, primariesIn } from "../query/expression.ts";
import type { Settings } from "../query/query.ts";
import type { StatPlan } from "../system/system.ts";
import { activeDepths } from "./active-depths.ts";
import { optimize } from "./optimize.ts";
import { planStats } from "./stat-plan.ts";

/** From this level on, the optimizer may hide the errors of folders in which nothing could match. */
const RECKLESS_LEVEL = 4;

export interface Strategy {
  /** Good in every folder. */
  readonly careful: Expression;
  /** Good in a folder that can be searched. It is `careful` itself unless a stat test has been passed. */
  readonly quick: Expression;
  readonly depths: DepthRange;
  readonly stats: StatPlan;
  readonly changesTree: boolean;
}

function quickest(careful: Expression): Expression {
  const before = primariesIn(careful);
  if (!before.some((node) => needOf(node) === "stat")) return careful;
  const quick = optimize(careful, "searchable");
  const after = primariesIn(quick);
  return before.every((node, index) => node === after[index]) ? careful : quick;
}

function depthLimits(expression: Expression, settings: Readonly<Settings>): DepthRange {
  const given = { min: settings.minDepth, max: settings.maxDepth };
  const testsDepth = primariesIn(expression).some((node) => primaryOf(node).depths !== undefined);
  if (!testsDepth || settings.optimization === 0 || settings.xargsSafe) return given;
  const { min, max } = activeDepths(expression);
  // A folder that is never opened cannot be reported as unreadable, nor its files counted as seen.
  const mayStopShort =
    (settings.optimization >= RECKLESS_LEVEL || settings.walkErrors === "quiet") && !settings.unique;
  return {
    min: Math.max(given.min, min),
    // Only a root's errors outlast -noerror, so roots are still opened.
    max: mayStopShort ? Math.min(given.max, Math.max(1, max)) : given.max,
  };
}

export function chooseStrategy(written: Expression, settings: Readonly<Settings>): Strategy {
  const nodes = primariesIn(written);
  const changesTree = nodes.some((node) => primaryOf(node).effect === "tree");
  const careful = settings.optimization === 0 ? written : optimize(written, "any");
  // An action may shut a folder or remove a file after the folder has been found searchable.
  const quick = settings.optimization === 0 || changesTree ? careful : quickest(careful);
  const excluding = nodes.flatMap(primariesInside);
  const stats = planStats(excluding.length === 0 ? quick : { kind: "list", operands: [...excluding, quick] });
  return { careful, quick, depths: depthLimits(careful, settings), stats, changesTree };
}
