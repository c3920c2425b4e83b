// How each command's user would name a test, and lift an obstacle.

import type { PrimaryNode } from "../../query/expression.ts";
import { asTyped } from "../../query/format.ts";
import { NO_BYTES, toText } from "../../system/bytes.ts";
import { quote, shellQuote } from "../../system/quote.ts";

export interface Wording {
  /** The names of settings. */
  readonly minDepth: string;
  readonly maxDepth: string;
  readonly prune: string;
  readonly excludes: string;
  readonly markers: string;
  readonly ignoreFile: string;
  readonly gitignore: string;
  /** What to do about an obstacle. */
  readonly showHidden: string;
  readonly follow: string;
  readonly crossDevices: string;
  readonly showIgnored: string;
  primary(node: PrimaryNode): string;
}

const TSFD_OPTIONS: Readonly<Record<string, string>> = {
  "-executable": "--type x",
  "-empty": "--type e",
  "-size": "--size",
  "-user": "--owner",
  "-group": "--owner",
  "-modified-after": "--changed-within $",
  "-modified-before": "--changed-before $",
  "-type": "--type $",
  "-glob": "--path-glob $",
  "-has": "--has $",
  "-limit": "--max-results $",
};

/** tsfd's options are tsfind's primaries by now, and this names the option that each came from. */
function asTsfdOption(node: PrimaryNode): string {
  const operand = node.words.at(-1) ?? NO_BYTES;
  if (node.name === "-match") {
    return operand.startsWith("(?s-u:.)") ? "--extension" : `the pattern ${quote(operand)}`;
  }
  return TSFD_OPTIONS[node.name]?.replace("$", () => toText(shellQuote(operand))) ?? asTyped(node);
}

export function wordingOf(command: "tsfind" | "tsfd"): Wording {
  if (command === "tsfd") {
    return {
      minDepth: "--min-depth",
      maxDepth: "--max-depth",
      prune: "--prune",
      excludes: "--exclude",
      markers: "--ignore-contain",
      ignoreFile: "--ignore-file",
      gitignore: "-gitignore",
      showHidden: "use -H",
      follow: "use -L",
      crossDevices: "drop --one-file-system",
      showIgnored: "use -I",
      primary: asTsfdOption,
    };
  }
  return {
    minDepth: "-mindepth",
    maxDepth: "-maxdepth",
    prune: "-prune",
    excludes: "-skip-glob",
    markers: "-skip-holding",
    ignoreFile: "-skip-file",
    gitignore: "-gitignore",
    showHidden: "drop -skip hidden",
    follow: "use -L",
    crossDevices: "drop -xdev or -mount",
    showIgnored: "drop -skip",
    primary: asTyped,
  };
}
