// Keeps the walk out of a folder if the expression can do nothing in it, given the globs that cannot match
// there. So `-glob A -o -glob B` reads what either can reach, and `! -glob A` reads everything.
import { excludingEverywhere } from "../primaries/exclude.ts";
import { compileMayMatchBelow } from "../primaries/path-glob.ts";
import type { Predicate } from "../primaries/primary.ts";
import { primaryOf } from "../primaries/registry.ts";
import { type Expression, type PrimaryNode, primariesIn } from "../query/expression.ts";
import type { Bytes } from "../system/bytes.ts";
import type { Exclusion } from "../traversal/options.ts";

// What may come of evaluating a part, as bits.
const FALSE = 1;
const TRUE = 2;
const ACTS = 4;

function outcomes(expression: Expression, isRuledOut: (node: PrimaryNode) => boolean): number {
  if (expression.kind === "primary") {
    if (isRuledOut(expression)) return FALSE;
    const { always, effect } = primaryOf(expression);
    const answers = always === undefined ? TRUE | FALSE : always ? TRUE : FALSE;
    return effect === "none" || effect === "prune" ? answers : answers | ACTS;
  }
  if (expression.kind === "not") {
    const inner = outcomes(expression.operand, isRuledOut);
    return (inner & ACTS) | (inner & TRUE ? FALSE : 0) | (inner & FALSE ? TRUE : 0);
  }
  const goesOn = { and: TRUE, or: FALSE, list: TRUE | FALSE }[expression.kind];
  let possible = expression.kind === "or" ? FALSE : TRUE;
  for (const operand of expression.operands) {
    if (possible & goesOn) possible = (possible & ~goesOn) | outcomes(operand, isRuledOut);
  }
  return possible;
}

export function pruneByGlobs(expression: Expression): Exclusion | undefined {
  const nodes = primariesIn(expression);
  const globs = new Map<PrimaryNode, Predicate | undefined>();
  for (const node of nodes)
    if (node.name === "-glob") globs.set(node, compileMayMatchBelow(node.operand as Bytes));
  // With no action, it is the answer that the caller wants.
  const wanted = nodes.some((node) => primaryOf(node).kind === "action") ? ACTS : TRUE;
  const isIdle = (isRuledOut: (node: PrimaryNode) => boolean): boolean =>
    (outcomes(expression, isRuledOut) & wanted) === 0;
  if (!isIdle((node) => globs.get(node) !== undefined)) return undefined;
  return excludingEverywhere(
    () => false,
    (folder) => folder.depth > 0 && isIdle((node) => globs.get(node)?.(folder) === false),
  );
}
