// Options that change how the actions run: not at all, as a script, or in a sorted order.
import { SORT_KEYS, SORT_WORDS } from "../query/settings.ts";
import { refuse, takeNonEmpty } from "./operands.ts";
import { defineOption, type Primary } from "./primary.ts";

export const runModes: readonly Primary[] = [
  defineOption({
    names: ["-why"],
    operand: "PATH",
    dialect: "tsfind",
    summary: "Do not search, but say why PATH is or is not in the results. No action runs.",
    commandOnly: true,
    parse(args) {
      const path = takeNonEmpty(args, "a path");
      args.settings.why = [...(args.settings.why ?? []), path];
    },
  }),
  defineOption({
    names: ["-dry-run"],
    dialect: "tsfind",
    summary: "Change nothing: print shell commands in place of deleting, running commands and writing files.",
    commandOnly: true,
    parse({ settings }) {
      settings.dryRun = true;
    },
  }),
  defineOption({
    names: ["-sort"],
    operand: "[-]KEY",
    completes: SORT_WORDS,
    dialect: "tsfind",
    summary: `Run the actions in the order of KEY: ${SORT_KEYS.join(", ")}. A '-' reverses it.`,
    commandOnly: true,
    parse(args) {
      const what = `one of ${SORT_KEYS.join(", ")}`;
      const word = args.take(what);
      const key = SORT_KEYS.find((known) => known === word.replace(/^-/, "")) ?? refuse(args, word, what);
      args.settings.sortBy = { key, reversed: word.startsWith("-") };
    },
  }),
];
