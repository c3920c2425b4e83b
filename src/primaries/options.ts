import { takeCount } from "./operands.ts";
import { defineOption, type Primary } from "./primary.ts";

export const walkOptions: readonly Primary[] = [
  defineOption({
    names: ["-depth"],
    dialect: "posix",
    summary: "Visit a folder after its contents.",
    parse({ settings }) {
      settings.order = "post";
    },
  }),
  defineOption({
    names: ["-maxdepth"],
    operand: "N",
    dialect: "gnu",
    summary: "Go at most N levels below the roots.",
    parse(args) {
      args.settings.maxDepth = takeCount(args);
    },
  }),
  defineOption({
    names: ["-mindepth"],
    operand: "N",
    dialect: "gnu",
    summary: "Evaluate nothing less than N levels below the roots.",
    parse(args) {
      args.settings.minDepth = takeCount(args);
    },
  }),
  defineOption({
    names: ["-xdev"],
    dialect: "posix",
    summary: "List mount points of other devices, but do not enter them.",
    parse({ settings }) {
      if (settings.mountPoints === "enter") settings.mountPoints = "list";
    },
  }),
  defineOption({
    names: ["-mount"],
    dialect: "posix",
    summary: "Leave out mount points of other devices, and all below them.",
    parse({ settings }) {
      settings.mountPoints = "omit";
    },
  }),
];
