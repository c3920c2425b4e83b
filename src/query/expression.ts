import type { Bytes } from "../system/bytes.ts";

/** A test, an action or an option, with what its record's `parse` made of its operands. */
export interface PrimaryNode {
  readonly kind: "primary";
  /** As it was spelled, such as "-name". */
  readonly name: string;
  /** The operands as they were written. */
  readonly words: readonly Bytes[];
  readonly operand: unknown;
  /** Where the name stood among the arguments, for a message to point at. */
  readonly position?: number;
  /** How a message names the option that made it, if that is not the primary itself: "--extension". */
  readonly origin?: string | undefined;
}

/** "and" and "or" stop at the first operand that decides. A "list" runs them all and gives the last. */
export interface OperatorNode {
  readonly kind: "and" | "or" | "list";
  readonly operands: readonly Expression[];
}

export interface NotNode {
  readonly kind: "not";
  readonly operand: Expression;
}

export type Expression = PrimaryNode | OperatorNode | NotNode;

/** A single operand is returned as it is. With none, "and" is true and "or" is false. */
export function combine(kind: OperatorNode["kind"], operands: readonly Expression[]): Expression {
  return operands.length === 1 ? (operands[0] as Expression) : { kind, operands };
}

export function not(operand: Expression): Expression {
  return operand.kind === "not" ? operand.operand : { kind: "not", operand };
}

/** Every primary, from left to right. */
export function primariesIn(expression: Expression, found: PrimaryNode[] = []): PrimaryNode[] {
  if (expression.kind === "primary") found.push(expression);
  else if (expression.kind === "not") primariesIn(expression.operand, found);
  else for (const operand of expression.operands) primariesIn(operand, found);
  return found;
}

/** The expression with each primary replaced. */
export function replacing(expression: Expression, replace: (node: PrimaryNode) => Expression): Expression {
  if (expression.kind === "primary") return replace(expression);
  if (expression.kind === "not") return { kind: "not", operand: replacing(expression.operand, replace) };
  return { kind: expression.kind, operands: expression.operands.map((part) => replacing(part, replace)) };
}

/** The expression without the operands that stand before `node`, or after it. */
function trimmed(expression: Expression, node: PrimaryNode, keeps: "before" | "after"): Expression {
  if (expression.kind === "primary") return expression;
  if (expression.kind === "not") return not(trimmed(expression.operand, node, keeps));
  const { kind, operands } = expression;
  const index = operands.findIndex((operand) => primariesIn(operand).includes(node));
  const holder = trimmed(operands[index] as Expression, node, keeps);
  return combine(
    kind,
    keeps === "before" ? [...operands.slice(0, index), holder] : [holder, ...operands.slice(index + 1)],
  );
}

/** The part that decides whether `node` is reached. It ends with `node`. */
export function upTo(node: PrimaryNode, expression: Expression): Expression {
  return trimmed(expression, node, "before");
}

/** What is left to run once evaluation has reached `node`. It starts with `node`. */
export function remainderFrom(node: PrimaryNode, expression: Expression): Expression {
  return trimmed(expression, node, "after");
}
