import { MAX_REQUESTS } from "../system/system.ts";

/** More than this gain nothing on a warm cache: the one thread that evaluates becomes the limit. */
const MOST_WARM_THREADS = 8;
const BLOCKED_THREADS = 16;
/** A thread goes on into subdirectories for this long. Where reads block, it needs longer to get anywhere. */
const WARM_MICROS = 2000;
const BLOCKED_MICROS = 6000;
const ENTRIES_IN_FLIGHT = 4096;
/** Waking a thread is costly, so instead of waiting the walk reads about this many entries itself. */
const ENTRIES_TO_HELP_WITH = 160;
/** A read that blocks adds 4 and any other takes 1 off, so they count as blocking when one in five does. */
const BLOCKING_SCORE = 16;

/** How hard to read ahead: a thread for each core while the cache answers, and more while reads block. */
export class Pace {
  private readonly warmThreads: number;
  private readonly blockedThreads: number;
  private score = 0;
  /** A running mean. It starts high, so that a tree of large directories does not open with a flood. */
  private typicalEntries = 2000;

  /** `wanted` counts the walk's own thread. `most` does not. */
  constructor(wanted: number | undefined, processors: number, most: number) {
    this.warmThreads = Math.min((wanted ?? Math.min(processors, MOST_WARM_THREADS)) - 1, most);
    this.blockedThreads = Math.min(wanted === undefined ? BLOCKED_THREADS : wanted - 1, most);
  }

  get readsBlock(): boolean {
    return this.score >= BLOCKING_SCORE;
  }

  /** I/O threads, beside the walk's own. */
  get threads(): number {
    return this.readsBlock ? this.blockedThreads : this.warmThreads;
  }

  get micros(): number {
    return this.readsBlock ? BLOCKED_MICROS : WARM_MICROS;
  }

  /** Requests to keep in flight. Fewer would let threads fall idle; more would read far out of order. */
  get width(): number {
    const affordable = Math.ceil(ENTRIES_IN_FLIGHT / (this.typicalEntries + 1));
    return Math.min(MAX_REQUESTS - 1, 48 + 3 * this.threads, Math.max(affordable, this.leastWidth));
  }

  /** With fewer in flight than this, a thread is often idle. */
  get leastWidth(): number {
    return 2 * this.threads + 10;
  }

  /** Requests for the walk to serve itself when it would wait. */
  get help(): number {
    return Math.ceil(ENTRIES_TO_HELP_WITH / (this.typicalEntries + 4));
  }

  observe(blocked: boolean, entries: number): void {
    this.typicalEntries += (entries - this.typicalEntries) >> 3;
    this.score = blocked ? Math.min(this.score + 4, 8 * BLOCKING_SCORE) : Math.max(this.score - 1, 0);
  }
}
