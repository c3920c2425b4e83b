// An expression that only chooses entries, as the library's `where` and tscp's --where take it.
import type { ParseContext } from "../../primaries/host.ts";
import type { Primary } from "../../primaries/primary.ts";
import { type Expression, type PrimaryNode, primariesIn } from "../../query/expression.ts";
import type { Settings } from "../../query/settings.ts";
import { UsageError } from "../../query/usage-error.ts";
import type { Bytes } from "../../system/bytes.ts";
import { Arguments } from "../arguments.ts";
import { checkExclusions } from "./combinations.ts";
import { ExpressionParser } from "./expression-parser.ts";

/** Why a primary, spelled `name`, may not stand in the expression. Undefined if it may. */
export type Objection = (primary: Primary, name: string) => string | undefined;

/** `objection` is asked about every primary, in the operand of -exclude too, before its operands are read. */
export function parseSelection(
  words: readonly Bytes[],
  parseContext: ParseContext,
  settings: Settings,
  objection: Objection,
): Expression | undefined {
  class CheckedArguments extends Arguments {
    override takePrimary(primary: Primary): PrimaryNode {
      const message = objection(primary, this.peek() as string);
      if (message !== undefined) throw new UsageError(message, this.position);
      return super.takePrimary(primary);
    }
  }
  const expression = new ExpressionParser(new CheckedArguments(words, parseContext, settings)).parseAll();
  if (expression) checkExclusions(primariesIn(expression));
  return expression;
}
