// What is left of an expression once evaluation has got to one of its actions.
import { primaryOf } from "../../primaries/registry.ts";
import { combine, type Expression, not, type PrimaryNode, primariesIn } from "../../query/expression.ts";

/** Under -sort, such an action waits for the end of the walk. A -prune cannot. */
export function waits(node: PrimaryNode): boolean {
  const { kind, effect } = primaryOf(node);
  return kind === "action" && effect !== "prune";
}

/** It starts with `node`. The operands that it drops have already let evaluation through. */
export function remainderFrom(node: PrimaryNode, expression: Expression): Expression {
  if (expression.kind === "primary") return expression;
  if (expression.kind === "not") return not(remainderFrom(node, expression.operand));
  const { operands } = expression;
  const index = operands.findIndex((operand) => primariesIn(operand).includes(node));
  return combine(expression.kind, [
    remainderFrom(node, operands[index] as Expression),
    ...operands.slice(index + 1),
  ]);
}

/** The first primaries that a remainder runs, for as long as nothing but metadata can stop them. */
export function sureSteps(remainder: Expression): PrimaryNode[] {
  const steps: PrimaryNode[] = [];
  /** Gives the part's answer, or undefined if that is not known. */
  const follow = (part: Expression): boolean | undefined => {
    if (part.kind === "primary") {
      steps.push(part);
      const { always, effect } = primaryOf(part);
      return always ?? (effect === "output" || undefined);
    }
    if (part.kind === "not") {
      const answer = follow(part.operand);
      return answer === undefined ? undefined : !answer;
    }
    let answer: boolean | undefined = part.kind !== "or";
    for (const operand of part.operands) {
      if (part.kind === "list" || answer === (part.kind === "and")) answer = follow(operand);
    }
    return answer;
  };
  follow(remainder);
  return steps;
}
