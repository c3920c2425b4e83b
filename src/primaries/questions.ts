// What find and fd leave to pipelines. These are only the records: the code behind each loads when it is used.

import { compileJson } from "../output/json.ts";
import { Summary } from "../output/summary.ts";
import { TreeDrawing } from "../output/tree.ts";
import { SORT_KEYS, SORT_WORDS } from "../query/query.ts";
import { compileHas, takeHeldName } from "./has.ts";
import { refuse, takeNonEmpty } from "./operands.ts";
import { compilePathGlob, takePathGlob } from "./path-glob.ts";
import { defineAction, defineOption, defineTest, type Predicate, type Primary } from "./primary.ts";
import { painterFor } from "./print-context.ts";

const PRINTS = { dialect: "tsfind", effect: "output", always: true } as const;

export const questionPrimaries: readonly Primary[] = [
  defineOption({
    names: ["-why"],
    operand: "PATH",
    dialect: "tsfind",
    summary: "Do not search, but say why PATH is or is not in the results. No action runs.",
    parse(args) {
      const path = takeNonEmpty(args, "a path");
      args.settings.why = [...(args.settings.why ?? []), path];
    },
  }),
  defineOption({
    names: ["-dry-run"],
    dialect: "tsfind",
    summary: "Change nothing: -delete, -exec, -fprint and their kin print shell commands instead.",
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
    parse(args) {
      const what = `one of ${SORT_KEYS.join(", ")}`;
      const word = args.take(what);
      const key = SORT_KEYS.find((known) => known === word.replace(/^-/, "")) ?? refuse(args, word, what);
      args.settings.sortBy = { key, reversed: word.startsWith("-") };
    },
  }),
  defineTest({
    names: ["-glob"],
    operand: "GLOB",
    dialect: "tsfind",
    summary: "Its path below the root matches, as in 'src/**/*.{ts,tsx}'. Other folders are not read.",
    needs: "name",
    takesPattern: true,
    parse: takePathGlob,
    compile: compilePathGlob,
  }),
  defineTest({
    names: ["-has"],
    operand: "GLOB",
    dialect: "tsfind",
    summary: "It is a folder that directly holds a name that matches.",
    needs: "call",
    takesPattern: true,
    parse: takeHeldName,
    compile: compileHas,
  }),
  defineAction({
    ...PRINTS,
    names: ["-json"],
    summary: "Print the path and its metadata as one line of JSON.",
    needs: "stat",
    compile: (_, { host }) => compileJson(host.stdout),
  }),
  defineAction({
    ...PRINTS,
    names: ["-count"],
    summary: "At the end, print how many entries got this far.",
    needs: "nothing",
    compile(_, context): Predicate {
      let count = 0;
      context.onFinish(() => context.host.stdout.writeText(`${count}\n`));
      return () => ++count > 0;
    },
  }),
  defineAction({
    ...PRINTS,
    names: ["-summary"],
    summary: "At the end, print how many entries there were of each type, and the bytes in the files.",
    needs: "stat",
    compile(_, context): Predicate {
      const summary = new Summary();
      context.onFinish(() => summary.print(context.host.stdout));
      return (entry) => summary.add(entry);
    },
  }),
  defineAction({
    ...PRINTS,
    names: ["-tree"],
    summary: "At the end, draw the entries as a tree.",
    needs: "name",
    compile(_, context): Predicate {
      const { stdout, unicode } = context.host;
      const keepsOrder = context.settings.sortBy !== undefined;
      const drawing = new TreeDrawing({ painter: painterFor(stdout, context), unicode, keepsOrder });
      context.onFinish(() => drawing.print(stdout));
      return (entry) => drawing.add(entry);
    },
  }),
];
