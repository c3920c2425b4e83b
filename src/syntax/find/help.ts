import type { Primary } from "../../primaries/primary.ts";
import { allPrimaries } from "../../primaries/registry.ts";
import { type CommandDescription, formatHelp, glossary, HELP_AND_VERSION, type Item } from "../help.ts";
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

const DIRECTIVES = {
  "%p, %P, %H": "The path; the path below the root; the root.",
  "%f, %h": "The last name; the path before it.",
  "%l, %d": "A link's target; the depth.",
  "%s, %b, %k, %S":
    "The size in bytes; the space used in blocks of 512 and 1,024 bytes; space used over size.",
  "%K, %#K": "Disk use with all below it, as du -k and du -h write it.",
  "%m, %M": "The permissions, as 644 and as -rw-r--r--.",
  "%u, %g, %U, %G": "The owner and group by name, and by number.",
  "%y, %Y": "The type as a letter, and the same after following links.",
  "%i, %n, %D": "The inode; the number of hard links; the device.",
  "%F, %Z": "The type of the file system; the SELinux context.",
  "%a, %t, %c, %w": "The time of access, modification, status change and birth.",
  "%Ak, %Tk, %Ck, %Wk":
    "One field k of those times: a letter of strftime, @ for seconds since 1970, or + for date and time. %Bk is %Wk.",
  "\\n, \\t, \\0, \\NNN, %%":
    "A newline, a tab, a NUL, a byte in octal, a percent sign. \\c ends the format.",
};

/** What the short help shows. */
const EVERYDAY = [
  ...["-L", "-not", "-o", "-maxdepth", "-exclude", "-gitignore", "-why", "-dry-run", "-sort"],
  ...["-name", "-iname", "-glob", "-type", "-size", "-empty", "-mtime", "-contains"],
  ...["-print0", "-printf", "-exec", "-delete", "-limit"],
];

const FULL_HELP: Item = { names: ["--help=all"], summary: "List every flag, primary and -printf directive." };

export function describeFind(): CommandDescription {
  const ofKind = (wanted: Primary["kind"]): Item[] => allPrimaries().filter(({ kind }) => kind === wanted);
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
      { title: "Flags", items: [...FLAGS, ...HELP_AND_VERSION, FULL_HELP] },
      { title: "Operators, tightest first", items: OPERATORS },
      { title: "Options, which hold wherever they stand unless they say otherwise", items: ofKind("option") },
      { title: "Tests", items: ofKind("test") },
      { title: "Actions", items: ofKind("action") },
      { title: "Directives of -printf", items: glossary(DIRECTIVES) },
    ],
  };
}

export function findHelp(isFull: boolean): string {
  const description = describeFind();
  if (isFull) return formatHelp(description);
  const sections = description.sections
    .map(({ title, items }) => ({
      title: title.replace(/,.*/, ""),
      items: items.filter(({ names }) => names.some((name) => EVERYDAY.includes(name))),
    }))
    .filter(({ items }) => items.length > 0);
  return `${formatHelp({ ...description, sections })}\nThese are the most used. For all, see tsfind --help=all or man tsfind.\n`;
}
