// Offers a person at a terminal what was probably meant, when a search finds nothing.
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
    // An entry that ends the search has matched, and `evaluate` does not return for it.
    found = true;
    found = evaluate(entry);
    return found;
  };
}
