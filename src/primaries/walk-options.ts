import {
  type Comparison,
  compare,
  isComparison,
  takeComparison,
  takeCount,
  takeNonEmpty,
} from "./operands.ts";
import { type DepthRange, defineOption, defineTest, type Primary } from "./primary.ts";

function depthsOf({ sign, value }: Comparison): DepthRange {
  const depth = Number(value);
  if (sign === "+") return { min: depth + 1, max: Number.POSITIVE_INFINITY };
  return sign === "-" ? { min: 0, max: depth - 1 } : { min: depth, max: depth };
}

export const walkOptions: readonly Primary[] = [
  defineOption({
    names: ["-depth"],
    dialect: "posix",
    summary: "Visit a folder after its contents.",
    parse({ settings }) {
      settings.order = "post";
    },
  }),
  defineTest({
    names: ["-depth"],
    operand: "[-+]N",
    dialect: "bsd",
    summary: "It is N levels below its root.",
    examines: "depth",
    needs: "nothing",
    claims: isComparison,
    parse: takeComparison,
    depths: depthsOf,
    compile: (wanted) => (entry) => compare(entry.depth, wanted),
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
  defineOption({
    names: ["-follow"],
    dialect: "gnu",
    summary: "Like -L, but not for the files that earlier tests such as -newer name.",
    parse({ settings }) {
      settings.follow = "always";
    },
  }),
  defineOption({
    names: ["-files0-from"],
    operand: "FILE",
    dialect: "gnu",
    summary: "Read the roots from FILE, or from stdin if it is '-'. A NUL ends each.",
    commandOnly: true,
    parse(args) {
      args.settings.rootsFrom = takeNonEmpty(args, "a file");
      args.settings.rootsAreLines = false;
    },
  }),
  defineOption({
    names: ["-files-from"],
    operand: "FILE",
    dialect: "tsfind",
    summary: "Like -files0-from, but with one root on each line.",
    commandOnly: true,
    parse(args) {
      args.settings.rootsFrom = takeNonEmpty(args, "a file");
      args.settings.rootsAreLines = true;
    },
  }),
  defineOption({
    names: ["-ignore_readdir_race"],
    dialect: "gnu",
    summary: "Say nothing of entries that vanish during the search.",
    parse({ settings }) {
      settings.ignoresVanished = true;
    },
  }),
  defineOption({
    names: ["-noignore_readdir_race"],
    dialect: "gnu",
    summary: "Report entries that vanish during the search (the default).",
    parse({ settings }) {
      settings.ignoresVanished = false;
    },
  }),
  defineOption({
    names: ["-noerror"],
    dialect: "bfs",
    summary: "Pass over what is shut or gone below the roots, with no message and no failure.",
    commandOnly: true,
    parse({ settings }) {
      settings.walkErrors = "quiet";
    },
  }),
  defineOption({
    names: ["-noleaf"],
    dialect: "gnu",
    summary: "No effect: tsfind never relies on a folder's link count.",
  }),
];
