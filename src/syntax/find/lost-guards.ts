// Slips that silently take away what was to limit a change: an operand left out, a path spelled so that
// it never matches, or a test that cannot protect what is removed.
import { reachable } from "../../plan/analyses.ts";
import { wantsAdvice } from "../../primaries/operands.ts";
import {
  answerForDirectories,
  findPrimary,
  primariesInside,
  primaryOf,
  removesEntry,
  removesWholeTree,
} from "../../primaries/registry.ts";
import { type Expression, type PrimaryNode, primariesIn } from "../../query/expression.ts";
import { asTyped } from "../../query/format.ts";
import type { Query } from "../../query/query.ts";
import { UsageError } from "../../query/usage-error.ts";
import type { Bytes } from "../../system/bytes.ts";
import { asSystemError } from "../../system/errors.ts";
import { joinPath, realPath } from "../../system/paths.ts";
import { quote } from "../../system/quote.ts";
import type { Arguments } from "../arguments.ts";

/** Whether a true answer from `test` keeps an entry from an action that removes it. `known` answers other tests. */
function spares(
  test: PrimaryNode,
  expression: Expression,
  removes: (node: PrimaryNode) => boolean = removesEntry,
  known?: (node: PrimaryNode) => boolean | undefined,
): boolean {
  const removals = (answer: boolean): number =>
    reachable(expression, (node) => (node === test ? answer : known?.(node))).nodes.filter(removes).length;
  return removals(true) < removals(false);
}

/** `! -contains X -rmtree` and `! -duplicate -delete` remove the very files that they seem to keep. */
function checkFileTest(test: PrimaryNode, expression: Expression): void {
  if (test.name === "-duplicate" && spares(test, expression)) {
    const message =
      "this would remove every copy, since the next is no duplicate once the first is gone; -duplicate -delete keeps one";
    throw new UsageError(message, test.position);
  }
  if (spares(test, expression, removesWholeTree, answerForDirectories)) {
    const message = `${test.name} is false for every folder, so folders would go with all that they hold; add -type f, or use -has to ask for a name in a folder`;
    throw new UsageError(message, test.position);
  }
}

/** With LOG unset, `-fprint $LOG -empty -delete` writes to "-empty" and deletes everything. */
function checkOperand(node: PrimaryNode, isSparing: () => boolean): void {
  const { effect, takesPattern } = primaryOf(node);
  const word = node.words.find((operand) => findPrimary(operand) !== undefined);
  if (word === undefined || !(effect === "output" || takesPattern)) return;
  if (takesPattern && word !== "-dry-run" && !isSparing()) return;
  const literal = takesPattern ? `, or write ${quote(`[-]${word.slice(1)}` as Bytes)}` : "";
  throw new UsageError(
    `${node.name} would take ${quote(word)} as its operand; is a variable empty? Supply the operand${literal}`,
    node.position,
  );
}

function liesBelow(path: Bytes, root: Bytes): boolean {
  try {
    return realPath(path).startsWith(joinPath(realPath(root), ""));
  } catch (error) {
    asSystemError(error);
    return false;
  }
}

/** Why a pattern that plainly means a file cannot match it. */
function misspelling(node: PrimaryNode, roots: readonly Bytes[]): string | undefined {
  const [name] = primaryOf(node).names;
  const [pattern = ""] = node.words;
  if (name === "-name" || name === "-iname")
    return /^[^[]*\/[^[]*$/.test(pattern) && pattern !== "/" ? "no name holds a '/'" : undefined;
  if (name !== "-path" || roots.length === 0) return undefined;
  if (/[^/]\/$/.test(pattern) && !roots.some((root) => root.endsWith("/") && root.length >= pattern.length))
    return "no path below a root ends in '/'";
  const [start = ""] = pattern.split(/[*?[\\]/, 1) as Bytes[];
  if (roots.some((root) => root.startsWith(start) || start.startsWith(root))) return undefined;
  const root = roots.find((each) => liesBelow(start as Bytes, each));
  return root && `a path starts with its root as that was written, here ${quote(root)}`;
}

function bareSpelling({ words }: PrimaryNode): string {
  return (words[0] ?? "").replace(/^[.*]\/|\/$/g, "");
}

/** A script that serves several roots may write `-path keep -o -path ./keep`. One spelling that matches is enough. */
function whyUnprotected(
  node: PrimaryNode,
  guards: readonly PrimaryNode[],
  roots: readonly Bytes[],
): string | undefined {
  const reason = misspelling(node, roots);
  if (reason === undefined) return undefined;
  const isRightSpelling = (other: PrimaryNode): boolean =>
    primaryOf(other).names[0] === primaryOf(node).names[0] &&
    bareSpelling(other) === bareSpelling(node) &&
    misspelling(other, roots) === undefined;
  return guards.some(isRightSpelling) ? undefined : reason;
}

/** Parts that read as a limit on a removal, and are none. */
function warnOfIdleGuards(nodes: readonly PrimaryNode[], { settings, parseContext }: Arguments): void {
  const lastAction = nodes.findLastIndex((node) => primaryOf(node).kind === "action");
  const action = nodes[lastAction] as PrimaryNode;
  const late = nodes
    .slice(lastAction + 1)
    .find((node) => primaryOf(node).kind === "test" && primaryOf(node).always === undefined);
  if (late && removesEntry(action))
    parseContext.warn(`warning: ${asTyped(late)} stands after ${action.name}, and so does not limit it`);
  // With -delete, writing -depth is how a user accepts this: without it the line is refused.
  if (nodes.some((node) => primaryOf(node).deletes)) return;
  if (settings.order === "post" && nodes.some((node) => primaryOf(node).effect === "prune"))
    parseContext.warn("warning: -prune protects nothing under -depth; use -exclude");
}

export function checkGuards({ expression, roots }: Query, args: Arguments): void {
  const nodes = primariesIn(expression);
  if (!nodes.some((node) => primaryOf(node).effect === "tree")) return;
  const removes = nodes.some(removesEntry);
  const exclusions = nodes.flatMap(primariesInside);
  for (const node of exclusions) {
    checkOperand(node, () => removes);
    const reason = removes ? whyUnprotected(node, exclusions, roots) : undefined;
    if (reason) throw new UsageError(`${asTyped(node)} would protect nothing: ${reason}`, node.position);
  }
  for (const node of nodes) if (primaryOf(node).onlyFiles) checkFileTest(node, expression);
  // find accepts these slips, and scripts hold them. -warn has its own words for them.
  const warns = removes && args.settings.warnings === undefined && !wantsAdvice(args);
  if (warns) warnOfIdleGuards(nodes, args);
  for (const node of nodes) {
    checkOperand(node, () => spares(node, expression));
    const reason = warns ? whyUnprotected(node, nodes, roots) : undefined;
    if (reason && spares(node, expression))
      args.parseContext.warn(`warning: ${asTyped(node)} protects nothing: ${reason}`);
  }
}
