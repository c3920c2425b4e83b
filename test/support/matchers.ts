// Matchers for a command's Result. Each one checks the status and both streams.
import { isDeepStrictEqual } from "node:util";
import { type Result, splitLines } from "./run.ts";

interface PrintOptions {
  /** What ends each line: "\0" for -print0. */
  terminator?: string;
  /** The default is 0. */
  status?: number;
  /** What stderr matches or contains. By default it is empty. */
  stderr?: RegExp | string;
}

declare module "vitest" {
  interface Matchers {
    /** Exactly these lines, in any order. */
    toPrint(lines: string[], options?: PrintOptions): void;
    toPrintInOrder(lines: string[], options?: PrintOptions): void;
    /** Status 1 unless given, this on stderr, and no stack trace. `lines` checks stdout too. */
    toFail(message: RegExp | string, options?: { status?: number; lines?: string[] }): void;
  }
}

const STACK_TRACE = /^\s+at .*:\d+:\d+\)?$/m;

function judge(result: Result, wanted: PrintOptions, stdout?: { actual: string[]; expected: string[] }) {
  const { stderr = /^$/, status = 0 } = wanted;
  const found = typeof stderr === "string" ? result.stderr.includes(stderr) : stderr.test(result.stderr);
  const stderrFits = found && !STACK_TRACE.test(result.stderr);
  const actual = { status: result.signal ?? result.status, stdout: stdout?.actual, stderr: result.stderr };
  const expected = { status, stdout: stdout?.expected, stderr: stderrFits ? result.stderr : stderr };
  const pass = isDeepStrictEqual(actual, expected);
  return { pass, actual, expected, message: () => `unexpected result from: ${result.command}` };
}

function judgeLines(
  result: Result,
  lines: string[],
  wanted: PrintOptions,
  order: (all: string[]) => string[],
) {
  const { terminator = "\n" } = wanted;
  const actual = order(splitLines(result.stdout, terminator));
  if (result.stdout !== "" && !result.stdout.endsWith(terminator)) actual.push("(no final terminator)");
  // An expected name may itself hold the terminator.
  const expected = order(lines.flatMap((line) => line.split(terminator)));
  return judge(result, wanted, { actual, expected });
}

const sorted = (lines: string[]) => lines.sort();

export const matchers = {
  toPrint: (result: Result, lines: string[], options: PrintOptions = {}) =>
    judgeLines(result, lines, options, sorted),

  toPrintInOrder: (result: Result, lines: string[], options: PrintOptions = {}) =>
    judgeLines(result, lines, options, (all) => all),

  toFail(result: Result, stderr: RegExp | string, options: { status?: number; lines?: string[] } = {}) {
    const wanted = { stderr, status: options.status ?? 1 };
    return options.lines ? judgeLines(result, options.lines, wanted, sorted) : judge(result, wanted);
  },
};
