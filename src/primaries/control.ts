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
];
