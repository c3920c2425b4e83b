// Skips, on Windows and macOS, the tests that ask for something those systems lack. On Linux it does nothing.
import { isUtf8 } from "node:buffer";
import type { TestContext } from "vitest";
import { commands } from "../../scripts/package.mjs";
import { NOT_OFF_LINUX, NOT_ON_WINDOWS, REASONS } from "./cannot-apply.mjs";
import type { Argument } from "./command-line.ts";
import type { EntrySpec } from "./entries.ts";
import { encode } from "./raw-text.ts";
import type { RunOptions } from "./run.ts";
import { current } from "./running-test.ts";

export const onLinux = process.platform === "linux";
export const onWindows = process.platform === "win32";
export const underWine = onWindows && Boolean(process.env.TSFIND_TEST_WINE);

/** Within macOS's PATH_MAX, and within Linux's, which binds Wine. */
const LONGEST_FOLDER_PATH = onWindows ? 1000 : 760;
/** Wine searches a folder for each new name, and each folder of a path in turn. */
const MOST_FOR_WINE = 500;
const DEEPEST_FOR_WINE = 50;
const RUNS_A_PROGRAM = /^(-exec|-execdir|-ok|-okdir|-run|-run-batch|-[a-zA-Z]?[xX]|--exec|--exec-batch)$/;
const UNIX_PROGRAM =
  /^(sh|bash|echo|printf|cat|rm|rmdir|mv|cp|ls|test|true|false|touch|chmod|pwd|env|mkdir|ln|grep|wc|sleep|basename|kill|printenv)$/;

export function cannotApply(kind: keyof typeof REASONS): never {
  if (!current.test)
    throw new Error(`${REASONS[kind]}, and only a test that is not concurrent can be skipped`);
  return current.test.skip(REASONS[kind]);
}

export function skipIfListed({ task }: TestContext): void {
  if (onLinux) return;
  const name = task.fullName.replace(/^test\//, "").replace(".test.ts", "");
  for (const list of onWindows ? [NOT_OFF_LINUX, NOT_ON_WINDOWS] : [NOT_OFF_LINUX]) {
    for (const [kind, starts] of Object.entries<string[]>(list))
      if (starts.some((start) => name.startsWith(start))) cannotApply(kind as keyof typeof REASONS);
  }
}

/** For the entries of one folder of a tree. */
export function skipUnlessPossible(folder: string, entries: Map<string, EntrySpec>): void {
  if (onLinux) return;
  const spellings = new Set([...entries.keys()].map((name) => name.normalize().toLowerCase()));
  if (spellings.size < entries.size || folder.length > LONGEST_FOLDER_PATH) cannotApply("names");
  if (underWine && (entries.size > MOST_FOR_WINE || folder.split("/").length > DEEPEST_FOR_WINE))
    cannotApply("huge");
  for (const [name, { shape, attributes }] of entries) {
    if (!isUtf8(encode(name))) cannotApply("names");
    if (shape.kind === "device" || (shape.kind === "file" && typeof shape.size === "bigint"))
      cannotApply("linux");
    if (!onWindows) continue;
    if (/[<>:"\\|?*]|[^ -\uffff]|[. ]$/.test(name)) cannotApply("names");
    if (shape.kind === "link") cannotApply("links");
    if (shape.kind === "fifo" || shape.kind === "socket") cannotApply("special");
    if ((attributes.mode ?? attributes.uid ?? attributes.gid) !== undefined) cannotApply("modes");
  }
}

/** The words of a script that is one of our commands and needs no shell. */
export function plainWords(script: string): string[] | undefined {
  const isPlain = /^[a-z]+( +([\w./,:=+%@!-]+|'[^']*'))* *$/.test(script);
  const words = script.match(/'[^']*'|\S+/g)?.map((word) => word.replaceAll("'", ""));
  return isPlain && commands.includes(words[0]) ? words : undefined;
}

export function isUnixProgram(program: Argument): boolean {
  return ![...commands, "node"].includes(String(program)) && !/\.exe$/.test(String(program));
}

/** Under Wine, Linux's own programs can still prepare and inspect a tree, but cannot start ours. */
export function skipUnlessRunnable(command: Argument[], options: RunOptions): void {
  if (onLinux) return;
  const [program, ...args] = command.map(String);
  if (options.terminal || options.mounts !== undefined) cannotApply("linux");
  if (!command.every((word) => isUtf8(encode(word)))) cannotApply("names");
  if (isUnixProgram(program)) {
    const startsOurs = new RegExp(`\\b(${commands.join("|")}|node)\\b`).test(args.join(" "));
    if (onWindows ? startsOurs || !underWine : program === "bash") cannotApply("shell");
    if (onWindows && /\bln -\w*s|\bmkfifo\b/.test(command.join(" "))) cannotApply("links");
    if (onWindows && /\bch(mod|own|attr)\b/.test(command.join(" "))) cannotApply("modes");
    return;
  }
  if (args.some((word) => /^\/(proc|sys|dev)(\/(?!null|stdout|stderr)|$)/.test(word))) cannotApply("linux");
  const first = args.findIndex((word) => RUNS_A_PROGRAM.test(word));
  if (
    onWindows &&
    first >= 0 &&
    args.slice(first).some((word, at, all) => UNIX_PROGRAM.test(word) && all[at - 1] !== "/c")
  )
    cannotApply("unixProgram");
}
