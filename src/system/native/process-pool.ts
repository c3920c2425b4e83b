// Children side by side on one thread: poll(2) on their pipes, and on a pidfd once those have ended.
import { closeSync, readSync, writeSync } from "node:fs";
import { asSystemError } from "../errors.ts";
import { withSystemErrors } from "../portable/process-errors.ts";
import type { ChildListener, ChildPool, Outcome, OutputStream, Words } from "../processes.ts";
import { checked } from "./addon.ts";
import { AT_FDCWD, outcomeOf, type ProcessAddon, type StartChild } from "./process-start.ts";

const POLLIN = 1;
const POLLOUT = 4;
const EAGAIN = -11;
const PIPE_CAPACITY = 64 * 1024;
/** How often to ask after a child where the kernel gives no pidfd. */
const RECHECK_MILLISECONDS = 2;

interface Child {
  readonly listener: ChildListener;
  id: number;
  /** Every descriptor that we hold for it. */
  readonly held: Set<number>;
  readonly outputs: Map<number, OutputStream>;
  input?: { readonly descriptor: number; rest: Uint8Array } | undefined;
  /** The pidfd, or an errno. */
  watch?: number;
  outcome?: Outcome;
}

interface Interest {
  readonly descriptor: number;
  readonly events: number;
  readonly ready: (happened: number) => void;
}

function release(child: Child, descriptor: number): void {
  if (child.held.delete(descriptor)) closeSync(descriptor);
}

function releaseAll(child: Child): void {
  for (const descriptor of child.held) release(child, descriptor);
}

export class NativePool implements ChildPool {
  readonly #addon: ProcessAddon;
  readonly #startChild: StartChild;
  readonly #children = new Set<Child>();
  readonly #chunk = Buffer.allocUnsafe(PIPE_CAPACITY);
  readonly #ends = Buffer.alloc(8);
  readonly #endNumbers = new Int32Array(this.#ends.buffer);

  constructor(addon: ProcessAddon, startChild: StartChild) {
    this.#addon = addon;
    this.#startChild = startChild;
  }

  start(words: Words, input: Uint8Array | undefined, listener: ChildListener): void {
    const child: Child = { listener, id: 0, held: new Set(), outputs: new Map() };
    this.#children.add(child);
    try {
      const stdin = input === undefined ? -1 : this.#openInput(child, input);
      const stdout = this.#openOutput(child, "stdout");
      const stderr = this.#openOutput(child, "stderr");
      child.id = this.#startChild(words, AT_FDCWD, [stdin, stdout, stderr]);
      release(child, stdout);
      release(child, stderr);
    } catch (error) {
      releaseAll(child);
      child.outcome = { kind: "failed", error: asSystemError(error) };
    }
  }

  advance(patience: "wait" | "now"): void {
    const interests: Interest[] = [];
    let timeout = patience === "wait" ? -1 : 0;
    for (const child of this.#children) {
      if (child.outcome !== undefined) timeout = 0;
      else this.#addInterests(child, interests);
      if (timeout < 0 && child.watch !== undefined && child.watch < 0) timeout = RECHECK_MILLISECONDS;
    }
    this.#poll(interests, timeout);
    for (const child of [...this.#children]) {
      if (child.outcome === undefined && child.outputs.size === 0) this.#reap(child);
      if (child.outcome === undefined) continue;
      releaseAll(child);
      this.#children.delete(child);
      child.listener.ended(child.outcome);
    }
  }

  close(): void {
    for (const child of this.#children) releaseAll(child);
    this.#children.clear();
  }

  #openPipe(child: Child, ours: 0 | 1): [read: number, write: number] {
    checked(this.#addon, this.#addon.openPipe(this.#ends, ours), "pipe");
    const [read, write] = this.#endNumbers as unknown as [number, number];
    child.held.add(read).add(write);
    return [read, write];
  }

  /** We hold the reading end too, so a child that reads nothing cannot bring SIGPIPE on us. */
  #openInput(child: Child, input: Uint8Array): number {
    const [read, write] = this.#openPipe(child, 1);
    child.input = { descriptor: write, rest: input };
    return read;
  }

  #openOutput(child: Child, stream: OutputStream): number {
    const [read, write] = this.#openPipe(child, 0);
    child.outputs.set(read, stream);
    return write;
  }

  #addInterests(child: Child, interests: Interest[]): void {
    const { input, watch } = child;
    if (input !== undefined) {
      const ready = (): void => {
        const { descriptor, rest } = input;
        input.rest = rest.subarray(withSystemErrors("write", () => writeSync(descriptor, rest)));
        if (input.rest.length > 0) return;
        release(child, descriptor);
        child.input = undefined;
      };
      interests.push({ descriptor: input.descriptor, events: POLLOUT, ready });
    }
    if (watch !== undefined && watch >= 0) interests.push({ descriptor: watch, events: POLLIN, ready() {} });
    if (!child.listener.wantsOutput()) return;
    for (const [descriptor, stream] of child.outputs) {
      const ready = (happened: number): void => {
        const data = happened & POLLIN ? this.#read(descriptor) : undefined;
        if (data?.length) child.listener.output(stream, data);
        else if (child.outputs.delete(descriptor)) release(child, descriptor);
      };
      interests.push({ descriptor, events: POLLIN, ready });
    }
  }

  #poll(interests: readonly Interest[], timeout: number): void {
    // struct pollfd { int fd; short events; short revents; }
    const watched = new Uint8Array(8 * interests.length);
    const ints = new Int32Array(watched.buffer);
    const shorts = new Int16Array(watched.buffer);
    interests.forEach(({ descriptor, events }, index) => {
      ints[2 * index] = descriptor;
      shorts[4 * index + 2] = events;
    });
    checked(this.#addon, this.#addon.pollDescriptors(watched, timeout), "poll");
    interests.forEach(({ ready }, index) => {
      const happened = shorts[4 * index + 3];
      if (happened) ready(happened);
    });
  }

  #read(descriptor: number): Buffer {
    const length = withSystemErrors("read", () => readSync(descriptor, this.#chunk, 0, PIPE_CAPACITY, null));
    return Buffer.from(this.#chunk.subarray(0, length));
  }

  #reap(child: Child): void {
    const waited = this.#addon.waitForProcess(child.id, false);
    if (waited !== EAGAIN) child.outcome = outcomeOf(this.#addon, waited);
    else if (child.watch === undefined) {
      child.watch = this.#addon.watchProcess(child.id);
      if (child.watch >= 0) child.held.add(child.watch);
    }
  }
}
