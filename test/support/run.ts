// Runs a program in a fixed environment and collects what it did.
import { type ChildProcess, spawn } from "node:child_process";
import { delimiter, join } from "node:path";
import { inject } from "vitest";
import { type Argument, bashSource, spawnable } from "./command-line.ts";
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
const INHERITED = /^(TSFIND_BACKEND|TMPDIR|LD_LIBRARY_PATH|[A-Z]+SAN_OPTIONS|NODE_V8_COVERAGE)$/;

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

export function start(command: Argument[], options: RunOptions): Running {
  const shown = command.map((word) => decode(encode(word))).join(" ");
  const child = spawn(...spawnable(wrap(command, options)), {
    cwd: options.cwd,
    env: environment(options),
    stdio: [options.input === undefined ? "ignore" : "pipe", "pipe", "pipe"],
    detached: true,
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
      process.kill(-child.pid, "SIGKILL");
    }, options.timeout ?? DEFAULT_TIMEOUT);
    child.on("error", reject).on("close", (status, signal) => {
      clearTimeout(timer);
      const [stdoutBytes, stderrBytes] = streams.map((chunks) => Buffer.concat(chunks));
      const [stdout, stderr] = [stdoutBytes, stderrBytes].map(decode);
      const lines = splitLines(stdout);
      resolve({ command: shown, stdout, stderr, lines, stdoutBytes, stderrBytes, status, signal });
    });
  });
  return { child, result };
}
