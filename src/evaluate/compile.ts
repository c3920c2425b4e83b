import type { Predicate } from "../primaries/primary.ts";
import type { Expression, OperatorNode, PrimaryNode } from "../query/expression.ts";

function both(first: Predicate, second: Predicate): Predicate {
  return (entry) => first(entry) && second(entry);
}

function either(first: Predicate, second: Predicate): Predicate {
  return (entry) => first(entry) || second(entry);
}

function inTurn(first: Predicate, second: Predicate): Predicate {
  return (entry) => {
    // What follows a comma does not depend on the answer before it.
    const { inDoubt } = entry;
    first(entry);
    entry.inDoubt = inDoubt;
    return second(entry);
  };
}

const JOINERS = { and: both, or: either, list: inTurn } as const;

/** Joins by halves, so that 50,000 terms nest 16 calls deep. */
function join(kind: OperatorNode["kind"], parts: readonly Predicate[]): Predicate {
  if (parts.length <= 1) return parts[0] ?? (() => kind !== "or");
  const middle = parts.length >> 1;
  return JOINERS[kind](join(kind, parts.slice(0, middle)), join(kind, parts.slice(middle)));
}

/** Turns the operators into closures around whatever `compilePrimary` makes of the primaries. */
export function compileExpression(
  expression: Expression,
  compilePrimary: (node: PrimaryNode) => Predicate,
): Predicate {
  if (expression.kind === "primary") return compilePrimary(expression);
  if (expression.kind === "not") {
    const operand = compileExpression(expression.operand, compilePrimary);
    return (entry) => !operand(entry);
  }
  const parts: Predicate[] = [];
  for (const operand of expression.operands) parts.push(compileExpression(operand, compilePrimary));
  return join(expression.kind, parts);
}
