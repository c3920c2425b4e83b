// -why: the search's own traversal, exclusions and tests, run along one path.
import type { Context } from "../../primaries/context.ts";
import { primaryOf } from "../../primaries/registry.ts";
import { type Expression, type PrimaryNode, primariesIn } from "../../query/expression.ts";
import type { Bytes } from "../../system/bytes.ts";
import { quote } from "../../system/quote.ts";
import type { Entry } from "../../traversal/entry.ts";
import { isUnsafeForXargs } from "../plan.ts";
import { descendAll, type Inquiry } from "./descent.ts";
import { guardsFor } from "./guards.ts";
import { givesResults, Rehearsal } from "./rehearsal.ts";
import { wordingOf } from "./wording.ts";

function inquiryFor(expression: Expression, context: Context): Inquiry {
  const { settings } = context;
  const wording = wordingOf(settings.command ?? "tsfind");
  const nodes = primariesIn(expression);
  const rehearsal = new Rehearsal(expression, context);
  const reached = (): PrimaryNode[] => [...rehearsal.answers.keys()];
  const explain = (goals: PrimaryNode[]): string[] =>
    rehearsal.describe(
      goals.flatMap((goal) => rehearsal.testsBefore(goal)),
      wording,
    );
  const isRefused = (entry: Entry): boolean => settings.xargsSafe === true && isUnsafeForXargs(entry.path);
  // These depend on the rest of the tree.
  const provisos = [
    ...nodes
      .filter((node) => primaryOf(node).effect === "quit")
      .map((node) => `unless ${wording.primary(node)} ends the search first`),
    ...(settings.unique ? ["unless -unique meets the same file under another path first"] : []),
  ];
  return {
    system: context.host.system,
    settings,
    wording,
    guards: guardsFor(nodes, context, wording),
    prunes(folder) {
      if (isRefused(folder)) return [];
      rehearsal.run(folder);
      const prune = reached().find((node) => primaryOf(node).effect === "prune");
      if (prune === undefined) return folder.pruned ? [`a pattern gave up on ${quote(folder.path)}`] : [];
      const because = explain([prune]).map((line) => `  ${line}`);
      return [`${wording.prune} keeps the walk out of ${quote(folder.path)}`, ...because];
    },
    judge(entry) {
      if (isRefused(entry)) return { isSelected: false, reasons: ["xargs would misread its path (drop -X)"] };
      rehearsal.run(entry);
      const action = reached().find(givesResults);
      if (action !== undefined) return { isSelected: true, reasons: [...explain([action]), ...provisos] };
      const reasons = explain(nodes.filter(givesResults));
      return { isSelected: false, reasons: reasons.length > 0 ? reasons : ["no action is reached for it"] };
    },
  };
}

export function sayWhy(expression: Expression, roots: Iterable<Bytes>, context: Context): void {
  const inquiry = inquiryFor(expression, context);
  const allRoots = [...roots];
  for (const path of context.settings.why ?? []) {
    const { isSelected, reasons } = descendAll(inquiry, allRoots, path);
    const lines = [`${quote(path)} ${isSelected ? "is" : "is not"} in the results`, ...reasons];
    context.host.stdout.writeText(`${lines.join("\n  ")}\n`);
  }
}
