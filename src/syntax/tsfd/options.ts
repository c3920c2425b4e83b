// Every option of tsfd, once. The parser, the help and the completions all read these records.

import { SORT_KEYS, SORT_WORDS } from "../../query/settings.ts";
import type { Bytes } from "../../system/bytes.ts";
import { InputError } from "../../system/errors.ts";
import { quote } from "../../system/quote.ts";
import type { TsfdSettings, TypeLetter, When } from "./option-values.ts";

interface Described {
  readonly names: readonly string[];
  readonly summary: string;
  /** The name of the option that this one undoes. */
  readonly undoes?: string;
}

interface WithOperand extends Described {
  readonly operand: string;
  /** A kind of thing to complete, or the words to offer. */
  readonly completes?: "file" | "folder" | "user" | "command" | readonly string[];
}

export type Option =
  | (Described & { readonly kind: "flag"; readonly sets: Partial<TsfdSettings> })
  | (WithOperand & {
      readonly kind: "value";
      /** With this the operand may be left out, and so must be joined on with `=`. */
      readonly implied?: string;
      readonly apply: (settings: TsfdSettings, value: Bytes) => void;
    })
  /** Takes the words up to a `;` or the end. */
  | (WithOperand & { readonly kind: "command"; readonly addsTo: "commands" | "batchCommands" });

export interface OptionGroup {
  readonly title: string;
  readonly options: readonly Option[];
}

type KeyOf<Value> = {
  [Key in keyof TsfdSettings]-?: [Value] extends [TsfdSettings[Key]] ? Key : never;
}[keyof TsfdSettings];
type Completes = WithOperand["completes"];

const WHENS: readonly When[] = ["auto", "always", "never"];

const TYPE_WORDS: Readonly<Record<TypeLetter, readonly string[]>> = {
  f: ["file"],
  d: ["directory", "dir"],
  l: ["symlink"],
  s: ["socket"],
  p: ["pipe"],
  b: ["block-device"],
  c: ["char-device"],
  x: ["executable"],
  e: ["empty"],
};

function flag(names: string, summary: string, sets: Partial<TsfdSettings>): Option {
  return { kind: "flag", names: names.split(" "), summary, sets };
}

function undo(name: string, undoes: string, sets: Partial<TsfdSettings>): Option {
  return { ...flag(name, `Undo ${undoes}.`, sets), undoes };
}

/** `usage` is the names and then the operand. */
function value(
  usage: string,
  summary: string,
  apply: (settings: TsfdSettings, value: Bytes) => void,
  completes?: Completes,
): Option & { kind: "value" } {
  const words = usage.split(" ");
  return {
    kind: "value",
    names: words.slice(0, -1),
    operand: words.at(-1) as string,
    summary,
    apply,
    completes,
  };
}

function text(usage: string, summary: string, key: KeyOf<Bytes>, completes?: Completes): Option {
  return value(usage, summary, (settings, word) => Object.assign(settings, { [key]: word }), completes);
}

function list(usage: string, summary: string, key: KeyOf<Bytes[]>, completes?: Completes): Option {
  return value(usage, summary, (settings, word) => settings[key].push(word), completes);
}

function setRootList(settings: TsfdSettings, file: Bytes): void {
  if (settings.filesFrom !== undefined) throw new InputError("only one list of roots can be read; join them");
  settings.filesFrom = file;
}

function count(usage: string, summary: string, keys: readonly KeyOf<number>[], least = 0): Option {
  return value(usage, summary, (settings, word) => {
    if (!/^\+?\d+$/.test(word) || Number(word) < least) {
      throw new InputError(`${quote(word)} is not a whole number of ${least} or more`);
    }
    for (const key of keys) settings[key] = Math.min(Number(word), Number.MAX_SAFE_INTEGER);
  });
}

function when(usage: string, summary: string, key: KeyOf<When>, implied?: When): Option {
  const apply = (settings: TsfdSettings, word: Bytes): void => {
    const choice = WHENS.find((known) => known === word);
    if (!choice) throw new InputError(`${quote(word)} is not one of ${WHENS.join(", ")}`);
    settings[key] = choice;
  };
  return { ...value(usage, summary, apply, WHENS), implied };
}

function command(names: string, summary: string, addsTo: "commands" | "batchCommands"): Option {
  return {
    kind: "command",
    names: names.split(" "),
    operand: "COMMAND...",
    summary,
    completes: "command",
    addsTo,
  };
}

function addType(settings: TsfdSettings, word: Bytes): void {
  const types = Object.entries(TYPE_WORDS);
  const type = types.find(([letter, words]) => letter === word || words.includes(word));
  if (!type) {
    const known = types.map(([letter, words]) => `${letter} (${words[0]})`);
    throw new InputError(`${quote(word)} is not one of ${known.join(", ")}`);
  }
  settings.types.push(type[0] as TypeLetter);
}

function setSortKey(settings: TsfdSettings, word: Bytes): void {
  if (!SORT_WORDS.includes(word))
    throw new InputError(`${quote(word)} is not one of ${SORT_KEYS.join(", ")}`);
  settings.sortKey = word;
}

// biome-ignore format: a table reads best at one row for each option
export const OPTION_GROUPS: readonly OptionGroup[] = [
  {
    title: "Pattern",
    options: [
      flag("-g --glob", "The pattern is a glob for the whole name.", { syntax: "glob" }),
      flag("-F --fixed-strings --literal", "The pattern is plain text, anywhere in the name.", { syntax: "fixed" }),
      flag("--exact", "The pattern is plain text, and the whole name.", { syntax: "exact" }),
      flag("--regex", "The pattern is a regular expression (the default).", { syntax: "regex" }),
      list("--and PATTERN", "This pattern must match too.", "morePatterns"),
      flag("-s --case-sensitive", "Case matters. By default it does if a pattern has a capital.", { letterCase: "sensitive" }),
      flag("-i --ignore-case", "Case does not matter.", { letterCase: "ignored" }),
      flag("-p --full-path", "Match the absolute path, not only the name.", { fullPath: true }),
      flag("--bytes", "Patterns match bytes, not characters.", { bytes: true }),
    ],
  },
  {
    title: "Hidden and ignored files",
    options: [
      flag("-H --hidden", "Include names that start with a dot.", { hidden: true }),
      undo("--no-hidden", "--hidden", { hidden: false }),
      flag("-I --no-ignore", "Include what git, .ignore, .fdignore and fd's global file ignore.", { ignore: false }),
      undo("--ignore", "--no-ignore", { ignore: true }),
      flag("-u --unrestricted", "Both --hidden and --no-ignore.", { hidden: true, ignore: false }),
      flag("--no-ignore-vcs", "Include what git ignores.", { ignoreVcs: false }),
      undo("--ignore-vcs", "--no-ignore-vcs", { ignoreVcs: true }),
      flag("--no-ignore-parent", "Read no ignore file in the folders above a root.", { ignoreParent: false }),
      undo("--ignore-parent", "--no-ignore-parent", { ignoreParent: true }),
      flag("--no-global-ignore-file", "Do not read fd's global ignore file.", { globalIgnoreFile: false }),
      flag("--no-require-git", "Obey git's ignore files outside repositories too.", { requireGit: false }),
      undo("--require-git", "--no-require-git", { requireGit: true }),
      list("--ignore-file FILE", "Obey this ignore file too, after all others.", "ignoreFiles", "file"),
      list("--ignore-contain NAME", "Skip folders that hold NAME.", "ignoreContain"),
      list("-E --exclude GLOB", "Skip what matches GLOB, whatever the ignore files say.", "excludes"),
    ],
  },
  {
    title: "Filters",
    options: [
      value("-t --type TYPE", "f file, d directory, l symlink, s socket, p pipe, b block-device, c char-device, x executable or e empty.", addType, Object.values(TYPE_WORDS).flat()),
      list("-e --extension EXT", "The name ends in .EXT, in either case. Repeat it for a choice.", "extensions"),
      list("-S --size SIZE", "A file of at least (+10k), at most (-1Mi) or exactly (512b) this size.", "sizes"),
      text("--changed-within --changed-after --change-newer-than --newer TIME", "Modified after a date (2024-05-01), or within a span (2weeks).", "changedWithin"),
      text("--changed-before --change-older-than --older TIME", "Modified before a date, or longer ago than a span.", "changedBefore"),
      text("-o --owner USER:GROUP", "Owned by these. Either may be left out, or negated with '!'.", "owner", "user"),
      list("--path-glob GLOB", "The path below the root matches, as in 'src/**/*.ts'. Repeat it for a choice.", "pathGlobs"),
      list("--has GLOB", "A folder that directly holds such a name, hidden or not.", "held"),
      list("--contains TEXT", "A file that holds TEXT.", "contains"),
      list("--icontains TEXT", "A file that holds TEXT, in either case.", "icontains"),
      list("--grep REGEX", "A file with a line that matches, as for grep -E.", "grep"),
      list("--du SIZE", "Its disk use, with all below it, is at least (+1Gi) or at most (-10k) this.", "diskUses"),
      flag("--duplicate", "A file whose contents an earlier result of the other filters had.", { duplicate: true }),
      flag("--tracked", "Git's index holds it.", { tracked: true }),
    ],
  },
  {
    title: "Where to search",
    options: [
      count("-d --max-depth --maxdepth N", "Go at most N levels below a root.", ["maxDepth"]),
      count("--min-depth --mindepth N", "Match only N or more levels below a root.", ["minDepth"]),
      count("--exact-depth N", "Match only N levels below a root.", ["minDepth", "maxDepth"]),
      flag("--prune", "Do not enter a folder that matches.", { prune: true }),
      flag("-L --follow --dereference", "Follow symbolic links.", { follow: true }),
      undo("--no-follow", "--follow", { follow: false }),
      flag("--one-file-system --mount --xdev --same-file-system", "Do not enter other file systems.", { oneFileSystem: true }),
      text("-C --base-directory FOLDER", "Change to FOLDER first.", "baseDirectory", "folder"),
      list("--search-path ROOT", "A root, given as an option.", "searchPaths", "folder"),
      value("--files-from FILE", "Read roots from FILE, one a line, or from stdin if it is '-'.", setRootList, "file"),
      count("-j --threads N", "Read folders with N threads, and run N commands at once.", ["threads"], 1),
    ],
  },
  {
    title: "Output",
    options: [
      flag("-a --absolute-path", "Print absolute paths.", { absolute: true }),
      undo("--relative-path", "--absolute-path", { absolute: false }),
      flag("-l --list-details", "Print a long listing, as ls -l does, sorted by path.", { listDetails: true }),
      flag("-0 --print0", "End each result with a NUL, not a newline. With -x, print a NUL after its commands.", { print0: true }),
      text("--format TEMPLATE", "Print TEMPLATE with its placeholders filled in.", "format"),
      when("-c --color WHEN", "Colour paths by LS_COLORS: auto, always or never.", "color"),
      when("--hyperlink --hyper WHEN", "Make paths links that a terminal can open.", "hyperlink", "auto"),
      when("--strip-cwd-prefix WHEN", "Leave out the leading './'. With auto, -x, -X, -l and -0 keep it.", "stripCwdPrefix", "always"),
      text("--path-separator TEXT", "Print TEXT for each '/'.", "pathSeparator"),
      flag("--sort-path", "Sort by path. Commands then run one at a time.", { sortPath: true }),
      value("--sort KEY", `Sort all results by ${SORT_KEYS.join(", ")}. A '-' before KEY reverses it.`, setSortKey, SORT_WORDS),
      flag("--json", "Print each result and its metadata as one line of JSON.", { json: true }),
      flag("--count", "Print only the number of results.", { count: true }),
      flag("--summary", "Print only the counts by type, and the bytes in the files.", { summary: true }),
      flag("--tree", "Draw the results as a tree.", { tree: true }),
      count("--max-results N", "Stop after N results.", ["maxResults"]),
      flag("-1", "Stop after one result.", { maxResults: 1 }),
      flag("-q --quiet --has-results", "Print nothing. The status is 0 if anything matches, or else 1.", { quiet: true }),
      flag("--show-errors", "Report folders that cannot be read, and loops of links.", { showErrors: true }),
      count("--max-buffer-time MS", "Accepted for fd's sake. It has no effect.", []),
    ],
  },
  {
    title: "Commands",
    options: [
      command("-x --exec", "Run COMMAND for each result, several at once. A ';' ends it.", "commands"),
      command("-X --exec-batch", "Run COMMAND on many results at a time. A ';' ends it.", "batchCommands"),
      count("--batch-size N", "Give each -X command at most N results.", ["batchSize"]),
      flag("--multiplex", "Give every command a copy of the standard input.", { multiplex: true }),
      flag("--delete", "Remove each result, with all below it. It needs a pattern or a filter.", { delete: true }),
      flag("--dry-run", "Print the commands, quoted for a shell, and run none.", { dryRun: true }),
    ],
  },
  {
    title: "About tsfd",
    options: [
      list("--why PATH", "Do not search, but say why PATH is or is not in the results.", "why", "file"),
      flag("--explain", "Do not search, but print the tsfind command that selects the same entries.", { explain: true }),
      flag("-h --help", "Print this help.", { request: "help" }),
      flag("-V --version", "Print the version.", { request: "version" }),
    ],
  },
];
