// find's parser and its AST, with words as ordinary text.
import { combine } from "../query/expression.ts";
import { defaultSettings } from "../query/settings.ts";
import { Arguments } from "../syntax/arguments.ts";
import { ExpressionParser } from "../syntax/find/expression-parser.ts";
import { toText } from "../system/bytes.ts";
import { libraryHost } from "./library-host.ts";
import type { Expression } from "./walk-api.ts";
import { toPublic, wordsOf } from "./where.ts";

/**
 * Parses a find expression, given as words or as one line quoted as for a shell. Actions are parsed, and
 * never run. A mistake throws a UsageError, whose `position` is the index of the word at fault.
 */
export function parseExpression(words: readonly string[] | string): Expression {
  const args = new Arguments(wordsOf(words), libraryHost(), defaultSettings());
  return toPublic(new ExpressionParser(args).parseAll() ?? combine("and", []));
}

/** The words that parse back to this expression. */
export function formatExpression(expression: Expression): string[] {
  return wordsOf(expression).map(toText);
}
