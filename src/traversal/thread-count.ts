/** More than this gain little on a warm cache. */
const MOST_WARM_THREADS = 8;
const BLOCKED_THREADS = 16;
/** A task that blocks adds 4 and any other takes 1 off, so reads count as blocking when one in five does. */
const BLOCKING_SCORE = 16;

/** How many threads a scan gets: one for each core while the cache answers, and more while reads block. */
export class ThreadCount {
  private readonly warm: number;
  private readonly blocked: number;
  private score = 0;

  /** `wanted` counts the walk's own thread. `most` does not. */
  constructor(wanted: number | undefined, processors: number, most: number) {
    this.warm = Math.min((wanted ?? Math.min(processors, MOST_WARM_THREADS)) - 1, most);
    this.blocked = Math.min(wanted === undefined ? BLOCKED_THREADS : wanted - 1, most);
  }

  get readsBlock(): boolean {
    return this.score >= BLOCKING_SCORE;
  }

  /** Beside the walk's own. */
  get threads(): number {
    return this.readsBlock ? this.blocked : this.warm;
  }

  observe(tasks: number, blockedTasks: number): void {
    const change = 4 * blockedTasks - (tasks - blockedTasks);
    this.score = Math.max(0, Math.min(this.score + change, 8 * BLOCKING_SCORE));
  }
}
