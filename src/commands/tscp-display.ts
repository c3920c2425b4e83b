// What the user sees of a copy: the list on standard output; errors, the bar and the summary on standard error.
import type { CopyCounts, CopyProgress } from "../copy/counts.ts";
import { progressLine, summaryLine } from "../copy/progress-text.ts";
import type { CopyObserver } from "../copy/request.ts";
import { WriteError } from "../output/writer.ts";
import type { Host } from "../primaries/host.ts";
import type { CommandSettings } from "../syntax/tscp/options.ts";
import type { Bytes } from "../system/bytes.ts";
import { quote } from "../system/quote.ts";

const ERASE_LINE = "\r\x1b[K";
const DEFAULT_COLUMNS = 80;
const TURN_MILLIS = 10;

export class Display {
  errors = 0;
  readonly #host: Host;
  readonly #settings: CommandSettings;
  readonly #started = Date.now();
  #showsBar = false;

  constructor(host: Host, settings: CommandSettings) {
    this.#host = host;
    this.#settings = settings;
  }

  observer(signal: AbortSignal): CopyObserver {
    const { stderr, environment } = this.#host;
    const { quiet, verbose, dryRun, progress } = this.#settings;
    const lists = !quiet && (verbose || dryRun);
    const hasBar = progress && !quiet && !dryRun && stderr.isTerminal && environment.TERM !== "dumb";
    let turnStart = Date.now();
    return {
      signal,
      onError: ({ message }) => {
        this.errors++;
        this.eraseBar();
        this.#host.warn(message);
      },
      onWarning: (_path, message) => {
        if (quiet) return;
        this.eraseBar();
        this.#host.warn(`warning: ${message}`);
      },
      onWritten: lists
        ? (source, destination, replaced) => this.#list(source, destination, replaced)
        : undefined,
      onProgress: hasBar ? (now) => this.#drawBar(now) : undefined,
      // Signals are heard only between time slices.
      timeSlices: {
        isOver: () => Math.abs(Date.now() - turnStart) >= TURN_MILLIS,
        next: async () => {
          this.#host.stdout.flush();
          await new Promise(setImmediate);
          turnStart = Date.now();
        },
      },
    };
  }

  eraseBar(): void {
    if (this.#showsBar) this.#show(ERASE_LINE);
    this.#showsBar = false;
  }

  summarize(counts: CopyCounts): void {
    const { quiet, dryRun } = this.#settings;
    // In cp, -d is not a dry run, so a user of cp would believe that the copy was made.
    if (dryRun && !quiet) this.#host.warn("this was a dry run: nothing was written");
    const didNothing = this.errors > 0 && counts.files + counts.folders + counts.skipped === 0;
    if (quiet || didNothing || !this.#host.stderr.isTerminal) return;
    this.#show(`${summaryLine(counts, this.errors, this.#seconds, dryRun)}\n`);
  }

  get #seconds(): number {
    return Math.max(0, Date.now() - this.#started) / 1000;
  }

  #list(source: Bytes, destination: Bytes, replaced: boolean): void {
    this.eraseBar();
    this.#host.stdout.writeText(`${quote(source)} -> ${quote(destination)}${replaced ? " (replace)" : ""}\n`);
  }

  #drawBar(progress: CopyProgress): void {
    this.#host.stdout.flush();
    this.#show(`\r${progressLine(progress, this.#seconds, process.stderr.columns || DEFAULT_COLUMNS)}\x1b[K`);
    this.#showsBar = true;
  }

  /** A terminal that has gone away is no reason to stop copying. */
  #show(text: string): void {
    try {
      this.#host.stderr.writeText(text);
      this.#host.stderr.flush();
    } catch (error) {
      if (!(error instanceof WriteError)) throw error;
    }
  }
}
