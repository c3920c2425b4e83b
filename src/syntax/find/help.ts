import type { Primary } from "../../primaries/primary.ts";
import { PRIMARIES } from "../../primaries/registry.ts";
import { formatHelp, type HelpSection } from "../help.ts";
import { FLAGS } from "./flags.ts";

const INTRODUCTION = `Usage: tsfind [FLAG...] [ROOT...] [EXPRESSION]

Walks each ROOT (by default '.') and evaluates EXPRESSION for every entry. With no action,
the entries for which it is true are printed. In a number, +N is more than N and -N less.`;

const OPERATORS: HelpSection["rows"] = [
  ["( EXPR )", "Grouping. A shell needs the parentheses quoted."],
  ["! EXPR, -not EXPR", "True if EXPR is false."],
  ["EXPR [-a|-and] EXPR", "True if both are; the second runs only if the first is true."],
  ["EXPR -o|-or EXPR", "True if either is; the second runs only if the first is false."],
  ["EXPR , EXPR", "Runs both, and gives the second's answer."],
];

/** How a flag or a primary is written, with its operands. */
export function usageOf({ names, title, operand }: Pick<Primary, "names" | "title" | "operand">): string {
  return (title ?? names.join(", ")) + (operand === undefined ? "" : ` ${operand}`);
}

function rowsOf(kind: Primary["kind"]): HelpSection["rows"] {
  return PRIMARIES.filter((primary) => primary.kind === kind).map((primary) => [
    usageOf(primary),
    primary.summary,
  ]);
}

export function findHelp(): string {
  return formatHelp(INTRODUCTION, [
    {
      title: "Flags",
      rows: [
        ...FLAGS.map((flag) => [usageOf(flag), flag.summary] as const),
        ["--help", "Print this help."],
        ["--version", "Print the version and the back end in use."],
      ],
    },
    { title: "Operators, tightest first", rows: OPERATORS },
    { title: "Options, which hold wherever they stand unless they say otherwise", rows: rowsOf("option") },
    { title: "Tests", rows: rowsOf("test") },
    { title: "Actions", rows: rowsOf("action") },
  ]);
}
