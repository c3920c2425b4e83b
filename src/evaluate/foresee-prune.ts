// A pruned folder is never opened, so the read-ahead has to know of a -prune before it happens.
// It gets a rehearsal of the expression, in which tests run and actions do not.
import type { Context } from "../primaries/context.ts";
import type { Predicate } from "../primaries/primary.ts";
import { needOf, primaryOf } from "../primaries/registry.ts";
import { combine, type Expression, not, primariesIn } from "../query/expression.ts";
import { compileExpression } from "./compile.ts";

function holdsPrune(expression: Expression): boolean {
  return primariesIn(expression).some((node) => primaryOf(node).effect === "prune");
}

/** Nothing after the last -prune bears on it. */
function upToLastPrune(expression: Expression): Expression {
  if (expression.kind === "primary") return expression;
  if (expression.kind === "not") return not(upToLastPrune(expression.operand));
  const last = expression.operands.findLastIndex(holdsPrune);
  const kept = [
    ...expression.operands.slice(0, last),
    upToLastPrune(expression.operands[last] as Expression),
  ];
  return combine(expression.kind, kept);
}

/** Whether the expression might prune a folder. Undefined if it never prunes. */
export function foreseePrune(expression: Expression, context: Context): Predicate | undefined {
  if (!holdsPrune(expression)) return undefined;
  let might = false;
  const giveUp = (): boolean => {
    might = true;
    return true;
  };
  const rehearse = compileExpression(upToLastPrune(expression), (node) => {
    const { effect, always } = primaryOf(node);
    if (effect !== "prune" && always !== undefined) return () => always;
    return effect === "none" && needOf(node) !== "call" ? context.compile(node) : giveUp;
  });
  return (entry) => {
    might = false;
    rehearse(entry);
    return might;
  };
}
