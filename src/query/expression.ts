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

/** One operand stands for itself. With none, "and" is true and "or" is false. */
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
