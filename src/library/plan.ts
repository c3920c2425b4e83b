// Options become a Query, which is planned like any command's. The caller's callbacks are added to that plan.

import { joinExclusions } from "../evaluate/exclusions.ts";
import { type Plan, planSearch } from "../evaluate/plan.ts";
import { Search } from "../evaluate/search.ts";
import { TYPE_NAMES } from "../output/file-mode.ts";
import { excludingEverywhere } from "../primaries/exclude.ts";
import type { Host } from "../primaries/host.ts";
import type { Predicate } from "../primaries/primary.ts";
import { defaultSettings, type Query, type Settings } from "../query/query.ts";
import { type Bytes, isUtf8 } from "../system/bytes.ts";
import type { Entry } from "../traversal/entry.ts";
import type { Exclusion } from "../traversal/options.ts";
import type { WalkError } from "../traversal/walk-error.ts";
import { compilePatterns } from "./patterns.ts";
import type { EntryType, WalkEntry, WalkOptions } from "./walk-api.ts";
import { forOption } from "./walk-options.ts";
import { parseTests, wordsOf } from "./where.ts";

/** What the plan needs of the walk that will run it. */
export interface Runner {
  report(error: WalkError): void;
  /** The public form of an entry that is not the one given last. */
  preview(cursor: Entry): WalkEntry;
  /** Runs the caller's code from inside the traversal, which nothing may be thrown through. */
  shielded<Result>(call: () => Result, fallback: Result): Result;
}

/** A search whose failures are values. */
export class QuietSearch extends Search {
  private readonly runner: Runner;

  constructor(query: Query, host: Host, runner: Runner) {
    super(query, host);
    this.runner = runner;
  }

  override report(error: WalkError): void {
    const hasVanished = error.code === "ENOENT" && error.depth > 0;
    if (!(hasVanished && this.settings.ignoresVanished)) this.runner.report(error);
  }
}

export function settingsFor(options: WalkOptions): Settings {
  const settings = defaultSettings();
  settings.follow = options.follow ?? settings.follow;
  settings.order = options.order ?? settings.order;
  settings.minDepth = options.minDepth ?? settings.minDepth;
  settings.maxDepth = options.maxDepth ?? settings.maxDepth;
  settings.maxOpen = options.maxOpen ?? settings.maxOpen;
  settings.threads = options.threads;
  settings.sorted = options.sort === true;
  if (options.sameFileSystem) settings.mountPoints = "list";
  if (options.gitignore) settings.skip = { git: "exact" };
  return settings;
}

function ofTypes(types: readonly EntryType[]): Predicate {
  const mask = TYPE_NAMES.reduce((bits, name, type) => (types.includes(name) ? bits | (1 << type) : bits), 0);
  return (entry) => ((mask >> entry.type) & 1) === 1;
}

/** A promise is always truthy, so an async callback would silently accept everything. */
export function verdictOf(name: "filter" | "prune", answer: unknown): boolean {
  if (answer instanceof Promise)
    throw new TypeError(`option '${name}' must answer at once, not by a promise`);
  return Boolean(answer);
}

/** The traversal may ask about a folder twice, and the caller hears of it once. */
function pruning(prunes: Predicate): Exclusion {
  const excludes = (): boolean => false;
  const within = (): Exclusion => {
    let answers: Map<Bytes, boolean> | undefined;
    const remembered: Predicate = (entry) => {
      const { name } = entry;
      answers ??= new Map();
      if (!answers.has(name)) answers.set(name, prunes(entry));
      return answers.get(name) as boolean;
    };
    return { excludes, prunes: remembered, within };
  };
  return { excludes, prunes, within };
}

function comparing(compare: (a: WalkEntry, b: WalkEntry) => number, runner: Runner): Plan["options"]["sort"] {
  const known = new WeakMap<Entry, WalkEntry>();
  const publicOf = (cursor: Entry): WalkEntry => {
    if (!known.has(cursor)) known.set(cursor, runner.preview(cursor));
    return known.get(cursor) as WalkEntry;
  };
  return (a, b) => runner.shielded(() => compare(publicOf(a), publicOf(b)), 0);
}

function allOf(tests: readonly Predicate[]): Predicate {
  if (tests.length === 0) return () => true;
  return tests.reduce((first, second) => (entry) => first(entry) && second(entry));
}

export function planWalk(roots: readonly Bytes[], options: WalkOptions, host: Host, runner: Runner): Plan {
  const { types, where, prune, sort } = options;
  const settings = settingsFor(options);
  const plan = forOption("where", () => {
    const expression = parseTests(wordsOf(where ?? []), host, settings);
    const search = new QuietSearch({ roots, settings, expression }, host, runner);
    return planSearch(expression, search, (error) => search.report(error));
  });

  const { exclusions, selects } = compilePatterns(options);
  if (plan.options.exclusion) exclusions.push(plan.options.exclusion);
  if (options.strictUtf8) {
    // Above minDepth a folder is never reported, so what is in it has to be.
    const isMisnamed: Predicate = (entry) => entry.depth >= plan.options.minDepth && !isUtf8(entry.path);
    exclusions.push(excludingEverywhere(() => false, isMisnamed));
  }
  if (prune) {
    const ask = (cursor: Entry): boolean => verdictOf("prune", prune(runner.preview(cursor)));
    exclusions.push(pruning((cursor) => runner.shielded(() => ask(cursor), true)));
  }

  // Threads fetch metadata for all entries or for none, and a pattern leaves few that need it.
  const statsMatches = options.unique || /size|mtime/.test(options.sortBy ?? "");
  const wanted = statsMatches && !where && !options.regex ? "all" : plan.options.stats;
  const tests = [types && ofTypes(types), selects, where === undefined ? undefined : plan.evaluate];
  return {
    ...plan,
    evaluate: allOf(tests.filter((test) => test !== undefined)),
    options: {
      ...plan.options,
      stats: wanted === "all" && selects ? "directories" : wanted,
      exclusion: joinExclusions(exclusions),
      sort: typeof sort === "function" ? comparing(sort, runner) : plan.options.sort,
    },
  };
}
