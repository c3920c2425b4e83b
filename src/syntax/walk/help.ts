import { STAT_FIELDS } from "../../primaries/statfmt.ts";
import { type CommandDescription, formatHelp, glossary, HELP_AND_VERSION } from "../help.ts";
import { WALK_OPTIONS } from "./options.ts";

export function describeWalk(): CommandDescription {
  const options = WALK_OPTIONS.map(({ letter, ...rest }) => ({ names: [`-${letter}`], ...rest }));
  const explain = {
    names: ["--explain"],
    summary: "Print the tsfind command that selects the same entries.",
  };
  return {
    name: "walk",
    usages: ["[-dftxu] [-n min,max] [-e statfmt] [name...]"],
    introduction:
      "Lists each name and all below it, a directory after its contents. With no name it lists what is below the current directory. Links are not followed.",
    examples: [
      ["walk -fn1 -esp", "size and path of the files here"],
      ["walk -femp docs | sort -n", "files under docs, oldest first"],
    ],
    sections: [
      { title: "Options", items: [...options, explain, ...HELP_AND_VERSION] },
      { title: "Fields of statfmt", items: glossary(STAT_FIELDS) },
    ],
  };
}

export function walkHelp(): string {
  return formatHelp(describeWalk());
}
