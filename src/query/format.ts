import { type Bytes, toText } from "../system/bytes.ts";
import { shellQuote } from "../system/quote.ts";
import type { Expression, PrimaryNode } from "./expression.ts";

const PRECEDENCE = { list: 0, or: 1, and: 2, not: 3, primary: 4 } as const;
const SEPARATOR = { list: ",", or: "-o", and: undefined } as const;

function append(expression: Expression, above: number, words: string[]): void {
  const bracketed = PRECEDENCE[expression.kind] <= above;
  if (bracketed) words.push("(");
  if (expression.kind === "primary") {
    words.push(expression.name);
    for (const word of expression.words) words.push(word);
  } else if (expression.kind === "not") {
    words.push("!");
    append(expression.operand, PRECEDENCE.not, words);
  } else {
    const separator = SEPARATOR[expression.kind];
    if (expression.operands.length === 0) words.push(expression.kind === "or" ? "-false" : "-true");
    expression.operands.forEach((operand, index) => {
      if (index > 0 && separator !== undefined) words.push(separator);
      append(operand, PRECEDENCE[expression.kind], words);
    });
  }
  if (bracketed) words.push(")");
}

/** The arguments that parse back to this expression. */
export function formatExpression(expression: Expression): Bytes[] {
  const words: string[] = [];
  append(expression, -1, words);
  return words as Bytes[];
}

/** The expression as one would type it at a shell, for a message. */
export function asTyped(expression: Expression): string {
  return formatExpression(expression)
    .map((word) => toText(shellQuote(word)))
    .join(" ");
}

/** What the user wrote to get this primary, for a message. */
export function labelOf(node: PrimaryNode): string {
  return node.origin ?? asTyped(node);
}
