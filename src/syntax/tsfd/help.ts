import { formatHelp } from "../help.ts";
import { OPTION_GROUPS, type Option } from "./options.ts";

const INTRODUCTION = `Usage: tsfd [OPTIONS] [PATTERN] [ROOT...]

Lists the entries under each ROOT (by default the working folder) whose names hold a match of the
regular expression PATTERN. Hidden and ignored entries are skipped.

  tsfd readme                 names that hold "readme", in any case
  tsfd -e ts . src            TypeScript files under src
  tsfd -e jpg -x convert {} {.}.png`;

const PLACEHOLDERS = [
  ["{}", "The path: docs/notes.txt. A command with no placeholder gets it last."],
  ["{/}", "The name: notes.txt"],
  ["{//}", "The folder: docs"],
  ["{.}", "The path without its extension: docs/notes"],
  ["{/.}", "The name without its extension: notes"],
] as const;

function usageOf(option: Option): string {
  const names = option.names.join(", ");
  if (option.kind === "flag") return names;
  return option.kind === "value" && option.implied
    ? `${names}[=${option.operand}]`
    : `${names} ${option.operand}`;
}

export function tsfdHelp(): string {
  const groups = OPTION_GROUPS.map(({ title, options }) => ({
    title,
    rows: options.map((option) => [usageOf(option), option.summary] as const),
  }));
  return formatHelp(INTRODUCTION, [
    ...groups,
    { title: "Placeholders for -x, -X and --format", rows: PLACEHOLDERS },
  ]);
}
