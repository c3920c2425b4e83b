import { type Operands, refuse } from "../../primaries/operands.ts";
import type { Dialect } from "../../primaries/primary.ts";
import { findPrimary } from "../../primaries/registry.ts";
import { DEBUG_TOPICS, type DebugTopic, type Settings } from "../../query/settings.ts";
import { type Bytes, NO_BYTES, sliceBytes } from "../../system/bytes.ts";
import { quote } from "../../system/quote.ts";

const MAX_THREADS = 65_536;

/** What a flag may change. */
export interface FlagTarget {
  readonly args: Operands;
  readonly roots: Bytes[];
}

/** An argument of tsfind that is no part of the expression. */
export interface Flag {
  readonly names: readonly string[];
  /** Its value, in the next argument or straight after its letter. */
  readonly operand?: string;
  /** The manual and the shells' completions put the value straight after its letter. */
  readonly attaches?: true;
  /** Whether the text after its letter is a value. Otherwise the word is a mistyped primary, such as -Delete. */
  isValue?(text: string): boolean;
  readonly completes?: readonly string[];
  readonly dialect: Dialect;
  readonly summary: string;
  /** Settings that bear on how operands are read, and so must be known before the expression is. */
  readonly presets?: Partial<Settings>;
  apply?(value: Bytes, target: FlagTarget): void;
}

function setting(name: string, dialect: Dialect, change: Partial<Settings>, summary: string): Flag {
  return { names: [name], dialect, summary, apply: (_, { args }) => Object.assign(args.settings, change) };
}

function isStrategy(word: string): boolean {
  return /^(dfs|bfs|ids|eds)$/.test(word);
}

function chooseStrategy(strategy: Bytes, { args }: FlagTarget): void {
  if (!isStrategy(strategy)) refuse(args, strategy, "dfs, bfs, ids or eds");
  const { settings } = args;
  if (settings.order !== "post") settings.order = strategy === "bfs" ? "breadth" : "pre";
  settings.deepening = strategy === "ids" ? "linear" : strategy === "eds" ? "exponential" : undefined;
}

function chooseDebugTopics(list: Bytes, { args }: FlagTarget): void {
  if (list === "") refuse(args, list, "a topic; -D help lists them");
  const known = Object.keys(DEBUG_TOPICS) as DebugTopic[];
  for (const word of list.split(",")) {
    const topics = known.filter((topic) => word === topic || word === "all");
    // Other finds have other topics, and a script that names one should still run.
    if (topics.length === 0)
      args.parseContext.warn(`warning: -D has no topic ${quote(word as Bytes)}; -D help lists them`);
    else args.settings.debug = [...new Set([...(args.settings.debug ?? []), ...topics])];
  }
}

export const FLAGS: readonly Flag[] = [
  {
    names: ["-P"],
    dialect: "gnu",
    summary: "Follow no symbolic links (the default).",
    presets: { follow: "never" },
  },
  {
    names: ["-H"],
    dialect: "posix",
    summary: "Follow a root that is a symbolic link.",
    presets: { follow: "roots" },
  },
  { names: ["-L"], dialect: "posix", summary: "Follow all symbolic links.", presets: { follow: "always" } },
  {
    names: ["-E"],
    dialect: "bsd",
    summary: "Regexes are POSIX extended ones.",
    presets: { regexType: "posix-extended" },
  },
  setting(
    "-X",
    "bsd",
    { xargsSafe: true },
    "Report and skip paths with blanks, quotes or backslashes, which xargs misreads.",
  ),
  setting("-s", "bsd", { sorted: true }, "Visit each folder's entries in the order of their names' bytes."),
  {
    names: ["-x"],
    dialect: "bsd",
    summary: "The same as -xdev.",
    apply(_, { args: { settings } }) {
      if (settings.mountPoints === "enter") settings.mountPoints = "list";
    },
  },
  setting("-d", "bsd", { order: "post" }, "The same as -depth."),
  {
    names: ["-f"],
    operand: "ROOT",
    dialect: "bsd",
    summary: "Search ROOT, even if its name starts with a dash.",
    apply: (root, { roots }) => roots.push(root),
  },
  {
    names: ["-S"],
    operand: "dfs|bfs|ids|eds",
    dialect: "bfs",
    summary:
      "Search depth first (the default), breadth first, or depth first again and again with a limit that grows by one or doubles.",
    isValue: isStrategy,
    apply: chooseStrategy,
  },
  {
    names: ["-j"],
    operand: "N",
    attaches: true,
    dialect: "bfs",
    summary: "Read folders on N threads. The order of the results stays the same.",
    isValue: (text) => /^\d/.test(text),
    apply(count, { args }) {
      const isValid = /^\d+$/.test(count) && Number(count) >= 1 && Number(count) <= MAX_THREADS;
      args.settings.threads = isValid
        ? Number(count)
        : refuse(args, count, `a number from 1 to ${MAX_THREADS}`);
    },
  },
  {
    names: ["-O"],
    operand: "N",
    attaches: true,
    dialect: "gnu",
    summary:
      "-O0 runs the expression as written. -O4 also leaves folders unread, and so unreported, that lie deeper than -depth N allows.",
    apply(level, { args }) {
      if (!/^(\d{1,5}|fast)$/.test(level)) refuse(args, level, "a level from 0 to 4");
      args.settings.optimization = level === "fast" ? 4 : Number(level);
    },
  },
  {
    names: ["-D"],
    operand: "TOPIC,...",
    completes: [...Object.keys(DEBUG_TOPICS), "all"],
    dialect: "gnu",
    summary: `Show on stderr: ${Object.entries(DEBUG_TOPICS)
      .map(([topic, what]) => `${what} (${topic})`)
      .join("; ")}; or all.`,
    isValue: (list) =>
      list.split(",").some((word) => Object.hasOwn(DEBUG_TOPICS, word) || word === "all" || word === "help"),
    apply: chooseDebugTopics,
  },
  {
    names: ["--"],
    dialect: "posix",
    summary: "No effect. For a root that starts with a dash, use -f or ./-name.",
  },
];

export interface FlagUse {
  readonly flag: Flag;
  /** Its value, if that stands in the same argument. */
  readonly attached: Bytes;
}

/**
 * The flags that an argument stands for, joined as getopt allows: -Ex, -Hf ROOT, -LSbfs. None if it is
 * a primary's name or anything else. `isRoot` says whether the text after an -f is a root.
 */
export function flagsIn(word: Bytes, isRoot: (text: Bytes) => boolean): FlagUse[] {
  if (!word.startsWith("-") || findPrimary(word)) return [];
  const uses: FlagUse[] = [];
  for (let index = 1; index < word.length; index++) {
    const name = `-${word[index]}`;
    const flag = FLAGS.find(({ names }) => names.includes(name));
    if (flag === undefined || (name === "--" && word !== "--")) return [];
    if (flag.operand === undefined) {
      uses.push({ flag, attached: NO_BYTES });
      continue;
    }
    const attached = sliceBytes(word, index + 1);
    const fits = attached === "" || (name === "-f" ? isRoot(attached) : (flag.isValue?.(attached) ?? true));
    return fits ? [...uses, { flag, attached }] : [];
  }
  return uses;
}
