// One library walk: pulls entries from the search, delivers errors, and closes everything at the end.
// A callback may throw or abort at any time. Both are deferred until the traversal has returned.

import type { Stats } from "node:fs";
import type { Walk } from "../evaluate/deepening.ts";
import { Search } from "../evaluate/search.ts";
import type { WalkSettings } from "../query/settings.ts";
import { type Bytes, toBytes } from "../system/bytes.ts";
import { asSystemError } from "../system/errors.ts";
import { resolvePath } from "../system/paths.ts";
import type { Stat } from "../system/stat.ts";
import type { System } from "../system/system.ts";
import type { Entry } from "../traversal/entry.ts";
import { PAUSE } from "../traversal/traversal.ts";
import { WalkError } from "../traversal/walk-error.ts";
import { type CallbackRunner, EntryFilter } from "./entry-filter.ts";
import { EntryMaker, type EntryOwner } from "./entry-maker.ts";
import { libraryHost, workingDirectory } from "./library-host.ts";
import { markClosed, markOpen, type OpenWalk, tick } from "./open-walks.ts";
import { forOption } from "./option-rules.ts";
import { Ranking } from "./ranking.ts";
import { followsAt, statByPath, toNodeStats } from "./stats.ts";
import type { WalkEntry, WalkOptions } from "./walk-api.ts";
import { queryFor } from "./walk-query.ts";

/** What only a walk in state needs. Entries outlive it, and should not keep it in memory. */
interface RunState {
  readonly search: Search;
  readonly traversal: Walk;
  readonly entryFilter: EntryFilter;
  readonly ranking: Ranking | undefined;
}

export class Walker implements OpenWalk, EntryOwner, CallbackRunner {
  readonly id = tick();
  readonly signal: AbortSignal | undefined;
  /** The errors so far, if there is no `onError`. */
  readonly errors: WalkError[] = [];
  readonly maker = new EntryMaker(this);
  lastStep = 0;
  isBusy = false;

  private readonly system: System;
  private readonly follow: WalkSettings["follow"];
  private readonly onError: WalkOptions["onError"];
  private readonly startDirectory = workingDirectory();
  private state: RunState | undefined;
  /** How many more entries the option `limit` allows. */
  private allowed: number;
  private isOpen = false;
  /** The walk has finished, or the caller has ended it. */
  private hasEnded = false;
  /** The traversal's current entry, in its public and its internal form. */
  private current: WalkEntry | undefined = undefined;
  private cursor: Entry | undefined = undefined;
  private readonly undelivered: WalkError[] = [];
  private readonly statFailures = new WeakSet<WalkError>();
  /** What a callback threw inside the traversal. */
  private thrown: { readonly value: unknown } | undefined = undefined;

  constructor(roots: readonly Bytes[], options: WalkOptions) {
    const host = libraryHost();
    const query = queryFor(roots, options, host);
    const entryFilter = new EntryFilter(options, query.settings, host.system, this);
    const search = new Search(query, host, entryFilter.callbacks);
    this.signal = options.signal;
    this.system = host.system;
    this.follow = query.settings.follow;
    this.onError = options.onError;
    this.allowed = options.limit ?? Number.POSITIVE_INFINITY;
    this.state = {
      ranking: options.sortBy && new Ranking(options.sortBy, this.allowed, search),
      entryFilter,
      search,
      traversal: forOption("where", () => search.open()),
    };
  }

  /** The next entry; or PAUSE, after a bounded amount of work; or undefined at the end. */
  step(): WalkEntry | typeof PAUSE | undefined {
    if (this.hasEnded) return undefined;
    if (this.isBusy) throw new TypeError("a walk cannot be stepped from one of its own callbacks");
    this.isBusy = true;
    let entry: WalkEntry | typeof PAUSE | undefined;
    try {
      if (this.signal?.aborted) throw this.signal.reason;
      entry = this.state && this.allowed > 0 ? this.advance(this.state) : undefined;
      if (entry) this.allowed--;
      if (this.thrown !== undefined) throw this.thrown.value;
      if (this.undelivered.length > 0) this.deliver();
      if (this.signal?.aborted) throw this.signal.reason;
      if (entry === undefined && this.errors.length > 0 && !this.hasEnded) throw this.summary();
    } catch (error) {
      entry = undefined;
      throw error;
    } finally {
      this.isBusy = false;
      if (entry === undefined || this.hasEnded) this.end();
    }
    return this.hasEnded ? undefined : entry;
  }

  end(): void {
    this.hasEnded = true;
    if (!this.isBusy) this.close();
  }

  close(): void {
    this.state?.traversal.close();
    this.state = this.current = this.cursor = undefined;
    this.isOpen = false;
    markClosed(this);
  }

  suspend(): void {
    this.state?.traversal.suspend?.();
    this.isOpen = false;
    markClosed(this);
  }

  report(error: WalkError): void {
    (this.onError === undefined ? this.errors : this.undelivered).push(error);
  }

  runCallback<Result>(call: () => Result, fallback: Result): Result {
    try {
      return this.thrown === undefined ? call() : fallback;
    } catch (value) {
      if (!this.takeStatFailure(value)) this.thrown = { value };
      return fallback;
    }
  }

  stat(entry: WalkEntry, path: Bytes): Stats | WalkError {
    try {
      return toNodeStats(
        entry === this.current && this.isOpen ? this.statHere() : this.statAt(path, entry.depth),
      );
    } catch (error) {
      return new WalkError(asSystemError(error), path, entry.depth);
    }
  }

  skip(entry: WalkEntry): boolean {
    if (entry !== this.current || entry.type !== "directory" || entry.afterContents) return false;
    (this.cursor as Entry).pruned = true;
    return true;
  }

  skipSiblings(entry: WalkEntry): boolean {
    if (entry !== this.current) return false;
    this.state?.traversal.skipSiblings?.();
    return true;
  }

  private advance({ search, entryFilter, ranking }: RunState): WalkEntry | typeof PAUSE | undefined {
    this.lastStep = tick();
    if (!this.isOpen) markOpen(this);
    this.isOpen = true;
    this.current = undefined;
    for (;;) {
      const cursor = search.next();
      if (cursor === PAUSE) return cursor;
      if (cursor === undefined) return ranking?.take();
      if (this.thrown !== undefined) return PAUSE;
      const entry = entryFilter.make(cursor);
      if (entry === undefined) continue;
      this.current = entry;
      this.cursor = cursor;
      try {
        if (entryFilter.rejectedBy(entry, cursor) === undefined) {
          if (ranking === undefined) return entry;
          ranking.add(entry, cursor);
        }
      } catch (error) {
        if (!this.takeStatFailure(error)) throw error;
      }
      // The user's filter may be slow, so pause after each entry that is not returned.
      return PAUSE;
    }
  }

  /** A file that vanishes under a callback's `stat()` is an error of the walk, and must not end it. */
  private takeStatFailure(error: unknown): boolean {
    if (!(error instanceof WalkError)) return false;
    // A comparator sees the same file many times, so report each failure once.
    if (!this.statFailures.has(error)) this.report(error);
    this.statFailures.add(error);
    return true;
  }

  private deliver(): void {
    for (const error of this.undelivered.splice(0)) this.onError?.call(undefined, error);
  }

  private summary(): AggregateError {
    const { errors } = this;
    const others = errors.length > 1 ? ` (and ${errors.length - 1} more)` : "";
    return new AggregateError(errors, `${errors[0]?.message}${others}`);
  }

  private statHere(): Stat {
    const cursor = this.cursor as Entry;
    const failure = cursor.tryStat();
    if (failure !== undefined) throw failure;
    return cursor.stat() as Stat;
  }

  private statAt(path: Bytes, depth: number): Stat {
    const { startDirectory, follow } = this;
    const hasMoved = startDirectory !== undefined && startDirectory !== workingDirectory();
    const follows = followsAt(depth, follow);
    return statByPath(this.system, hasMoved ? resolvePath(toBytes(startDirectory), path) : path, follows);
  }
}
