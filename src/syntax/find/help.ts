import type { Primary } from "../../primaries/primary.ts";
import { PRIMARIES } from "../../primaries/registry.ts";
import { type CommandDescription, formatHelp, HELP_AND_VERSION, type Item } from "../help.ts";
import { FLAGS } from "./flags.ts";

const OPERATORS: readonly Item[] = [
  { names: [], title: "( EXPR )", summary: "Grouping. A shell needs the parentheses quoted." },
  { names: ["-not"], title: "! EXPR, -not EXPR", summary: "True if EXPR is false." },
  {
    names: ["-a", "-and"],
    title: "EXPR [-a|-and] EXPR",
    summary: "True if both are; the second runs only if the first is true.",
  },
  {
    names: ["-o", "-or"],
    title: "EXPR -o|-or EXPR",
    summary: "True if either is; the second runs only if the first is false.",
  },
  { names: [], title: "EXPR , EXPR", summary: "Runs both, and gives the second's answer." },
];

export function describeFind(): CommandDescription {
  const ofKind = (wanted: Primary["kind"]): Item[] => PRIMARIES.filter(({ kind }) => kind === wanted);
  return {
    name: "tsfind",
    usages: ["[FLAG...] [ROOT...] [EXPRESSION]"],
    introduction:
      "Walks each ROOT (by default '.') and evaluates EXPRESSION for every entry. With no action, the entries for which it is true are printed. In a number, +N is more than N and -N less.",
    examples: [
      ["tsfind src -name '*.ts'", "quote a pattern"],
      ["tsfind -type f -size +1M -mtime -7", "large and recent"],
      ["tsfind -name '*.js' -exclude -name dist", "never open those folders"],
      ["tsfind -name '*.ts' -exec grep -l TODO {} +", "one command, many files"],
    ],
    sections: [
      { title: "Flags", items: [...FLAGS, ...HELP_AND_VERSION] },
      { title: "Operators, tightest first", items: OPERATORS },
      { title: "Options, which hold wherever they stand unless they say otherwise", items: ofKind("option") },
      { title: "Tests", items: ofKind("test") },
      { title: "Actions", items: ofKind("action") },
    ],
  };
}

export function findHelp(): string {
  return formatHelp(describeFind());
}
