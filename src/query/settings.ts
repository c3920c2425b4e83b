import type { RegexType } from "../match/regex/dialects.ts";
import type { Bytes } from "../system/bytes.ts";

export const DEBUG_TOPICS = {
  tree: "the expression as it was parsed",
  plan: "the plan: walk, prune, filter, residual, needs and sink",
  opt: "the expression and the limits after optimizing",
  stat: "whose metadata is fetched ahead",
  scan: "how many entries threads wrote out by themselves, and how many the main thread visited",
  time: "the moment from which ages are counted",
  search: "each entry as it is evaluated",
  exec: "the outcome of each action that can change files",
  rates: "how often each primary ran and was true",
} as const;

export type DebugTopic = keyof typeof DEBUG_TOPICS;

export const SORT_KEYS = ["path", "name", "natural", "size", "du", "mtime", "depth"] as const;

export const SORT_WORDS = SORT_KEYS.flatMap((key) => [key, `-${key}`]);

export type SortKey = (typeof SORT_KEYS)[number];

export interface SortOrder {
  readonly key: SortKey;
  readonly reversed: boolean;
}

export type ColorChoice = "auto" | "always" | "never";

/** How a tree is walked. */
export interface WalkSettings {
  /** Which symbolic links stand for their targets. A dangling link stands for itself. */
  follow: "never" | "roots" | "always";
  /**
   * Where all links are followed, this makes none of them an error. One that cannot be followed stands for itself,
   * and one that leads back to a directory above it is only given, or entered again.
   */
  loops?: "list" | "enter" | undefined;
  /** A directory comes before its contents, after them or both; or all entries come level by level. */
  order: "pre" | "post" | "both" | "breadth";
  /** Shallower entries are walked through but not given. A root has depth 0. */
  minDepth: number;
  /** Directories at this depth are not opened. */
  maxDepth: number;
  /** What becomes of a mount point of another device: it is entered, only given, or left out. */
  mountPoints: "enter" | "list" | "omit";
  /** Entries under the root "." are "a" and "a/b", with no "./". */
  omitDotSlash: boolean;
  /** Threads that read directories, this one included: 1 reads nothing ahead. By default it adapts. */
  threads: number | undefined;
  /** The most of the process's descriptors to hold at once. An I/O thread may have a table of its own. */
  maxOpen: number;
  /** Each directory's entries come in the order of their names' bytes. */
  sorted?: boolean;
  /** Each root is walked again and again, to a depth that grows by one or doubles. */
  deepening?: "linear" | "exponential" | undefined;
}

/** Which ignore files a walk obeys. */
export interface IgnoreFiles {
  /**
   * "exact" ignores exactly what git does. "rules" applies only the patterns, as fd does: a tracked file can be
   * ignored, and a root in an ignored directory is searched all the same.
   */
  readonly git: "exact" | "rules" | "off";
  /** Git's files count outside repositories too. */
  readonly outsideRepositories?: boolean;
  /** `.ignore` and `.fdignore`. */
  readonly dotIgnore?: boolean;
  /** fd's global ignore file. */
  readonly fdGlobal?: boolean;
  /** Leaves out the files in the directories above a root. */
  readonly skipParents?: boolean;
  /** Files that the user named, weakest first. */
  readonly named?: readonly { readonly path: Bytes; readonly content: Bytes }[];
}

/** What is left out before any test sees it. With `git: "exact"`, `.git` is skipped too. */
export interface SkipSettings extends IgnoreFiles {
  /** Skips names that start with a dot, unless a `!` rule brings one back. */
  readonly hidden?: boolean;
  /** Globs, which no `!` rule overrides. */
  readonly excludes?: readonly Bytes[];
  /** Skips the directories that hold one of these names. */
  readonly markers?: readonly Bytes[];
}

/** What holds for a whole search, wherever on the command line it was asked for. */
export interface Settings extends WalkSettings {
  /** The actions wait for the end of the walk, and then run in this order. */
  sortBy?: SortOrder;
  /** The paths that -why explains, in place of the search. */
  why?: readonly Bytes[];
  /** The front end whose option names -why uses. By default, tsfind. */
  frontEnd?: "tsfd" | "library";
  /** If nothing is found, a message says whether hidden or ignored entries were skipped. */
  noticesSkips?: boolean;
  /** Output is flushed after every entry. */
  unbuffered: boolean;
  /** Actions that would change anything print a shell command instead. */
  dryRun: boolean;
  /** An action starts other programs. */
  runsCommands?: boolean;
  /** An action is -rmtree, or runs `rm -r`. */
  removesTrees?: boolean;
  /** -ok takes its answers from stdin, so nothing else may read it. */
  readsAnswers: boolean;
  /** What an error below a root does: fail the search, only warn, or nothing. */
  walkErrors: "fail" | "warn" | "quiet";
  /** An entry that vanishes after its directory was listed is not an error. */
  ignoresVanished?: boolean;
  /** A file of NUL-separated roots, or "-" for stdin. It takes the place of the query's roots. */
  rootsFrom?: Bytes;
  /** That file has one root on each line instead. */
  rootsAreLines?: boolean;
  /** A file that has been seen under another path is left out. */
  unique?: boolean;
  /** A path that xargs would take apart is reported, and not evaluated. */
  xargsSafe?: boolean;
  /** 0 runs the expression as written. From 4 on, directories in which nothing can match are not read. */
  optimization: number;
  debug?: readonly DebugTopic[];
  // These three change as the command line is read, and hold for the primaries that follow.
  regexType?: RegexType;
  dayStart?: boolean;
  warnings?: boolean;
  color: ColorChoice;
  /** Ignored, hidden and excluded entries, which no test sees. */
  skip?: SkipSettings;
}

export function defaultSettings(): Settings {
  return {
    follow: "never",
    order: "pre",
    minDepth: 0,
    maxDepth: Number.POSITIVE_INFINITY,
    mountPoints: "enter",
    omitDotSlash: false,
    threads: undefined,
    maxOpen: 64,
    unbuffered: false,
    dryRun: false,
    readsAnswers: false,
    walkErrors: "fail",
    optimization: 1,
    color: "auto",
  };
}
