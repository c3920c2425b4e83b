// Converts a find expression between its public forms and the internal one.

import type { ParseContext } from "../primaries/host.ts";
import type { Primary } from "../primaries/primary.ts";
import { combine, type Expression } from "../query/expression.ts";
import { formatExpression } from "../query/format.ts";
import type { Settings } from "../query/settings.ts";
import { blaming, UsageError } from "../query/usage-error.ts";
import { parseSelection } from "../syntax/find/tests-only.ts";
import { splitShellWords } from "../syntax/shell-words.ts";
import { type Bytes, toBytes, toText } from "../system/bytes.ts";
import { describe } from "./checks.ts";
import type { Expression as PublicExpression } from "./walk-api.ts";

const OPERATORS: readonly string[] = ["and", "or", "list"];

function toWord(word: unknown): Bytes {
  if (typeof word !== "string") throw new UsageError(`a word must be a string, not ${describe(word)}`);
  if (word.includes("\0")) throw new UsageError(`a word cannot hold a NUL, as ${describe(word)} does`);
  return toBytes(word);
}

/** Only the words are kept, so a node that was made or changed by hand is parsed like any other. */
function fromPublic(node: PublicExpression): Expression {
  if (node?.kind === "not") return { kind: "not", operand: fromPublic(node.operand) };
  if (node?.kind === "primary") {
    if (Array.isArray(node.words)) {
      return { kind: "primary", name: toWord(node.name), words: node.words.map(toWord), operand: undefined };
    }
  } else if (OPERATORS.includes(node?.kind) && Array.isArray(node.operands)) {
    return { kind: node.kind, operands: node.operands.map(fromPublic) };
  }
  throw new UsageError(`${describe(node)} is not an expression`);
}

export function toPublic(node: Expression): PublicExpression {
  if (node.kind === "primary") return { kind: "primary", name: node.name, words: node.words.map(toText) };
  if (node.kind === "not") return { kind: "not", operand: toPublic(node.operand) };
  return { kind: node.kind, operands: node.operands.map(toPublic) };
}

export function wordsOf(source: readonly string[] | string | PublicExpression): Bytes[] {
  if (Array.isArray(source)) return Array.from(source, toWord);
  if (typeof source !== "string") return formatExpression(fromPublic(source as PublicExpression));
  return blaming(
    () => undefined,
    () => splitShellWords(toWord(source)),
  );
}

function objectionTo(primary: Primary, name: string): string | undefined {
  if (primary.kind !== "action") return primary.commandOnly ? `${name} is for the command only` : undefined;
  const advice = primary.effect === "prune" ? "; use the option 'exclude' or 'prune'" : "";
  return `${name} is an action, and only tests may stand here${advice}`;
}

/** No words make an expression that is always true. */
export function parseTests(
  words: readonly Bytes[],
  parseContext: ParseContext,
  settings: Settings,
): Expression {
  return parseSelection(words, parseContext, settings, objectionTo) ?? combine("and", []);
}
