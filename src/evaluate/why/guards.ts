// Wraps the search's exclusions so that each explains why it leaves an entry out.
import type { Rule } from "../../ignore/parse-rules.ts";
import type { SkipReason } from "../../ignore/skipping.ts";
import type { Context } from "../../primaries/context.ts";
import { skippingFor } from "../../primaries/ignoring.ts";
import { isHidden } from "../../primaries/name-tests.ts";
import { primaryOf } from "../../primaries/registry.ts";
import type { PrimaryNode } from "../../query/expression.ts";
import { labelOf } from "../../query/format.ts";
import type { SkipSettings } from "../../query/settings.ts";
import { type Bytes, toText } from "../../system/bytes.ts";
import { escapeControls, quote } from "../../system/quote.ts";
import type { Entry } from "../../traversal/entry.ts";
import type { Exclusion } from "../../traversal/traversal-options.ts";
import type { SkipRules } from "../skip-notice.ts";
import type { Guard } from "./descent.ts";
import type { Wording } from "./wording.ts";

/** `name` is the option that made the exclusion. */
export function guardOf(exclusion: Exclusion, name: string): Guard {
  return {
    objections(entry, isDirectoryAbove) {
      if (exclusion.excludes(entry)) return [`${quote(entry.path)} is left out by ${name}`];
      return isDirectoryAbove && exclusion.prunes?.(entry)
        ? [`${name} keeps the walk out of ${quote(entry.path)}`]
        : [];
    },
    within: (directory) => guardOf(exclusion.within(directory), name),
  };
}

function remedyFor(rule: Rule, { named, git }: SkipSettings, wording: Wording): string {
  if (named?.some(({ path }) => path === rule.file)) return `drop ${wording.ignoreFile}`;
  return git === "exact" ? `drop ${wording.gitignore}` : wording.showIgnored;
}

function describeSkip(reason: SkipReason, skip: SkipSettings, wording: Wording): string {
  const either = (words: readonly Bytes[] = []): string => words.map(quote).join(" or ");
  switch (reason) {
    case "hidden":
      return `is hidden (${wording.showHidden})`;
    case "excluded":
      return `is left out by ${wording.excludes} ${either(skip.excludes)}`;
    case "marked":
      return `is left out by ${wording.markers} ${either(skip.markers)}`;
    case "git folder":
      return `is git's own (drop ${wording.gitignore})`;
    default: {
      const place = `${toText(escapeControls(reason.file))}:${reason.line}`;
      return `is ignored by the rule ${quote(reason.text)} at ${place} (${remedyFor(reason, skip, wording)})`;
    }
  }
}

/** `above` are the rules already reported for ancestor directories, which are not reported again. */
function skipGuard(rules: SkipRules, skip: SkipSettings, wording: Wording, above: SkipReason[]): Guard {
  const named = [...above];
  const reasonsFor = (entry: Entry): SkipReason[] => {
    const reason = rules.reasonFor(entry);
    if (reason === undefined) return [];
    if (typeof reason !== "object") return [reason];
    const isNew = !named.includes(reason);
    named.push(reason);
    // Ignore rules are checked first, so also report that the entry would be hidden without the rule.
    return [...(isNew ? [reason] : []), ...(skip.hidden && isHidden(entry) ? (["hidden"] as const) : [])];
  };
  return {
    objections: (entry) =>
      reasonsFor(entry).map((reason) => `${quote(entry.path)} ${describeSkip(reason, skip, wording)}`),
    within: (directory) => skipGuard(rules.within(directory), skip, wording, named),
  };
}

export function guardsFor(nodes: readonly PrimaryNode[], context: Context, wording: Wording): Guard[] {
  const { skip } = context.settings;
  const guards = nodes.flatMap((node) => {
    const exclusion = primaryOf(node).exclusion?.(node.operand, context);
    return exclusion ? guardOf(exclusion, labelOf(node)) : [];
  });
  return skip ? [...guards, skipGuard(skippingFor(skip, context), skip, wording, [])] : guards;
}
