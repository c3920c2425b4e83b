// -why: the search's own traversal, exclusions and tests, run along one path.
import type { Context } from "../../primaries/context.ts";
import { mayPrune, primaryOf, removesEntry } from "../../primaries/registry.ts";
import { type PrimaryNode, primariesIn } from "../../query/expression.ts";
import { labelOf } from "../../query/format.ts";
import type { Query } from "../../query/query.ts";
import type { Bytes } from "../../system/bytes.ts";
import { isUnsafeForXargs, quote } from "../../system/quote.ts";
import type { Entry } from "../../traversal/entry.ts";
import { descendAll, type WhyRequest } from "./descent.ts";
import { DryEvaluation, givesResults } from "./dry-evaluation.ts";
import { guardsFor } from "./guards.ts";
import { findSameName } from "./same-name.ts";
import { WORDINGS } from "./wording.ts";

/** Why an action that removes entries would leave this one. */
function refusalOf(
  action: PrimaryNode,
  nodes: readonly PrimaryNode[],
  entry: Entry,
  context: Context,
): string | undefined {
  if (!removesEntry(action)) return undefined;
  const forbidden = nodes.map((node) => primaryOf(node).forbidsDeleting?.(context)(entry)).find(Boolean);
  return forbidden ?? primaryOf(action).refusal?.(entry, context);
}

export function whyRequestFor({ expression, settings, consumer }: Query, context: Context): WhyRequest {
  const wording = WORDINGS[settings.frontEnd ?? "tsfind"];
  const nodes = primariesIn(expression);
  const evaluation = new DryEvaluation(expression, context);
  const reached = (): PrimaryNode[] => [...evaluation.answers.keys()];
  const explain = (goals: PrimaryNode[]): string[] => evaluation.describe(evaluation.deciding(goals));
  const isRefused = (entry: Entry): boolean => settings.xargsSafe === true && isUnsafeForXargs(entry.path);
  // The results of these depend on other entries, which -why does not visit.
  const provisos = [
    ...nodes
      .filter((node) => primaryOf(node).effect === "quit")
      .map((node) => `unless ${labelOf(node)} ends the search first`),
    ...(settings.unique ? [wording.unique] : []),
  ];
  return {
    system: context.host.system,
    settings,
    wording,
    guards: guardsFor(nodes, context, wording),
    prunes(directory) {
      if (isRefused(directory) || consumer) return [];
      evaluation.run(directory);
      const prune = reached().find(mayPrune);
      if (prune === undefined)
        return directory.pruned ? [`a pattern gave up on ${quote(directory.path)}`] : [];
      const refusal = refusalOf(prune, nodes, directory, context);
      if (refusal) return [`${labelOf(prune)} leaves ${quote(directory.path)} whole, since ${refusal}`];
      const because = explain([prune]).map((line) => `  ${line}`);
      const does = primaryOf(prune).prunes ? "takes it along with" : "keeps the walk out of";
      return [`${labelOf(prune)} ${does} ${quote(directory.path)}`, ...because];
    },
    judge(entry) {
      if (isRefused(entry)) return { isSelected: false, reasons: ["xargs would misread its path (drop -X)"] };
      const answer = evaluation.run(entry);
      if (consumer) return { isSelected: answer, reasons: answer ? provisos : explain([]) };
      const action = reached().find(givesResults);
      if (action && entry.isUnknown && primaryOf(action).effect === "tree") {
        const cause = evaluation.describe(evaluation.unknown ? [evaluation.unknown] : []);
        return {
          isSelected: false,
          reasons: [...cause, `${labelOf(action)} does not act on an unknown answer`],
        };
      }
      const refusal = action && refusalOf(action, nodes, entry, context);
      if (refusal) return { isSelected: false, reasons: [`${labelOf(action)} leaves it, since ${refusal}`] };
      if (action !== undefined) return { isSelected: true, reasons: [...explain([action]), ...provisos] };
      const goals = nodes.filter(givesResults);
      const reasons = goals.length > 0 ? explain(goals) : [];
      return { isSelected: false, reasons: reasons.length > 0 ? reasons : ["no action is reached for it"] };
    },
  };
}

export function sayWhy(query: Query, roots: Iterable<Bytes>, context: Context): void {
  const request = whyRequestFor(query, context);
  const allRoots = [...roots];
  for (const path of query.settings.why ?? []) {
    const { isSelected, reasons } = descendAll(request, allRoots, path);
    const lines = [`${quote(path)} ${isSelected ? "is" : "is not"} in the results`, ...reasons];
    const meant = isSelected ? undefined : findSameName(path, allRoots, request);
    if (meant !== undefined) lines.push(`a path is wanted, not a name: did you mean ${quote(meant)}?`);
    context.host.stdout.writeText(`${lines.join("\n  ")}\n`);
  }
}
