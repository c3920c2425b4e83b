// Runs jobs side by side, yet reports them as if they had run one after another. The oldest job's stdout passes
// straight through; all other output is buffered until its job is the oldest. When the buffers are full, the
// younger jobs are no longer read from and so wait on their pipes.
import type { ChildPool, Outcome, OutputStream, Processes, Words } from "../system/processes.ts";
import { succeeded } from "./command.ts";

export const MAX_HELD_BYTES = 8 * 1024 * 1024;
/** A command's stderr follows its stdout, unless there is more of it than this. */
const MAX_HELD_STDERR = 1024 * 1024;
/** Roughly what a held piece of output or a held outcome costs beside its bytes. */
const RECORD_COST = 512;
/** Failures to start a child that may clear once another child ends. */
const SHORTAGES = ["EMFILE", "ENFILE", "EAGAIN"];

export interface ParallelOptions {
  /** How many run at once. A single job at a time, with no `input`, runs on our own streams. */
  readonly jobs: number;
  /** Every command gets a copy as its stdin. Without it, their stdin is empty. */
  readonly input?: Uint8Array | undefined;
  /** For each command in the order submitted: its stdout, its stderr, then `ended`. */
  readonly output: (stream: OutputStream, data: Buffer) => void;
  readonly ended: (words: Words, outcome: Outcome) => void;
}

interface Job {
  /** The commands that have not ended. */
  readonly commands: Words[];
  running: boolean;
  readonly reports: { readonly cost: number; readonly deliver: () => void }[];
}

export class ParallelRunner {
  readonly #processes: Processes;
  readonly #options: ParallelOptions;
  #pool: ChildPool | undefined;
  #limit: number;
  #running = 0;
  #held = 0;
  /** The jobs that are not fully reported, oldest first. */
  readonly #jobs: Job[] = [];
  /** The jobs whose next command is yet to start. */
  readonly #waiting: Job[] = [];

  constructor(processes: Processes, options: ParallelOptions) {
    this.#processes = processes;
    this.#options = options;
    this.#limit = options.jobs;
  }

  /** A job's commands run in sequence until one fails. Blocks while there is no room for another job. */
  submit(commands: readonly Words[]): void {
    if (this.#options.jobs === 1 && this.#options.input === undefined) {
      this.#runInForeground(commands);
      return;
    }
    if (commands.length === 0) return;
    while (this.#running >= this.#limit || (this.#held > MAX_HELD_BYTES && this.#running > 0)) {
      this.#advance("wait");
    }
    const job: Job = { commands: [...commands], running: false, reports: [] };
    this.#jobs.push(job);
    this.#waiting.push(job);
    this.#startWaiting();
  }

  /** Never blocks. Call it during a long gap between jobs, so that output and later commands go on. */
  poll(): void {
    if (this.#running > 0) this.#advance("now");
  }

  /** Waits until every job has ended and been reported. */
  finish(): void {
    while (this.#running > 0) this.#advance("wait");
    this.#pool?.close();
    this.#pool = undefined;
  }

  #runInForeground(commands: readonly Words[]): void {
    for (const words of commands) {
      const outcome = this.#processes.run(words);
      this.#options.ended(words, outcome);
      if (!succeeded(outcome)) return;
    }
  }

  #advance(patience: "wait" | "now"): void {
    this.#pool?.advance(patience);
    this.#startWaiting();
    for (let oldest = this.#jobs[0]; oldest !== undefined; oldest = this.#jobs[0]) {
      oldest.reports.splice(0).forEach(({ cost, deliver }) => {
        this.#held -= cost;
        deliver();
      });
      if (oldest.commands.length > 0) return;
      this.#jobs.shift();
    }
  }

  #startWaiting(): void {
    while (this.#waiting.length > 0 && this.#running < this.#limit) this.#start(this.#waiting.shift() as Job);
  }

  #start(job: Job): void {
    const words = job.commands[0] as Words;
    const { input, output, ended } = this.#options;
    const stderr: Buffer[] = [];
    let stderrCost = 0;
    const report = (size: number, deliver: () => void): void => {
      const cost = size + RECORD_COST;
      this.#held += cost;
      job.reports.push({ cost, deliver });
    };
    const reportStderr = (): void => {
      for (const data of stderr.splice(0)) report(data.length, () => output("stderr", data));
      stderrCost = 0;
    };
    const hadCompany = this.#running > 0;
    job.running = true;
    this.#running++;
    this.#pool ??= this.#processes.openPool();
    this.#pool.start(words, input, {
      // If the oldest job cannot start, the others must end first, so read their output even past the limit.
      wantsOutput: () => this.#held <= MAX_HELD_BYTES || this.#jobs[0] === job || !this.#jobs[0]?.running,
      output: (stream, data) => {
        if (stream === "stdout") {
          report(data.length, () => output(stream, data));
          return;
        }
        stderr.push(data);
        stderrCost += data.length + RECORD_COST;
        if (stderrCost > MAX_HELD_STDERR) reportStderr();
      },
      ended: (outcome) => {
        job.running = false;
        this.#running--;
        if (hadCompany && outcome.kind === "failed" && SHORTAGES.includes(outcome.error.code)) {
          this.#limit = Math.max(1, Math.min(this.#limit - 1, this.#running));
          this.#waiting.push(job);
          return;
        }
        reportStderr();
        report(words.join("").length, () => ended(words, outcome));
        job.commands.splice(0, succeeded(outcome) ? 1 : job.commands.length);
        if (job.commands.length > 0) this.#waiting.unshift(job);
      },
    });
  }
}

/** Runs one command with `input` as its stdin, and waits for it. */
export function runWithInput(
  processes: Processes,
  words: Words,
  input: Uint8Array,
  output: ParallelOptions["output"],
): Outcome {
  const outcomes: Outcome[] = [];
  const runner = new ParallelRunner(processes, {
    jobs: 1,
    input,
    output,
    ended: (_, how) => outcomes.push(how),
  });
  runner.submit([words]);
  runner.finish();
  return outcomes[0] as Outcome;
}
