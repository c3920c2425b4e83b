// -why: the search's own traversal, exclusions and tests, run along one path.
import type { Context } from "../../primaries/context.ts";
import { primaryOf } from "../../primaries/registry.ts";
import { type Expression, type PrimaryNode, primariesIn } from "../../query/expression.ts";
import type { Bytes } from "../../system/bytes.ts";
import { quote } from "../../system/quote.ts";
import type { Entry } from "../../traversal/entry.ts";
import { isUnsafeForXargs } from "../plan.ts";
import { descend, type Finding, type Inquiry } from "./descent.ts";
import { guardsFor } from "./guards.ts";
import { namesBetween } from "./locate.ts";
import { givesResults, Rehearsal } from "./rehearsal.ts";
import { actualValue } from "./values.ts";
import { type Wording, wordingOf } from "./wording.ts";

/** Of more tests than this, a person wants only the count. */
const MOST_TESTS_SHOWN = 20;

/** A line for each of these tests, which the rehearsal has just run on `entry`. */
export function describeTests(
  tests: readonly PrimaryNode[],
  entry: Entry,
  { answers }: Rehearsal,
  wording: Wording,
): string[] {
  const distinct = [...new Set(tests)];
  const lines = distinct.slice(0, MOST_TESTS_SHOWN).map((node) => {
    const { kind, effect } = primaryOf(node);
    if (effect === "quit") return `${wording.primary(node)} comes first`;
    if (kind === "action") return `${wording.primary(node)} is taken to be true`;
    const value = actualValue(node, entry);
    return `${wording.primary(node)} ${answers.get(node) ? "matches" : "does not match"}${value ? `: ${value}` : ""}`;
  });
  return distinct.length > lines.length
    ? [...lines, `and ${distinct.length - lines.length} more tests`]
    : lines;
}

function inquiryFor(expression: Expression, context: Context): Inquiry {
  const { settings } = context;
  const wording = wordingOf(settings.command ?? "tsfind");
  const nodes = primariesIn(expression);
  const rehearsal = new Rehearsal(expression, context);
  const reached = (): PrimaryNode[] => [...rehearsal.answers.keys()];
  const explain = (goals: PrimaryNode[], entry: Entry): string[] =>
    describeTests(
      goals.flatMap((goal) => rehearsal.testsBefore(goal)),
      entry,
      rehearsal,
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
      const because = explain([prune], folder).map((line) => `  ${line}`);
      return [`${wording.prune} keeps the walk out of ${quote(folder.path)}`, ...because];
    },
    judge(entry) {
      if (isRefused(entry)) return { isSelected: false, reasons: ["xargs would misread its path (drop -X)"] };
      rehearsal.run(entry);
      const action = reached().find(givesResults);
      if (action !== undefined)
        return { isSelected: true, reasons: [...explain([action], entry), ...provisos] };
      const reasons = explain(nodes.filter(givesResults), entry);
      return { isSelected: false, reasons: reasons.length > 0 ? reasons : ["no action is reached for it"] };
    },
  };
}

/** It is in the results if it is under any root. */
export function inquire(inquiry: Inquiry, roots: readonly Bytes[], path: Bytes): Finding {
  const reasons: string[] = [];
  for (const root of roots) {
    const names = namesBetween(root, path, inquiry.settings.follow);
    const finding = names && descend(inquiry, root, names);
    if (finding?.isSelected) return finding;
    reasons.push(...(finding?.reasons ?? []));
  }
  if (reasons.length > 0) return { isSelected: false, reasons: [...new Set(reasons)] };
  const where = roots.length === 1 ? `the root ${quote(roots[0] as Bytes)}` : "any of the roots";
  return { isSelected: false, reasons: [`it is not under ${where}`] };
}

export function sayWhy(expression: Expression, roots: Iterable<Bytes>, context: Context): void {
  const inquiry = inquiryFor(expression, context);
  const allRoots = [...roots];
  for (const path of context.settings.why ?? []) {
    const { isSelected, reasons } = inquire(inquiry, allRoots, path);
    const lines = [`${quote(path)} ${isSelected ? "is" : "is not"} in the results`, ...reasons];
    context.host.stdout.writeText(`${lines.join("\n  ")}\n`);
  }
}
