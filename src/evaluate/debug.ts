// What -D prints.

import type { Context } from "../primaries/context.ts";
import type { Predicate } from "../primaries/primary.ts";
import { primaryOf } from "../primaries/registry.ts";
import type { Expression, PrimaryNode } from "../query/expression.ts";
import { asTyped } from "../query/format.ts";
import type { DebugTopic } from "../query/query.ts";
import { quote } from "../system/quote.ts";
import type { Strategy } from "./strategy.ts";

const STAT_PLANS = { none: "no entry", directories: "folders", all: "every entry" } as const;

function say({ host, settings }: Context, topic: DebugTopic, line: () => string): void {
  if (settings.debug?.includes(topic)) host.warn(`-D ${topic}: ${line()}`);
}

export function describeStrategy(written: Expression, strategy: Strategy, context: Context): void {
  const { careful, quick, depths, stats } = strategy;
  const { seconds, nanoseconds } = context.host.now;
  say(context, "tree", () => asTyped(written));
  say(context, "opt", () => asTyped(quick));
  if (quick !== careful) say(context, "opt", () => `where stat fails: ${asTyped(careful)}`);
  if (depths.min > 0) say(context, "opt", () => `-mindepth ${depths.min}`);
  if (Number.isFinite(depths.max)) say(context, "opt", () => `-maxdepth ${depths.max}`);
  for (const topic of ["opt", "stat"] as const)
    say(context, topic, () => `stat is fetched ahead for ${STAT_PLANS[stats]}`);
  say(context, "time", () => `now is @${seconds}.${String(nanoseconds).padStart(9, "0")}`);
  context.onEntry((entry) => say(context, "search", () => `${quote(entry.path)} at depth ${entry.depth}`));
}

/** The same predicates, with their answers counted and those of actions shown. */
export function traced(
  predicates: ReadonlyMap<PrimaryNode, Predicate>,
  context: Context,
): (node: PrimaryNode) => Predicate {
  const tracing = new Map<PrimaryNode, Predicate>();
  for (const [node, predicate] of predicates) {
    const changesTree = primaryOf(node).effect === "tree";
    let [runs, passes] = [0, 0];
    tracing.set(node, (entry) => {
      runs++;
      const answer = predicate(entry);
      if (answer) passes++;
      if (changesTree) say(context, "exec", () => `${asTyped(node)} on ${quote(entry.path)} is ${answer}`);
      return answer;
    });
    context.onFinish(() =>
      say(context, "rates", () => `${asTyped(node)} was true ${passes} of ${runs} times`),
    );
  }
  return (node) => tracing.get(node) as Predicate;
}
