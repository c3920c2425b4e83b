// Refuses the expressions whose meaning -sort would change.
import { reachable } from "../../plan/analyses.ts";
import {
  answerForDirectories,
  mayPrune,
  primaryOf,
  removesEntry,
  waitsForSort,
} from "../../primaries/registry.ts";
import { type Expression, type PrimaryNode, primariesIn } from "../../query/expression.ts";
import type { Settings } from "../../query/settings.ts";
import { UsageError } from "../../query/usage-error.ts";

/** The answer of a -links test for every file with several names, where they all get the same one. */
function answerForHardLinks({ name, words: [count] }: PrimaryNode): boolean | undefined {
  if (name !== "-links") return undefined;
  if (count === "1" || count === "-2") return false;
  return count === "+1" ? true : undefined;
}

export function checkSortConflicts(expression: Expression, { order, sortBy }: Readonly<Settings>): void {
  const nodes = primariesIn(expression);
  const links = nodes.slice(0, nodes.findLastIndex(removesEntry) + 1).find((node) => node.name === "-links");
  if (links !== undefined && reachable(expression, answerForHardLinks).nodes.some(removesEntry)) {
    const message =
      "under -sort, -links is tested before anything is deleted, so every name of a file could go";
    throw new UsageError(message, links.position);
  }
  if (order !== "post") {
    const lastPrune = nodes.findLastIndex(mayPrune);
    const deciding = nodes
      .slice(0, Math.max(0, lastPrune))
      .find((node) => primaryOf(node).effect === "tree" && !primaryOf(node).always);
    if (deciding === undefined) return;
    const message = `under -sort, ${deciding.name} runs after the walk, too late to decide on a ${nodes[lastPrune]?.name}`;
    throw new UsageError(message, deciding.position);
  }

  const forDirectories = reachable(expression, answerForDirectories).nodes;
  if (!forDirectories.some((node) => waitsForSort(node) && !primaryOf(node).onlyFiles)) return;
  const deletes = forDirectories.find((node) => primaryOf(node).names[0] === "-delete");
  if (!(sortBy?.reversed && (sortBy.key === "depth" || sortBy.key === "path"))) {
    throw new UsageError(
      `${deletes?.name ?? "-depth"} needs a folder to come after its contents, and this -sort may put it first; use -type f, -sort -depth or -sort -path`,
      nodes.findLast((node) => node.name === "-sort")?.position,
    );
  }
  const empty = deletes && forDirectories.find((node) => node.name === "-empty");
  if (empty !== undefined) {
    const message =
      "under -sort, -empty is tested before anything is deleted, and would miss the folders that become empty";
    throw new UsageError(message, empty.position);
  }
}
