// A pruned folder is never opened, so the read-ahead has to know of a -prune before it happens.
// It gets a rehearsal of the expression, in which tests run and actions do not.
import type { Predicate } from "../primaries/primary.ts";
import { mayFail, primaryOf } from "../primaries/registry.ts";
import { reportingUnanswered } from "../primaries/unanswered.ts";
import { combine, type Expression, not, type PrimaryNode, primariesIn } from "../query/expression.ts";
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
export function foreseePrune(
  expression: Expression,
  compile: (node: PrimaryNode) => Predicate,
): Predicate | undefined {
  if (!holdsPrune(expression)) return undefined;
  let might = false;
  const giveUp = (): boolean => {
    might = true;
    return true;
  };
  const rehearse = reportingUnanswered(
    compileExpression(upToLastPrune(expression), (node) => {
      const { effect, always } = primaryOf(node);
      if (effect !== "prune" && always !== undefined) return () => always;
      return effect === "none" && !mayFail(node) ? compile(node) : giveUp;
    }),
  );
  return (entry) => {
    might = false;
    rehearse(entry);
    return might;
  };
}
