// When a search at a terminal finds nothing, suggests what was probably meant.
import { reachable } from "../plan/analyses.ts";
import type { Context, Predicate } from "../primaries/context.ts";
import { primaryOf } from "../primaries/registry.ts";
import { type Expression, primariesIn } from "../query/expression.ts";

/** The hint of a test that every result has to pass. */
export function hintFor(expression: Expression): string | undefined {
  const node = primariesIn(expression).find((each) => primaryOf(each).hint?.(each.operand));
  if (node === undefined) return undefined;
  const { nodes } = reachable(expression, (each) => (primaryOf(each).hint ? false : undefined));
  const hasOtherResults = nodes.some((each) => ["output", "tree"].includes(primaryOf(each).effect));
  return hasOtherResults ? undefined : primaryOf(node).hint?.(node.operand);
}

export function hintIfNothingFound(hint: string, evaluate: Predicate, context: Context): Predicate {
  let found = false;
  context.onFinish(() => found || context.host.warn(`nothing found; ${hint}`));
  return (entry) => {
    if (found) return evaluate(entry);
    // Set first: if the entry quits the search, `evaluate` throws, and that counts as a match.
    found = true;
    found = evaluate(entry);
    return found;
  };
}
