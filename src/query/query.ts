import type { SkipSettings } from "../ignore/skipping.ts";
import type { RegexType } from "../match/regex/dialects.ts";
import type { ColorChoice } from "../output/color/choose.ts";
import type { Bytes } from "../system/bytes.ts";
import { defaultWalkSettings, type WalkSettings } from "../traversal/options.ts";
import type { Expression } from "./expression.ts";

export const DEBUG_TOPICS = {
  tree: "the expression as it was parsed",
  opt: "the expression and the limits after optimizing",
  stat: "whose metadata is fetched ahead",
  time: "the moment from which ages are counted",
  search: "each entry as it is evaluated",
  exec: "the outcome of each action that can change files",
  rates: "how often each primary ran and was true",
} as const;

export type DebugTopic = keyof typeof DEBUG_TOPICS;

export const SORT_KEYS = ["path", "name", "natural", "size", "mtime", "depth"] as const;

export const SORT_WORDS = SORT_KEYS.flatMap((key) => [key, `-${key}`]);

export type SortKey = (typeof SORT_KEYS)[number];

export interface SortOrder {
  readonly key: SortKey;
  readonly reversed: boolean;
}

/** What holds for a whole search, wherever on the command line it was asked for. */
export interface Settings extends WalkSettings {
  /** Each folder's entries come in the order of their names' bytes. */
  sorted: boolean;
  /** The actions wait for the end of the walk, and then run in this order. */
  sortBy?: SortOrder;
  /** Paths to account for, in place of the search. */
  why?: readonly Bytes[];
  /** Whose options an explanation names. By default, tsfind's. */
  command?: "tsfd";
  /** If nothing is found, a message says whether hidden or ignored entries were skipped. */
  noticesSkips?: boolean;
  /** Output is flushed after every entry. */
  unbuffered: boolean;
  /** Actions that would change anything print a shell command instead. */
  dryRun: boolean;
  /** An action starts other programs. */
  runsCommands?: boolean;
  /** -ok takes its answers from stdin, so nothing else may read it. */
  readsAnswers: boolean;
  /** What an error below a root does: fail the search, only warn, or nothing. */
  walkErrors: "fail" | "warn" | "quiet";
  /** An entry that vanishes between its folder's listing and its own turn is no error. */
  ignoresVanished?: boolean;
  /** A file of NUL-separated roots, or "-" for stdin. It takes the place of the query's roots. */
  rootsFrom?: Bytes;
  /** Each root is walked again and again, to a depth that grows by one or doubles. */
  deepening?: "linear" | "exponential" | undefined;
  /** A file that has been seen under another path is left out. */
  unique?: boolean;
  /** A path that xargs would take apart is reported, and not evaluated. */
  xargsSafe?: boolean;
  /** 0 runs the expression as written. From 4 on, folders in which nothing can match are not read. */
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

/** A search, as plain data. Every front end makes one of these, and does nothing else. */
export interface Query {
  readonly roots: readonly Bytes[];
  readonly settings: Readonly<Settings>;
  readonly expression: Expression;
  /** The folder that the command has changed to. A script that repeats the search must change to it too. */
  readonly folder?: Bytes | undefined;
}

export function defaultSettings(): Settings {
  return {
    ...defaultWalkSettings(),
    sorted: false,
    unbuffered: false,
    dryRun: false,
    readsAnswers: false,
    walkErrors: "fail",
    optimization: 1,
    color: "auto",
  };
}
