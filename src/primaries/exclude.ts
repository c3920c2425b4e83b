// Options that take entries out of the whole walk.
import type { Expression } from "../query/expression.ts";
import type { Exclusion } from "../traversal/traversal-options.ts";
import type { Predicate } from "./context.ts";
import { reportingGiveUp } from "./give-up.ts";
import { isHidden, lowerHidden } from "./name-tests.ts";
import { defineOption, type Primary } from "./primary.ts";

/** Rules that are the same in every directory. */
export function excludingEverywhere(
  excludes: Predicate,
  prunes?: Predicate,
  lower?: Exclusion["lower"],
): Exclusion {
  const exclusion: Exclusion = { excludes, prunes, lower, markers: [], within: () => exclusion };
  return exclusion;
}

export const exclusionOptions: readonly Primary[] = [
  defineOption<Expression>({
    names: ["-exclude"],
    operand: "EXPR",
    dialect: "bfs",
    summary:
      "Leave out what matches EXPR, and all below it. Unlike -prune, it works with -depth and -delete.",
    parse: (args) => args.takeExpression(),
    inner: (expression) => expression,
    exclusion(expression, context) {
      const matches = reportingGiveUp(context.compile(expression));
      const excludes: Predicate = (entry) => {
        const { isUnknown } = entry;
        entry.isUnknown = false;
        // If the test fails with an error, exclude the entry: it may be one that the user meant to protect.
        const isExcluded = matches(entry) || entry.isUnknown;
        entry.isUnknown ||= isUnknown;
        return isExcluded;
      };
      return excludingEverywhere(excludes, undefined, () => ({
        excludes: context.lower(expression),
        prunes: false,
      }));
    },
  }),
  defineOption({
    names: ["-nohidden"],
    dialect: "bfs",
    summary: "Leave out names that start with a dot, and all below them.",
    exclusion: () =>
      excludingEverywhere(isHidden, undefined, () => ({ excludes: lowerHidden(), prunes: false })),
  }),
  defineOption({
    names: ["-unique"],
    dialect: "bfs",
    summary: "Leave out a file or folder that has been seen under another path.",
    parse({ settings }) {
      settings.unique = true;
    },
  }),
];
