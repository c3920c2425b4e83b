import { type CommandDescription, formatHelp } from "../help.ts";
import { OPTION_GROUPS } from "./options.ts";

export function describeTscp(): CommandDescription {
  return {
    name: "tscp",
    usages: [
      "[OPTION...] SRC... DEST",
      "[OPTION...] -t FOLDER SRC...",
      "--json TEXT | --data FILE | --set NAME=VALUE",
      "--fill [NAME=VALUE...]",
    ],
    introduction:
      "Copies trees with all their metadata. If DEST is a folder, each SRC is copied into it; SRC/. stands for what is inside SRC. A file gets its name only when it is whole. With template data and no operands, it copies . as ./target.",
    examples: [
      ["tscp src src.old", "as cp -a does"],
      ["tscp -u --gitignore . ../backup", "only what has changed"],
      ["tscp --where '-mtime -7' docs recent", "chosen by a tsfind expression"],
    ],
    sections: OPTION_GROUPS.map(({ title, options }) => ({ title, items: options })),
  };
}

export function tscpHelp(): string {
  return formatHelp(describeTscp());
}
