// A test that cannot be answered marks its entry and counts as false, as in find. Under `!` or before `-o`
// that would lead to an action, so every action that can change the tree checks the mark first.
import type { Context, Predicate } from "../primaries/context.ts";
import { primariesInside, primaryOf, removesEntry } from "../primaries/registry.ts";
import type { PrimaryNode } from "../query/expression.ts";
import { quote } from "../system/quote.ts";
import type { Entry } from "../traversal/entry.ts";

/** `answer` is what the action gives when it refuses. */
function refusingUnknown(action: Predicate, verb: string, answer: boolean, context: Context): Predicate {
  return (entry) => {
    if (!entry.isUnknown) return action(entry);
    if (context.settings.ignoresVanished && entry.tryStat()?.code === "ENOENT") return true;
    context.fail(`cannot ${verb} ${quote(entry.path)}: it could not be examined`);
    return answer;
  };
}

/** A test may veto a deletion: -duplicate does if the earlier copy has changed since they were compared. */
function checkingFirst(
  action: Predicate,
  forbids: (entry: Entry) => string | undefined,
  context: Context,
): Predicate {
  return (entry) => {
    const reason = entry.isUnknown ? undefined : forbids(entry);
    if (reason === undefined) return action(entry);
    context.fail(`cannot delete ${quote(entry.path)}: ${reason}`);
    return false;
  };
}

/** Prunes on an unknown answer, since the real answer might have led to a -prune that protects the contents. */
function pruningUnknown(predicate: Predicate): Predicate {
  return (entry) => {
    const answer = predicate(entry);
    if (entry.isUnknown) entry.pruned = true;
    return answer;
  };
}

/** Quits on an unknown answer, since the real answer might have led to a -quit that protects later entries. */
function quittingUnknown(predicate: Predicate, context: Context): Predicate {
  return (entry) => {
    const answer = predicate(entry);
    if (!entry.isUnknown) return answer;
    context.fail(
      `stopped at ${quote(entry.path)}: it could not be examined, and might have ended the search`,
    );
    return context.quit();
  };
}

/** Prunes even if the action refuses to remove the directory. Otherwise its contents would be removed one by one. */
function pruningAlways(action: Predicate): Predicate {
  return (entry) => {
    entry.pruned = true;
    return action(entry);
  };
}

/** Wraps the predicates, which are in the order of the expression, so that no change rests on a guess. */
export function guardChanges(predicates: Map<PrimaryNode, Predicate>, context: Context): void {
  const nodes = [...predicates.keys()];
  const effects = nodes.map((node) => primaryOf(node).effect);
  const lastChange = effects.lastIndexOf("tree");
  if (lastChange < 0) return;
  // A -quit after the last change, as in `-delete -quit`, protects nothing, so it is not guarded.
  const [lastPrune, lastQuit] = [effects.lastIndexOf("prune"), effects.lastIndexOf("quit", lastChange)];
  const records = new Set([...nodes, ...nodes.flatMap(primariesInside)].map(primaryOf));
  const checks = [...records].flatMap(({ forbidsDeleting }) => forbidsDeleting?.(context) ?? []);
  nodes.forEach((node, index) => {
    const { effect, prunes, always, isBatch, verb = "run a command on" } = primaryOf(node);
    let predicate = predicates.get(node) as Predicate;
    // As in find, `-exec ... +` is true whatever becomes of the command.
    const isAlwaysTrue = always === true || isBatch?.(node.operand) === true;
    if (effect === "tree") predicate = refusingUnknown(predicate, verb, isAlwaysTrue, context);
    if (removesEntry(node)) for (const check of checks) predicate = checkingFirst(predicate, check, context);
    if (prunes) predicate = pruningAlways(predicate);
    if (index < lastPrune) predicate = pruningUnknown(predicate);
    predicates.set(node, index < lastQuit ? quittingUnknown(predicate, context) : predicate);
  });
}
