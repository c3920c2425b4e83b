// The thread behind the portable pool. It has an event loop, which the main thread never returns to.

import type { ChildProcess, SpawnOptions } from "node:child_process";
import type { OutputStream } from "../processes.ts";
import type { WorkerLink } from "./worker.ts";

/** What a child gets as its descriptors from 3 up. */
export type Passed = readonly (number | "ignore")[];

export interface Launch {
  readonly program: string;
  readonly args: string[];
  readonly passed: Passed;
  readonly options: Pick<SpawnOptions, "detached" | "env" | "windowsVerbatimArguments">;
}

export type Request =
  | ({ kind: "start"; id: number; input: Uint8Array | undefined } & Launch)
  | { kind: "resume"; id: number; stream: OutputStream };

export type News =
  | { kind: "ready" }
  | { kind: "crashed"; message: string }
  /** That stream is not read again until a "resume". */
  | { kind: "output"; id: number; stream: OutputStream; data: Uint8Array }
  | { kind: "failed"; id: number; errno: number }
  | { kind: "ended"; id: number; status: number | null; signal: NodeJS.Signals | null };

/** Runs from its own source text, so that a bundle stays one file: it must name nothing outside itself. */
export function serveChildren(load: NodeJS.Require, thread: NodeJS.EventEmitter): void {
  const { spawn } = load("node:child_process") as typeof import("node:child_process");
  const { closeSync, openSync } = load("node:fs") as typeof import("node:fs");
  const { devNull } = load("node:os") as typeof import("node:os");
  const { port, posted } = load("node:worker_threads").workerData as WorkerLink;
  const paused = new Map<string, () => void>();

  function post(news: News): void {
    port.postMessage(news);
    Atomics.add(posted, 0, 1);
    Atomics.notify(posted, 0);
  }

  async function relay(id: number, child: ChildProcess, stream: OutputStream): Promise<void> {
    for await (const data of child[stream] ?? []) {
      post({ kind: "output", id, stream, data });
      await new Promise<void>((resume) => paused.set(stream + id, resume));
      paused.delete(stream + id);
    }
  }

  /** Node never closes the pipes of a start that fails halfway for want of descriptors, so we try first. */
  function checkSpareDescriptors(count: number): void {
    const opened: number[] = [];
    try {
      while (opened.length < count) opened.push(openSync(devNull, "r"));
    } finally {
      for (const descriptor of opened) closeSync(descriptor);
    }
  }

  async function run({
    id,
    program,
    args,
    passed,
    options,
    input,
  }: Request & { kind: "start" }): Promise<News> {
    // Two for each stream, and two for the pipe that reports a failed exec.
    checkSpareDescriptors(input ? 8 : 6);
    const child = spawn(program, args, {
      ...options,
      stdio: [input ? "pipe" : "ignore", "pipe", "pipe", ...passed],
    });
    const exited = new Promise<News>((resolve, reject) => {
      child.on("error", reject);
      child.on("exit", (status, signal) => resolve({ kind: "ended", id, status, signal }));
    });
    // A child need not read all of its input.
    child.stdin?.on("error", () => {}).end(input);
    const [news] = await Promise.all([exited, relay(id, child, "stdout"), relay(id, child, "stderr")]);
    return news;
  }

  thread.on("uncaughtException", (error) => post({ kind: "crashed", message: String(error) }));
  port.on("message", (request: Request) => {
    if (request.kind === "resume") paused.get(request.stream + request.id)?.();
    else {
      run(request).then(post, (error: NodeJS.ErrnoException) => {
        if (error.errno === undefined) throw error;
        post({ kind: "failed", id: request.id, errno: error.errno });
      });
    }
  });
  post({ kind: "ready" });
}
