// Turns expressions into closures.
import { joinStages, type Plan } from "../plan/plan.ts";
import type { Predicate } from "../primaries/context.ts";
import type { Expression, OperatorNode, PrimaryNode } from "../query/expression.ts";
import type { Directory } from "../traversal/directory.ts";

/** A directory path of up to this length, plus any name, fits in every system's PATH_MAX. */
const SHORT_PREFIX = 760;

export type CompilePrimary = (node: PrimaryNode) => Predicate;

function both(first: Predicate, second: Predicate): Predicate {
  return (entry) => first(entry) && second(entry);
}

function either(first: Predicate, second: Predicate): Predicate {
  return (entry) => first(entry) || second(entry);
}

function inTurn(first: Predicate, second: Predicate): Predicate {
  return (entry) => {
    // What follows a comma does not depend on the answer before it, so it does not matter if that was unknown.
    const { isUnknown } = entry;
    first(entry);
    entry.isUnknown = isUnknown;
    return second(entry);
  };
}

const JOINERS = { and: both, or: either, list: inTurn } as const;

/** Builds a balanced tree, so that 50,000 terms nest only 16 calls deep. */
function join(kind: OperatorNode["kind"], parts: readonly Predicate[]): Predicate {
  if (parts.length <= 1) return parts[0] ?? (() => kind !== "or");
  const middle = parts.length >> 1;
  return JOINERS[kind](join(kind, parts.slice(0, middle)), join(kind, parts.slice(middle)));
}

/** Turns the operators into closures around whatever `compilePrimary` makes of the primaries. */
export function compileExpression(expression: Expression, compilePrimary: CompilePrimary): Predicate {
  if (expression.kind === "primary") return compilePrimary(expression);
  if (expression.kind === "not") {
    const operand = compileExpression(expression.operand, compilePrimary);
    return (entry) => !operand(entry);
  }
  const parts: Predicate[] = [];
  for (const operand of expression.operands) parts.push(compileExpression(operand, compilePrimary));
  return join(expression.kind, parts);
}

/** The filter, the residual and the sink's action, as one predicate. */
export function compileStages(plan: Plan, compilePrimary: CompilePrimary): Predicate {
  const anywhere = compileExpression(joinStages(plan, plan.sink), compilePrimary);
  if (plan.whereStatWorks === undefined) return anywhere;
  const reordered = compileExpression(joinStages(plan.whereStatWorks, plan.sink), compilePrimary);
  // By depth. The first entry of each directory shows whether stat works there.
  const statWorksIn: Directory[] = [];
  return (entry) => {
    const { directory, depth } = entry;
    if (statWorksIn[depth] !== directory) {
      if (directory.prefix.length > SHORT_PREFIX || entry.tryStat() !== undefined) return anywhere(entry);
      statWorksIn[depth] = directory;
    }
    return reordered(entry);
  };
}
