import { type CommandDescription, formatHelp, glossary } from "../help.ts";
import { OPTION_GROUPS } from "./options.ts";

const PLACEHOLDERS = {
  "{}": "The path: docs/notes.txt. A command with no placeholder gets it last.",
  "{/}": "The name: notes.txt",
  "{//}": "The folder: docs",
  "{.}": "The path without its extension: docs/notes",
  "{/.}": "The name without its extension: notes",
};

export function describeTsfd(): CommandDescription {
  return {
    name: "tsfd",
    usages: ["[OPTION...] [PATTERN] [ROOT...]"],
    introduction:
      "Lists the entries under each ROOT (by default the working folder) whose names hold a match of the regular expression PATTERN. Hidden and ignored entries are skipped.",
    examples: [
      ["tsfd readme", 'names that hold "readme", in any case'],
      ["tsfd -e ts . src", "TypeScript files under src"],
      ["tsfd -u -g '*.log'", "hidden and ignored files too"],
      ["tsfd -e md -x cp {} {.}.txt", "a command for each, in parallel"],
    ],
    sections: [
      ...OPTION_GROUPS.map(({ title, options }) => ({ title, items: options })),
      { title: "Placeholders for -x, -X and --format", items: glossary(PLACEHOLDERS) },
    ],
  };
}

export function tsfdHelp(): string {
  return formatHelp(describeTsfd());
}
