// The two iterators. Both only pull from a Walker; they differ in what they do at a pause.

import { PAUSE } from "../traversal/traversal.ts";
import type { WalkError } from "../traversal/walk-error.ts";
import { checkRoots } from "./checks.ts";
import { closeWhenDropped } from "./open-walks.ts";
import { checkOptions } from "./option-rules.ts";
import { nextSlice, sliceIsOver } from "./time-slices.ts";
import type { AsyncWalk, Root, SyncWalk, WalkEntry, WalkOptions } from "./walk-api.ts";
import { Walker } from "./walker.ts";

type Result = IteratorResult<WalkEntry>;

function resultOf(entry: WalkEntry | undefined): Result {
  return { value: entry, done: entry === undefined } as Result;
}

class SyncIterator implements SyncWalk {
  readonly #walker: Walker;

  constructor(walker: Walker) {
    this.#walker = walker;
    closeWhenDropped(this, walker);
  }

  get errors(): readonly WalkError[] {
    return this.#walker.errors;
  }

  [Symbol.iterator](): this {
    return this;
  }

  next(): Result {
    for (;;) {
      const entry = this.#walker.step();
      if (entry !== PAUSE) return resultOf(entry);
    }
  }

  return(): Result {
    this.#walker.end();
    return resultOf(undefined);
  }

  toArray(): WalkEntry[] {
    return [...this];
  }
}

class AsyncIterator implements AsyncWalk {
  readonly #walker: Walker;
  /** The last call that has not settled. Later calls wait for it, as a generator's do. */
  #pending: Promise<unknown> | undefined;

  constructor(walker: Walker) {
    this.#walker = walker;
    closeWhenDropped(this, walker);
  }

  get errors(): readonly WalkError[] {
    return this.#walker.errors;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<Result> {
    try {
      const entry = this.#pending === undefined ? this.#stepInSlice() : PAUSE;
      return entry === PAUSE ? this.#inOrder(() => this.#nextLater()) : Promise.resolve(resultOf(entry));
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** Does not wait for a pending `next`, which then resolves as done. */
  async return(): Promise<Result> {
    this.#walker.end();
    return resultOf(undefined);
  }

  toArray(): Promise<WalkEntry[]> {
    return this.#inOrder(async () => {
      const entries: WalkEntry[] = [];
      for (let entry = this.#stepInSlice(); entry !== undefined; entry = this.#stepInSlice()) {
        if (entry === PAUSE) await nextSlice();
        else entries.push(entry);
      }
      return entries;
    });
  }

  /** Here PAUSE means that the event loop must run first. */
  #stepInSlice(): WalkEntry | typeof PAUSE | undefined {
    while (!sliceIsOver()) {
      const entry = this.#walker.step();
      if (entry !== PAUSE) return entry;
    }
    return PAUSE;
  }

  async #nextLater(): Promise<Result> {
    for (let entry = this.#stepInSlice(); ; entry = this.#stepInSlice()) {
      if (entry !== PAUSE) return resultOf(entry);
      await nextSlice();
    }
  }

  #inOrder<Value>(call: () => Promise<Value>): Promise<Value> {
    const answer = (this.#pending?.then(call, call) ?? call()).finally(() => {
      if (this.#pending === answer) this.#pending = undefined;
    });
    this.#pending = answer;
    return answer;
  }
}

// Inherit the iterator helpers of Node 22 and later, such as `map`, `filter` and `take`.
Object.setPrototypeOf(SyncIterator.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())));

/**
 * Walks the trees under `roots`, which come first, at depth 0. Nothing is read until the first entry is
 * asked for, but a bad root or option throws a TypeError at once.
 */
export function walk(roots: Root | Iterable<Root>, options: WalkOptions = {}): AsyncWalk {
  return new AsyncIterator(new Walker(checkRoots(roots), checkOptions(options)));
}

/** The same walk as `walk`, which never lets the event loop run. */
export function walkSync(roots: Root | Iterable<Root>, options: WalkOptions = {}): SyncWalk {
  return new SyncIterator(new Walker(checkRoots(roots), checkOptions(options)));
}
