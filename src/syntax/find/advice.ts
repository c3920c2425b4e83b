// The warnings of -warn that need the whole command line. Those about one operand are in its `parse`.
import { reachable } from "../../plan/analyses.ts";
import { adviseUser, type Operands, wantsAdvice } from "../../primaries/operands.ts";
import { primariesInside, primaryOf } from "../../primaries/registry.ts";
import {
  type Expression,
  type OperatorNode,
  type PrimaryNode,
  primariesIn,
  remainderFrom,
} from "../../query/expression.ts";
import { asTyped } from "../../query/format.ts";
import type { Query } from "../../query/query.ts";
import type { Bytes } from "../../system/bytes.ts";
import { quote } from "../../system/quote.ts";

type Warn = (advice: string) => void;

const HIGHEST_LEVEL = 4;

function isOption(expression: Expression): expression is PrimaryNode {
  return expression.kind === "primary" && primaryOf(expression).kind === "option";
}

function holdsAction(expression: Expression): boolean {
  return primariesIn(expression).some((node) => primaryOf(node).kind === "action");
}

/** The expression's result, if that is the same for every entry. */
function constantValue(expression: Expression): boolean | undefined {
  const { mayBeTrue, mayBeFalse } = reachable(expression, () => undefined);
  return mayBeTrue === mayBeFalse ? undefined : mayBeTrue;
}

function checkOptionUnder(operator: string, operand: Expression, warn: Warn): void {
  if (isOption(operand))
    warn(`${operand.name} holds for the whole search and is always true, also beside ${operator}`);
}

/** In `-exclude A -o B` only A is left out. */
function checkAlternatives(operands: readonly Expression[], warn: Warn): void {
  for (const [index, operand] of operands.entries()) {
    const last = operand.kind === "and" ? operand.operands.at(-1) : operand;
    if (last?.kind === "primary" && last.name === "-exclude" && index < operands.length - 1)
      warn(`${asTyped(last)} ends before the -o; it takes one test, or several in ( )`);
    else checkOptionUnder("-o", operand, warn);
  }
}

function checkTypes(operands: readonly Expression[], warn: Warn): void {
  const tests = operands.filter(
    (node): node is PrimaryNode => node.kind === "primary" && node.name === "-type",
  );
  const common = tests.reduce((types, { operand }) => types & (operand as number), -1);
  if (common === 0)
    warn(`${tests.map(asTyped).join(" ")} is never true; for either type write -type f,d or use -o`);
}

function checkReach({ kind, operands }: OperatorNode, warn: Warn): void {
  const decisive = kind === "or";
  const index = operands.findIndex((operand) => constantValue(operand) === decisive);
  if (index < 0) return;
  const skipped = operands.slice(index + 1).find((operand) => !isOption(operand));
  if (skipped === undefined) return;
  warn(
    `${asTyped(skipped)} is never reached: ${asTyped(operands[index] as Expression)} is always ${decisive}`,
  );
}

/** `isUsed` says whether the answer of `expression` decides anything. */
function checkFlow(expression: Expression, isUsed: boolean, warn: Warn): void {
  if (expression.kind === "not") {
    checkOptionUnder("!", expression.operand, warn);
    checkFlow(expression.operand, isUsed, warn);
  } else if (expression.kind === "primary") {
    const { kind, always, inner } = primaryOf(expression);
    if (kind === "test" && always === undefined && !isUsed)
      warn(`${asTyped(expression)} has no effect: no action after it depends on it`);
    const excluded = inner?.(expression.operand);
    if (excluded === undefined) return;
    if (constantValue(excluded)) warn(`${asTyped(expression)} leaves out everything`);
    checkFlow(excluded, true, warn);
  } else {
    const { kind, operands } = expression;
    if (kind === "and") checkTypes(operands, warn);
    if (kind === "or") checkAlternatives(operands, warn);
    if (kind !== "list") checkReach(expression, warn);
    const lastAction = operands.map(holdsAction).lastIndexOf(true);
    for (const [index, operand] of operands.entries()) {
      const decides =
        kind === "list" ? isUsed && index === operands.length - 1 : isUsed || index < lastAction;
      checkFlow(operand, decides, warn);
    }
  }
}

function checkOptions({ settings }: Query, nodes: readonly PrimaryNode[], warn: Warn): void {
  const has = (name: string): boolean => nodes.some((node) => node.name === name);
  if (has("-xdev") && has("-mount"))
    warn("-xdev adds nothing to -mount, which leaves mount points out altogether");
  const firstTest = nodes.findIndex((node) => !isOption(node));
  const late = nodes.slice(firstTest).find(({ name }) => name === "-xdev" || name === "-mount");
  if (late) warn(`${late.name} holds for the whole search, also for the ${nodes[firstTest]?.name} before it`);
  if (settings.order === "post" && has("-prune")) warn("-prune does nothing under -depth; use -exclude");
  if (settings.minDepth > settings.maxDepth)
    warn(`nothing is within both -mindepth ${settings.minDepth} and -maxdepth ${settings.maxDepth}`);
  if (settings.optimization > HIGHEST_LEVEL)
    warn(`-O${settings.optimization} is the same as -O${HIGHEST_LEVEL}`);
}

/** Every path starts with a root as it was written, so `-path src/x` finds nothing under ".". */
function checkPaths({ roots }: Query, nodes: readonly PrimaryNode[], warn: Warn): void {
  const [firstRoot] = roots;
  if (firstRoot === undefined) return;
  for (const node of nodes.filter((each) => primaryOf(each).names[0] === "-path")) {
    const [start = ""] = (node.words[0] as Bytes).split(/[*?[\\]/, 1);
    if (!roots.some((root) => root.startsWith(start) || start.startsWith(root)))
      warn(`${asTyped(node)} is never true: a path starts with its root, such as ${quote(firstRoot)}`);
  }
}

/** -limit quits as soon as it is reached, so in `-limit 3 -print` the third entry is not printed. */
export function warnOfEarlyLimit({ expression, settings }: Query, warn: Warn): void {
  if (settings.warnings === false) return;
  const nodes = primariesIn(expression);
  const firstAction = nodes.findIndex((node) => ["output", "tree"].includes(primaryOf(node).effect));
  const limit = nodes.slice(0, Math.max(0, firstAction)).find((node) => primaryOf(node).quitsAfter);
  if (limit === undefined) return;
  const after = reachable(remainderFrom(limit, expression), () => undefined).nodes;
  const action = nodes[firstAction] as PrimaryNode;
  if (after.includes(action))
    warn(
      `warning: ${asTyped(limit)} quits before ${action.name} runs on the last entry; put it after ${action.name}`,
    );
}

/** Warns of what is legal but probably a mistake, if warnings are on at the end of the command line. */
export function adviseOnQuery(query: Query, args: Operands): void {
  if (!wantsAdvice(args)) return;
  const warn: Warn = (advice) => adviseUser(args, advice);
  const nodes = primariesIn(query.expression);
  checkOptions(query, nodes, warn);
  checkPaths(query, nodes.concat(nodes.flatMap(primariesInside)), warn);
  checkFlow(query.expression, false, warn);
}
