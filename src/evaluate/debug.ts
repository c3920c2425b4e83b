// What -D prints.

import { joinStages, type Plan } from "../plan/plan.ts";
import type { Context, Predicate } from "../primaries/context.ts";
import { primaryOf } from "../primaries/registry.ts";
import type { Expression, PrimaryNode } from "../query/expression.ts";
import { asTyped } from "../query/format.ts";
import type { DebugTopic } from "../query/settings.ts";
import { quote } from "../system/quote.ts";
import type { ScanCounts } from "../traversal/traversal-options.ts";

const STAT_PLANS = { none: "no entry", directories: "folders", all: "every entry" } as const;

function say({ host, settings }: Context, topic: DebugTopic, line: () => string): void {
  if (settings.debug?.includes(topic)) host.warn(`-D ${topic}: ${line()}`);
}

function planLines({ walk, prune, filter, residual, needs, sortBy, sink }: Plan): string[] {
  const fields = (record: object): string =>
    Object.entries(record)
      .flatMap(([key, value]) => (value === undefined || value === false ? [] : `${key}=${value}`))
      .join(" ");
  return [
    `walk: ${fields(walk)}`,
    ...prune.exclusions.map((node) => `prune: ${asTyped(node)}`),
    ...(prune.skip ? [`prune: skip ${Object.keys(prune.skip).join(", ")}`] : []),
    ...(prune.repeats ? ["prune: files that were seen before"] : []),
    ...(prune.globs ?? []).map((node) => `prune: folders out of reach of ${asTyped(node)}`),
    ...(prune.ahead ? [`prune: ${asTyped(prune.ahead)}`] : []),
    `filter: ${asTyped(filter)}`,
    `residual: ${asTyped(residual)}`,
    `needs: ${fields(needs)}`,
    ...(sortBy ? [`sort: ${sortBy.reversed ? "-" : ""}${sortBy.key}`] : []),
    `sink: ${sink.kind}`,
  ];
}

export function describePlan(written: Expression, plan: Plan, context: Context): void {
  const { walk, whereStatWorks, sink } = plan;
  const { seconds, nanoseconds } = context.host.now;
  say(context, "tree", () => asTyped(written));
  for (const line of planLines(plan)) say(context, "plan", () => line);
  say(context, "opt", () => asTyped(joinStages(whereStatWorks ?? plan, sink)));
  if (whereStatWorks) say(context, "opt", () => `where stat fails: ${asTyped(joinStages(plan, sink))}`);
  if (walk.minDepth > 0) say(context, "opt", () => `-mindepth ${walk.minDepth}`);
  if (Number.isFinite(walk.maxDepth)) say(context, "opt", () => `-maxdepth ${walk.maxDepth}`);
  for (const topic of ["opt", "stat"] as const)
    say(context, topic, () => `stat is fetched ahead for ${STAT_PLANS[plan.needs.stats]}`);
  say(context, "time", () => `now is @${seconds}.${String(nanoseconds).padStart(9, "0")}`);
  if (context.settings.debug?.includes("search"))
    context.onEntry((entry) => say(context, "search", () => `${quote(entry.path)} at depth ${entry.depth}`));
}

/** Returns counters for the walk to update. They are printed when it ends. */
export function describeScan(context: Context): ScanCounts {
  const counts = { scans: 0, emitted: 0, visited: 0 };
  context.onFinish(() =>
    say(context, "scan", () => `scans=${counts.scans} emitted=${counts.emitted} visited=${counts.visited}`),
  );
  return counts;
}

/** Wraps the predicates, to count their answers and show those of actions. */
export function trace(predicates: Map<PrimaryNode, Predicate>, context: Context): void {
  for (const [node, predicate] of predicates) {
    const changesTree = primaryOf(node).effect === "tree";
    let [runs, passes] = [0, 0];
    predicates.set(node, (entry) => {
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
}
