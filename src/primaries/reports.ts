// Actions that describe the matches: as JSON, a count, totals or a tree.
import { compileJson } from "../output/json.ts";
import { Summary } from "../output/summary.ts";
import { TreeDrawing } from "../output/tree-drawing.ts";
import { type Predicate, withEmitter } from "./context.ts";
import { defineAction, type Primary } from "./primary.ts";
import { painterFor } from "./print-context.ts";

const PRINTS = { dialect: "tsfind", effect: "output", always: true } as const;

export const reportActions: readonly Primary[] = [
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
    sink: "count",
    needs: "nothing",
    compile(_, context): Predicate {
      let count = 0;
      context.onFinish(() => context.host.stdout.writeText(`${count}\n`));
      return withEmitter(() => ++count > 0, {
        format: { terminator: undefined, slashAfterDirectory: false },
        take(_text, _start, _end, entries) {
          count += entries;
        },
      });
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
