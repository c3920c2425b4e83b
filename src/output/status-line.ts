// A line of progress on a terminal. It is drawn where the cursor stands and the cursor is put back, so
// taking it away disturbs nothing, and an interrupt leaves the terminal in its usual modes.

import { type Bytes, sliceBytes } from "../system/bytes.ts";
import { escapeControls } from "../system/quote.ts";
import type { Entry } from "../traversal/entry.ts";
import { Writer } from "./writer.ts";

const REDRAW_MILLIS = 100;
/** The shorter delay before redrawing, after other output has erased the line. */
const RETURN_MILLIS = 10;
/** Wider than any terminal. */
const LONGEST_SHOWN = 1000;

const SAVE_CURSOR = "\x1b7";
const RESTORE_CURSOR = "\x1b8";
const ERASE_TO_END = "\x1b[K";
const WRAP_OFF = "\x1b[?7l";
const WRAP_ON = "\x1b[?7h";

export class StatusLine {
  private readonly terminal: Writer;
  private count = 0;
  private drawnAt = Number.NEGATIVE_INFINITY;
  private isShown = false;

  /** The line is drawn on `stderr`, and erased whenever either stream is flushed. */
  constructor(stdout: Writer, stderr: Writer) {
    this.terminal = new Writer(stderr.descriptor, "standard error", true);
    stdout.beforeFlush = stderr.beforeFlush = () => this.erase();
  }

  visit(entry: Entry): void {
    this.count++;
    const now = Date.now();
    if (Math.abs(now - this.drawnAt) < (this.isShown ? REDRAW_MILLIS : RETURN_MILLIS)) return;
    this.drawnAt = now;
    const directory = entry.depth === 0 ? entry.path : entry.directory.path;
    const text = `${this.count} seen, in ${escapeControls(sliceBytes(directory, 0, LONGEST_SHOWN))}`;
    this.send(ERASE_TO_END + SAVE_CURSOR + WRAP_OFF + text + WRAP_ON + RESTORE_CURSOR);
    this.isShown = true;
  }

  private erase(): void {
    if (this.isShown) this.send(ERASE_TO_END);
    this.isShown = false;
  }

  private send(text: string): void {
    this.terminal.write(text as Bytes);
    this.terminal.flush();
  }
}
