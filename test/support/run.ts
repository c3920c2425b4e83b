// Runs a program in a fixed environment and collects what it did.

import { type ChildProcess, spawn } from "node:child_process";
import { delimiter, join } from "node:path";
import { inject } from "vitest";
import { commands, root } from "../../scripts/package.mjs";
import { type Argument, bashSource, spawnable } from "./command-line.ts";
import { isUnixProgram, onWindows, skipUnlessRunnable, underWine } from "./other-systems.ts";
import { runOutsideWine } from "./outside-wine.ts";
import { decode, encode } from "./raw-text.ts";
import { isRoot, ORDINARY_USER } from "./stage.ts";

export type { Argument };

export interface RunOptions {
  /** Added to the fixed environment; `undefined` removes a variable. */
  env?: Record<string, string | undefined>;
  /** Standard input. Without it, that is /dev/null. */
  input?: string | Buffer;
  /** The working folder, from the tree's root. */
  cwd?: string;
  /** Runs as an ordinary user when the suite is root. */
  asUser?: boolean;
  /** Runs on a pseudo-terminal, where both streams arrive as stdout. Needs "script". */
  terminal?: boolean;
  /** Shell commands to run first, in a mount namespace private to this run. Needs "mounts". */
  mounts?: string;
  /** Milliseconds after which the run is killed and the test fails. */
  timeout?: number;
}

export interface Result {
  command: string;
  stdout: string;
  stderr: string;
  /** stdout, split at newlines. */
  lines: string[];
  stdoutBytes: Buffer;
  stderrBytes: Buffer;
  status: number | null;
  signal: NodeJS.Signals | null;
}

/** The child leads its own process group, so `process.kill(-child.pid, "SIGINT")` is Ctrl-C. */
export interface Running {
  child: ChildProcess;
  result: Promise<Result>;
}

const DEFAULT_TIMEOUT = 90_000;

// A list of what passes, because NO_COLOR or LS_COLORS would change answers, and
// NODE_EXTRA_CA_CERTS triples Node's start-up.
const INHERITED =
  /^(TSFIND_BACKEND|TMPDIR|LD_LIBRARY_PATH|[A-Z]+SAN_OPTIONS|NODE_V8_COVERAGE|SystemRoot|TEMP)$/;

function environment(options: RunOptions): NodeJS.ProcessEnv {
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => INHERITED.test(name))),
    PATH: [join(inject("stage"), "bin"), process.env.PATH].join(delimiter),
    LC_ALL: "C.UTF-8",
    TZ: "UTC",
    ...(options.terminal && { TERM: "xterm", SHELL: "/bin/bash" }),
    ...options.env,
  };
}

function wrap(command: Argument[], { terminal, asUser, mounts }: RunOptions): Argument[] {
  let wrapped = command;
  if (terminal) {
    wrapped = ["script", "-qeE", "never", "-c", `stty -onlcr; exec ${bashSource(wrapped)}`, "/dev/null"];
  }
  if (asUser && isRoot) {
    const { uid, gid } = ORDINARY_USER;
    wrapped = ["setpriv", `--reuid=${uid}`, `--regid=${gid}`, "--clear-groups", ...wrapped];
  }
  if (mounts !== undefined) {
    wrapped = ["unshare", "--mount", "sh", "-ec", `${mounts}\nexec "$@"`, "sh", ...wrapped];
  }
  return wrapped;
}

export function splitLines(text: string, terminator = "\n"): string[] {
  const lines = text.split(terminator);
  if (lines.at(-1) === "") lines.pop();
  return lines;
}

export type Ending = Pick<Result, "stdoutBytes" | "stderrBytes" | "status" | "signal">;

function resultOf(command: string, ending: Ending): Result {
  const [stdout, stderr] = [ending.stdoutBytes, ending.stderrBytes].map(decode);
  return { command, stdout, stderr, lines: splitLines(stdout), ...ending };
}

/** npm's shims are left out: they would only start the same script. */
function spawnableOnWindows([program, ...args]: Argument[]): [string, string[]] {
  const script = commands.includes(String(program)) ? [join(root, "bin", `${program}.js`)] : [];
  return [
    script.length > 0 || program === "node" ? process.execPath : String(program),
    [...script, ...args.map(String)],
  ];
}

export function start(command: Argument[], options: RunOptions): Running {
  const shown = command.map((word) => decode(encode(word))).join(" ");
  skipUnlessRunnable(command, options);
  const env = environment(options);
  if (underWine && isUnixProgram(command[0]))
    return {
      child: undefined,
      result: runOutsideWine(command, options, env).then((ended) => resultOf(shown, ended)),
    };
  const child = spawn(...(onWindows ? spawnableOnWindows(command) : spawnable(wrap(command, options))), {
    cwd: options.cwd,
    env,
    stdio: [options.input === undefined ? "ignore" : "pipe", "pipe", "pipe"],
    detached: !onWindows,
  });
  // A child is free to end without reading its input.
  child.stdin?.on("error", () => {}).end(encode(options.input));
  const streams = [child.stdout, child.stderr].map((stream) => {
    const chunks: Buffer[] = [];
    stream?.on("data", (chunk) => chunks.push(chunk));
    return chunks;
  });

  const result = new Promise<Result>((resolve, reject) => {
    const timer = setTimeout(() => {
      reject(new Error(`timed out: ${shown}`));
      process.kill(onWindows ? child.pid : -child.pid, "SIGKILL");
    }, options.timeout ?? DEFAULT_TIMEOUT);
    child.on("error", reject).on("close", (status, signal) => {
      clearTimeout(timer);
      const [stdoutBytes, stderrBytes] = streams.map((chunks) => Buffer.concat(chunks));
      resolve(resultOf(shown, { stdoutBytes, stderrBytes, status, signal }));
    });
  });
  return { child, result };
}
