import { InputError } from "../system/errors.ts";
import { type Operands, takeCount } from "./operands.ts";
import { defineAction, defineTest, type Primary } from "./primary.ts";

function constant(name: string, value: boolean): Primary {
  return defineTest({
    names: [name],
    dialect: "gnu",
    summary: `Always ${value}.`,
    needs: "nothing",
    always: value,
    compile: () => () => value,
  });
}

const LARGEST_STATUS = 255;

function takeStatus(args: Operands): number {
  const status = /^\+?\d|^-\d+$/.test(args.peek() ?? "") ? takeCount(args) : 0;
  if (status > LARGEST_STATUS) throw new InputError(`an exit status is at most ${LARGEST_STATUS}`);
  return status;
}

function takeLimit(args: Operands): number {
  const limit = takeCount(args);
  if (limit === 0) throw new InputError(`${args.name} needs a number of at least 1`);
  return limit;
}

export const controlPrimaries: readonly Primary[] = [
  constant("-true", true),
  constant("-false", false),
  defineAction({
    names: ["-prune"],
    dialect: "posix",
    summary: "Do not enter this folder. It has no effect under -depth.",
    needs: "nothing",
    effect: "prune",
    always: true,
    compile: () => (entry) => {
      entry.pruned = true;
      return true;
    },
  }),
  defineAction({
    names: ["-quit"],
    dialect: "gnu",
    summary: "Stop at once, after running any commands that wait in a batch.",
    needs: "nothing",
    effect: "quit",
    always: true,
    compile: (_, context) => () => context.quit(),
  }),
  defineAction({
    names: ["-exit"],
    operand: "[STATUS]",
    dialect: "bfs",
    summary: "Like -quit, but end with this status, by default 0.",
    needs: "nothing",
    effect: "quit",
    always: true,
    replacesPrint: true,
    parse: takeStatus,
    compile: (status, context) => () => context.quit(status),
  }),
  defineAction({
    names: ["-limit"],
    operand: "N",
    dialect: "bfs",
    summary: "Quit once this has been reached N times. With no other action, print N results.",
    quitsAfter: (limit: number) => limit,
    needs: "nothing",
    effect: "quit",
    always: true,
    parse: takeLimit,
    compile(limit, context) {
      let reached = 0;
      return () => ++reached < limit || context.quit();
    },
  }),
];
