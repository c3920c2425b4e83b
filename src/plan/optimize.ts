// Rewrites an expression into a cheaper one that prints, changes and reports the same.
//
// A part may be moved or dropped only if it is "free": it has no effect and cannot report an error.
// A test of metadata is not free, since in a directory that can be read but not searched every stat
// fails, and `-size +1 -name x` must say so for every entry. So there are two results: one for any
// directory, and a quicker one that takes stat tests as free, for directories that can be searched.
// A test of contents is free too: an unreadable file is reported only if the test's answer matters.
import type { Need } from "../primaries/primary.ts";
import { mayFail, needOf, primaryOf } from "../primaries/registry.ts";
import { combine, type Expression, not, type PrimaryNode } from "../query/expression.ts";

export type Directories = "any" | "searchable";

const COSTS: Readonly<Record<Need, number>> = { nothing: 0, type: 1, name: 2, stat: 3, call: 4, contents: 5 };

interface Part {
  readonly expression: Expression;
  readonly free: boolean;
  /** The cost of its most expensive primary. */
  readonly cost: number;
  /** Its answer, if that is always the same. */
  readonly value: boolean | undefined;
  /** For an operator: what it joins. */
  readonly parts?: readonly Part[];
}

function constant(value: boolean): Part {
  return { expression: { kind: value ? "and" : "or", operands: [] }, free: true, cost: 0, value };
}

export function isFree(node: PrimaryNode, directories: Directories): boolean {
  if (primaryOf(node).effect !== "none") return false;
  if (mayFail(node)) return needOf(node) === "contents";
  return directories === "searchable" || needOf(node) !== "stat";
}

function joined(kind: "and" | "or" | "list", parts: readonly Part[], value: boolean | undefined): Part {
  const free = parts.every((part) => part.free);
  if (free && value !== undefined) return constant(value);
  if (parts.length === 1) return parts[0] as Part;
  const expression = combine(
    kind,
    parts.map((part) => part.expression),
  );
  return { expression, free, cost: parts.reduce((most, part) => Math.max(most, part.cost), 0), value, parts };
}

/** `a ( b c )` is `a b c`. */
function flatten(kind: Expression["kind"], parts: readonly Part[]): Part[] {
  return parts.flatMap((part) => (part.expression.kind === kind && part.parts) || part);
}

/** `decisive` is the answer at which the chain stops: false for "and", true for "or". */
function simplifyChain(kind: "and" | "or", operands: readonly Part[]): Part {
  const decisive = kind === "or";
  const kept: Part[] = [];
  let run: Part[] = [];
  const endRun = (): void => {
    for (const part of run.sort((a, b) => a.cost - b.cost)) kept.push(part);
    run = [];
  };
  for (const part of flatten(kind, operands)) {
    if (part.free && part.value === undefined) run.push(part);
    else if (!part.free || part.value === decisive) {
      // Free tests just before a decisive constant cannot change the answer, so they are dropped.
      if (!part.free) endRun();
      kept.push(part);
      if (part.value === decisive) return joined(kind, kept, decisive);
    }
  }
  endRun();
  return joined(kind, kept, kept.every((part) => part.value === !decisive) ? !decisive : undefined);
}

function simplifyList(operands: readonly Part[]): Part {
  const kept = flatten("list", operands).filter((part, index, all) => !part.free || index === all.length - 1);
  return joined("list", kept, kept.length === 0 || kept.at(-1)?.value);
}

function simplify(expression: Expression, directories: Directories): Part {
  if (expression.kind === "primary") {
    const free = isFree(expression, directories);
    const { always } = primaryOf(expression);
    if (free && always !== undefined) return constant(always);
    return { expression, free, cost: COSTS[needOf(expression)], value: always };
  }
  if (expression.kind === "not") {
    const { expression: inner, free, cost, value } = simplify(expression.operand, directories);
    if (free && value !== undefined) return constant(!value);
    return { expression: not(inner), free, cost, value: value === undefined ? undefined : !value };
  }
  const parts: Part[] = [];
  for (const operand of expression.operands) parts.push(simplify(operand, directories));
  return expression.kind === "list" ? simplifyList(parts) : simplifyChain(expression.kind, parts);
}

/** Folds constants, drops what cannot run or cannot matter, and puts cheap tests before expensive ones. */
export function optimize(expression: Expression, directories: Directories): Expression {
  return simplify(expression, directories).expression;
}
