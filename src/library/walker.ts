// One walk of the library's: it pulls from the search, hands errors over, and sees that everything is closed.
// The caller's code may throw or abort at any time, so neither is let through while the traversal works.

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
import { type Runner, Selection } from "./entry-filter.ts";
import { EntryMaker, type Origin } from "./entry-maker.ts";
import { libraryHost, workingDirectory } from "./library-host.ts";
import { type Holder, retire, tick, wake } from "./open-walks.ts";
import { forOption } from "./option-rules.ts";
import { Ranking } from "./ranking.ts";
import { followsAt, statByPath, toNodeStats } from "./stats.ts";
import type { WalkEntry, WalkOptions } from "./walk-api.ts";
import { queryFor } from "./walk-query.ts";

/** What only a walk in progress needs. Entries outlive it, and should not keep it in memory. */
interface Progress {
  readonly search: Search;
  readonly traversal: Walk;
  readonly selection: Selection;
  readonly ranking: Ranking | undefined;
}

export class Walker implements Holder, Origin, Runner {
  readonly id = tick();
  readonly signal: AbortSignal | undefined;
  /** Those that no `onError` has taken. */
  readonly errors: WalkError[] = [];
  readonly maker = new EntryMaker(this);
  lastStep = 0;
  isBusy = false;

  private readonly system: System;
  private readonly follow: WalkSettings["follow"];
  private readonly onError: WalkOptions["onError"];
  private readonly startDirectory = workingDirectory();
  private progress: Progress | undefined;
  /** How many more entries the option `limit` allows. */
  private allowed: number;
  private isAwake = false;
  /** The caller has been told that the walk is over, or has said so. */
  private hasEnded = false;
  /** The entry that the traversal stands on, in both its forms. */
  private current: WalkEntry | undefined = undefined;
  private cursor: Entry | undefined = undefined;
  private readonly undelivered: WalkError[] = [];
  private readonly statFailures = new WeakSet<WalkError>();
  /** What a callback threw inside the traversal. */
  private thrown: { readonly value: unknown } | undefined = undefined;

  constructor(roots: readonly Bytes[], options: WalkOptions) {
    const host = libraryHost();
    const query = queryFor(roots, options, host);
    const selection = new Selection(options, query.settings, host.system, this);
    const search = new Search(query, host, selection.callbacks);
    this.signal = options.signal;
    this.system = host.system;
    this.follow = query.settings.follow;
    this.onError = options.onError;
    this.allowed = options.limit ?? Number.POSITIVE_INFINITY;
    this.progress = {
      ranking: options.sortBy && new Ranking(options.sortBy, this.allowed),
      selection,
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
      entry = this.progress && this.allowed > 0 ? this.advance(this.progress) : undefined;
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
    this.progress?.traversal.close();
    this.progress = this.current = this.cursor = undefined;
    this.isAwake = false;
    retire(this);
  }

  rest(): void {
    this.progress?.traversal.rest?.();
    this.isAwake = false;
    retire(this);
  }

  report(error: WalkError): void {
    (this.onError === undefined ? this.errors : this.undelivered).push(error);
  }

  shielded<Result>(call: () => Result, fallback: Result): Result {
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
        entry === this.current && this.isAwake ? this.statHere() : this.statAt(path, entry.depth),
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
    this.progress?.traversal.skipSiblings?.();
    return true;
  }

  private advance({ search, selection, ranking }: Progress): WalkEntry | typeof PAUSE | undefined {
    this.lastStep = tick();
    if (!this.isAwake) wake(this);
    this.isAwake = true;
    this.current = undefined;
    for (;;) {
      const cursor = search.next();
      if (cursor === PAUSE) return cursor;
      if (cursor === undefined) return ranking?.take();
      if (this.thrown !== undefined) return PAUSE;
      const entry = selection.make(cursor);
      if (entry === undefined) continue;
      this.current = entry;
      this.cursor = cursor;
      try {
        if (selection.objection(entry, cursor) === undefined) {
          if (ranking === undefined) return entry;
          ranking.add(entry, cursor);
        }
      } catch (error) {
        if (!this.takeStatFailure(error)) throw error;
      }
      // The caller's filter may be slow.
      return PAUSE;
    }
  }

  /** A file that vanishes under a callback's `stat()` is an error of the walk, and must not end it. */
  private takeStatFailure(error: unknown): boolean {
    if (!(error instanceof WalkError)) return false;
    // A comparator meets the same file many times.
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
