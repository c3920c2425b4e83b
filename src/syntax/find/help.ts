import type { Primary } from "../../primaries/primary.ts";
import { PRIMARIES } from "../../primaries/registry.ts";
import { formatHelp, type HelpSection } from "../help.ts";
import { FLAGS } from "./flags.ts";

const INTRODUCTION = `Usage: tsfind [-H|-L|-P] [ROOT...] [EXPRESSION]

Walks each ROOT (by default '.') and evaluates EXPRESSION for every entry. With no action,
the entries for which it is true are printed. In a number, +N is more than N and -N less.`;

const OPERATORS: HelpSection["rows"] = [
  ["( EXPR )", "Grouping. A shell needs the parentheses quoted."],
  ["! EXPR, -not EXPR", "True if EXPR is false."],
  ["EXPR [-a|-and] EXPR", "True if both are; the second runs only if the first is true."],
  ["EXPR -o|-or EXPR", "True if either is; the second runs only if the first is false."],
  ["EXPR , EXPR", "Runs both, and gives the second's answer."],
];

function rowsOf(kind: Primary["kind"]): HelpSection["rows"] {
  return PRIMARIES.filter((primary) => primary.kind === kind).map(({ names, operand, summary }) => [
    names.join(", ") + (operand === undefined ? "" : ` ${operand}`),
    summary,
  ]);
}

export function findHelp(): string {
  return formatHelp(INTRODUCTION, [
    {
      title: "Flags",
      rows: [
        ...FLAGS.map(({ names, summary }) => [names.join(", "), summary] as const),
        ["--help", "Print this help."],
        ["--version", "Print the version and the back end in use."],
      ],
    },
    { title: "Operators, tightest first", rows: OPERATORS },
    { title: "Options, which hold wherever they stand", rows: rowsOf("option") },
    { title: "Tests", rows: rowsOf("test") },
    { title: "Actions", rows: rowsOf("action") },
  ]);
}
