// The options that cannot be part of a Query: the caller's own functions, and those that need an entry's final path.

import type { Callbacks } from "../evaluate/search.ts";
import type { Predicate } from "../primaries/context.ts";
import { excludingEverywhere } from "../primaries/exclude.ts";
import type { WalkSettings } from "../query/settings.ts";
import { type Bytes, isUtf8, sliceBytes } from "../system/bytes.ts";
import { SystemError } from "../system/errors.ts";
import { UNKNOWN } from "../system/filter.ts";
import { lastSeparator, spelledLike } from "../system/paths.ts";
import { ON_WINDOWS } from "../system/platform.ts";
import { FileSet } from "../system/stat.ts";
import type { Files } from "../system/system.ts";
import type { Entry } from "../traversal/entry.ts";
import type { Exclusion } from "../traversal/traversal-options.ts";
import { WalkError } from "../traversal/walk-error.ts";
import { CanonicalPaths } from "./canonical.ts";
import type { EntryMaker } from "./entry-maker.ts";
import { forOption } from "./option-rules.ts";
import type { WalkEntry, WalkOptions } from "./walk-api.ts";

/** The walk that the caller's functions run in. */
export interface CallbackRunner {
  readonly maker: EntryMaker;
  report(error: WalkError): void;
  /** Runs a user's callback inside the traversal. An exception is saved for later, and `fallback` is returned. */
  runCallback<Result>(call: () => Result, fallback: Result): Result;
}

/** A promise is always truthy, so an async callback would silently accept everything. */
function syncResult(name: "filter" | "prune", answer: unknown): boolean {
  if (answer instanceof Promise)
    throw new TypeError(`option '${name}' must answer at once, not by a promise`);
  return Boolean(answer);
}

/** The traversal may test a directory twice, so results are cached to call the user's `prune` only once. */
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
    return { excludes, prunes: remembered, within, markers: [] };
  };
  return { excludes, prunes, within, markers: [], lower: () => ({ excludes: false, prunes: UNKNOWN }) };
}

function comparing(
  compare: (a: WalkEntry, b: WalkEntry) => number,
  runner: CallbackRunner,
): Callbacks["sort"] {
  const known = new WeakMap<Entry, WalkEntry>();
  const publicOf = (cursor: Entry): WalkEntry => {
    if (!known.has(cursor)) known.set(cursor, runner.maker.make(cursor));
    return known.get(cursor) as WalkEntry;
  };
  return (a, b) => runner.runCallback(() => compare(publicOf(a), publicOf(b)), 0);
}

export class EntryFilter {
  /** What the search calls during the traversal. */
  readonly callbacks: Callbacks;
  /** The parts of `callbacks` that prune, by the option that made each. */
  readonly exclusions = new Map<keyof WalkOptions, Exclusion>();
  private readonly runner: CallbackRunner;
  private readonly visitsTwice: boolean;
  private readonly strictUtf8: boolean;
  private readonly canonical: CanonicalPaths | undefined;
  private readonly regex: RegExp | undefined;
  private readonly filter: WalkOptions["filter"];
  /** A directory may be given once before its contents, and once after. */
  private readonly seen: { readonly before: FileSet; readonly after: FileSet } | undefined;

  constructor(options: WalkOptions, { order, minDepth }: WalkSettings, files: Files, runner: CallbackRunner) {
    const { regex, prune, sort, strictUtf8 } = options;
    this.runner = runner;
    this.visitsTwice = order === "both";
    this.strictUtf8 = strictUtf8 === true;
    this.canonical = options.realpath ? new CanonicalPaths(files) : undefined;
    this.regex = typeof regex === "string" ? forOption("regex", () => new RegExp(regex)) : regex;
    this.filter = options.filter;
    this.seen = options.unique ? { before: new FileSet(), after: new FileSet() } : undefined;
    if (prune) {
      const ask = (cursor: Entry): boolean => syncResult("prune", prune(runner.maker.make(cursor)));
      this.exclusions.set(
        "prune",
        pruning((cursor) => runner.runCallback(() => ask(cursor), true)),
      );
    }
    if (strictUtf8) {
      // A directory shallower than minDepth is never reported, so enter it and report its contents.
      const isMisnamed: Predicate = (entry) => entry.depth >= minDepth && !isUtf8(entry.path);
      this.exclusions.set(
        "strictUtf8",
        excludingEverywhere(() => false, isMisnamed),
      );
    }
    this.callbacks = {
      onError: (error) => runner.report(error),
      admits: strictUtf8 ? (cursor) => this.isText(cursor, cursor.path) : undefined,
      exclusions: [...this.exclusions.values()].reverse(),
      sort: typeof sort === "function" ? comparing(sort, runner) : undefined,
    };
  }

  /** The WalkEntry for a match. Undefined, with an error reported, if its real path is unavailable or invalid. */
  make(cursor: Entry): WalkEntry | undefined {
    if (this.canonical === undefined) return this.runner.maker.make(cursor);
    const path = this.canonical.of(cursor);
    if (path instanceof SystemError) return this.refuse(cursor, cursor.path, path);
    if (this.strictUtf8 && !this.isText(cursor, path)) return undefined;
    return this.runner.maker.makeAt(
      cursor,
      ON_WINDOWS ? spelledLike(cursor.root, path) : path,
      sliceBytes(path, lastSeparator(path) + 1) || path,
    );
  }

  /** The option that rejects the entry, if one does. */
  rejectedBy(entry: WalkEntry, cursor: Entry): keyof WalkOptions | undefined {
    const { regex, filter, seen } = this;
    // Unlike `test`, `search` neither reads nor changes the lastIndex of a global regex.
    if (regex !== undefined && entry.path.search(regex) < 0) return "regex";
    if (filter !== undefined && !syncResult("filter", filter(entry))) return "filter";
    const stat = seen && cursor.stat();
    return stat && !(cursor.afterContents ? seen?.after : seen?.before)?.add(stat) ? "unique" : undefined;
  }

  private isText(cursor: Entry, path: Bytes): boolean {
    if (isUtf8(path)) return true;
    this.refuse(cursor, path, new SystemError("EILSEQ", "decode", "The name is not UTF-8"));
    return false;
  }

  private refuse(cursor: Entry, path: Bytes, cause: SystemError): undefined {
    const isSecondVisit = this.visitsTwice && cursor.afterContents;
    if (!isSecondVisit) this.runner.report(new WalkError(cause, path, cursor.depth));
    return undefined;
  }
}
