// The one fold that knows how `!`, -a, -o and `,` short-circuit. An analysis picks a state that describes the
// entries reaching a point, and says what one primary does to it.
import type { Expression, PrimaryNode } from "../query/expression.ts";

export interface Branches<State> {
  readonly whenTrue: State;
  readonly whenFalse: State;
}

export interface Analysis<State> {
  /** The state of a point that no entry reaches. */
  readonly unreached: State;
  /** The state of a point where two branches join. */
  merge(a: State, b: State): State;
  /** It is called for every primary, from left to right. */
  step(node: PrimaryNode, reached: State): Branches<State>;
}

export function flow<State>(
  expression: Expression,
  reached: State,
  analysis: Analysis<State>,
): Branches<State> {
  if (expression.kind === "primary") return analysis.step(expression, reached);
  if (expression.kind === "not") {
    const { whenTrue, whenFalse } = flow(expression.operand, reached, analysis);
    return { whenTrue: whenFalse, whenFalse: whenTrue };
  }
  const { unreached, merge } = analysis;
  let [whenTrue, whenFalse] = expression.kind === "or" ? [unreached, reached] : [reached, unreached];
  for (const operand of expression.operands) {
    if (expression.kind === "and") {
      const next = flow(operand, whenTrue, analysis);
      [whenTrue, whenFalse] = [next.whenTrue, merge(whenFalse, next.whenFalse)];
    } else if (expression.kind === "or") {
      const next = flow(operand, whenFalse, analysis);
      [whenTrue, whenFalse] = [merge(whenTrue, next.whenTrue), next.whenFalse];
    } else ({ whenTrue, whenFalse } = flow(operand, merge(whenTrue, whenFalse), analysis));
  }
  return { whenTrue, whenFalse };
}

/** The branches of a primary that gives `answer`, or either answer if that is undefined. */
export function branch<State>(
  answer: boolean | undefined,
  reached: State,
  unreached: State,
): Branches<State> {
  return {
    whenTrue: answer === false ? unreached : reached,
    whenFalse: answer === true ? unreached : reached,
  };
}
