import type { Bytes } from "../system/bytes.ts";
import { SystemError } from "../system/errors.ts";
import { type Outcome, type Words, wordCost } from "../system/processes.ts";

/** Leaves room for a wrapper, such as `env` or a script, that adds arguments and passes them on. */
const SPARE_SHARE = 1 / 8;
const LEAST_SPARE = 2048;

export interface BatchOptions {
  /** The words that go before and after the items. */
  readonly before: Words;
  readonly after?: Words;
  /** From `Processes.argumentRoom`. */
  readonly room: number;
  /** The most items for one command. */
  readonly maximum?: number | undefined;
  readonly run: (words: Words) => Outcome;
  /** Called for each command, except one that was too long and is retried in parts. */
  readonly ended: (words: Words, outcome: Outcome) => void;
}

function blocked(): Outcome {
  const error = new SystemError("ECANCELED", "exec", "not run, since the command before it did not finish");
  return { kind: "failed", error };
}

function costOf(words: Words): number {
  return words.reduce((sum, word) => sum + wordCost(word.length), 0);
}

/** Gathers items and runs a command on as many at a time as fit, in order. */
export class Batch {
  readonly #options: BatchOptions;
  #room: number;
  #items: Bytes[] = [];
  #used = 0;
  readonly #earlier = new Set<Batch>();
  /** One of its commands could not start, or was killed. */
  #isUnfinished = false;

  constructor(options: BatchOptions) {
    const { room, before, after = [] } = options;
    this.#options = options;
    this.#room = room - Math.max(LEAST_SPARE, room * SPARE_SHARE) - costOf(before) - costOf(after);
  }

  add(item: Bytes): void {
    const cost = wordCost(item.length);
    if (this.#used + cost > this.#room) this.flush();
    this.#items.push(item);
    this.#used += cost;
    if (this.#items.length === this.#options.maximum) this.flush();
  }

  /** Has `other` flushed before each run of this batch, which is given up once a command of `other` does not finish. */
  runAfter(other: Batch): void {
    this.#earlier.add(other);
  }

  /** Runs the command on the pending items, if there are any. */
  flush(): void {
    const items = this.#items;
    if (items.length === 0) return;
    this.#items = [];
    this.#used = 0;
    for (const other of this.#earlier) other.flush();
    this.#run(items);
  }

  /** Returns whether every item fitted into some command. */
  #run(items: Words): boolean {
    const { before, after = [], run, ended } = this.#options;
    const words = before.concat(items, after);
    const isBlocked = [...this.#earlier].some((other) => other.#isUnfinished);
    const outcome = isBlocked ? blocked() : run(words);
    const tooLong = outcome.kind === "failed" && outcome.error.code === "E2BIG";
    if (!tooLong || items.length === 1) {
      this.#isUnfinished ||= outcome.kind !== "exited";
      ended(words, outcome);
      return !tooLong;
    }
    const half = items.length >> 1;
    const fitted = [items.slice(0, half), items.slice(half)].map((part) => this.#run(part)).every(Boolean);
    // One item that is too long by itself says nothing about the limit on the whole.
    if (fitted) this.#room = Math.min(this.#room, costOf(items) / 2);
    return fitted;
  }
}
