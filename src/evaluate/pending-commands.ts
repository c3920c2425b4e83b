// `-exec ... +` and -run return true before their command has run. In `-exec cp -t DIR {} + -delete` the file
// would be gone before cp sees it.
import { onlyPrintsPath } from "../exec/programs.ts";
import type { Context, Predicate } from "../primaries/context.ts";
import { primaryOf, removesEntry } from "../primaries/registry.ts";
import type { PrimaryNode } from "../query/expression.ts";
import type { Bytes } from "../system/bytes.ts";
import { quote } from "../system/quote.ts";

function isBatch(node: PrimaryNode): boolean {
  return primaryOf(node).isBatch?.(node.operand) === true;
}

function needsFileLater(node: PrimaryNode): boolean {
  const { isParallel, commands } = primaryOf(node);
  if (!isParallel && !isBatch(node)) return false;
  return !removesEntry(node) && commands?.(node.operand).every(onlyPrintsPath) === false;
}

/** Wraps the predicates, which are in the order of the expression, so that no entry is removed too early. */
export function guardPendingCommands(predicates: Map<PrimaryNode, Predicate>, context: Context): void {
  const nodes = [...predicates.keys()];
  const deferred = nodes.slice(0, nodes.findLastIndex(removesEntry) + 1).filter(needsFileLater);
  if (deferred.length === 0) return;
  const lastPaths = new Map<PrimaryNode, Bytes>();
  for (const [node, predicate] of predicates) {
    if (deferred.includes(node)) {
      predicates.set(node, (entry) => {
        lastPaths.set(node, entry.path);
        return predicate(entry);
      });
    } else if (removesEntry(node)) {
      // Batches run in order, so a batch that removes the file cannot overtake an earlier batch.
      const conflicts = deferred.filter((other) => !(isBatch(other) && isBatch(node)));
      predicates.set(node, (entry) => {
        const pending = conflicts.find((other) => lastPaths.get(other) === entry.path);
        if (pending === undefined) return predicate(entry);
        context.fail(
          `cannot delete ${quote(entry.path)}: the command of ${pending.name} may not have run on it yet; use -exec ... ';'`,
        );
        entry.isUnknown = true;
        return false;
      });
    }
  }
}
