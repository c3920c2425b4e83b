// Children side by side on one thread: poll(2) on their pipes, and on a pidfd once those have ended.

import { writeSync } from "node:fs";
import { closeQuietly, readSome } from "../descriptor-io.ts";
import { asSystemError } from "../errors.ts";
import { withSystemErrors } from "../node-errors.ts";
import type { ChildListener, ChildPool, Outcome, OutputStream, Words } from "../processes.ts";
import { checked } from "./addon.ts";
import { AT_FDCWD, outcomeOf, type ProcessAddon, type StartChild } from "./process-start.ts";

const POLLIN = 1;
const POLLOUT = 4;
const PIPE_CAPACITY = 64 * 1024;
/** How often to poll a child's status where the kernel gives no pidfd. */
const RECHECK_MILLISECONDS = 2;

/** Our descriptors for one child: the pipe that we write, the two that we read, and its pidfd. */
type Role = "stdin" | OutputStream | "exit";

interface Channel {
  readonly child: Child;
  readonly role: Role;
  readonly descriptor: number;
}

interface Child {
  readonly listener: ChildListener;
  id: number;
  unwritten: Uint8Array | undefined;
  /** We hold the reading end of its stdin too, so that a child that reads nothing cannot raise SIGPIPE. */
  stdin: number;
  openOutputs: number;
  exitWatch: "none" | "pidfd" | "timer";
  outcome: Outcome | undefined;
}

export class NativePool implements ChildPool {
  readonly #addon: ProcessAddon;
  readonly #startChild: StartChild;
  #children: Child[] = [];
  readonly #channels: Channel[] = [];
  readonly #chunk = Buffer.allocUnsafe(PIPE_CAPACITY);
  readonly #ends = new Int32Array(2);
  readonly #endBytes = new Uint8Array(this.#ends.buffer);

  constructor(addon: ProcessAddon, startChild: StartChild) {
    this.#addon = addon;
    this.#startChild = startChild;
  }

  start(words: Words, input: Uint8Array | undefined, listener: ChildListener): void {
    const child: Child = {
      listener,
      id: 0,
      unwritten: input,
      stdin: -1,
      openOutputs: 2,
      exitWatch: "none",
      outcome: undefined,
    };
    this.#children.push(child);
    let stdout = -1;
    let stderr = -1;
    try {
      if (input !== undefined) child.stdin = this.#openPipe(child, "stdin");
      stdout = this.#openPipe(child, "stdout");
      stderr = this.#openPipe(child, "stderr");
      child.id = this.#startChild(words, AT_FDCWD, [child.stdin, stdout, stderr]);
    } catch (error) {
      this.#end(child, { kind: "failed", error: asSystemError(error) });
    }
    if (stdout >= 0) closeQuietly(stdout);
    if (stderr >= 0) closeQuietly(stderr);
  }

  advance(patience: "wait" | "now"): void {
    const children = this.#children;
    const hasNews = patience === "now" || children.some((child) => child.outcome !== undefined);
    const timeout = hasNews ? 0 : children.some((c) => c.exitWatch === "timer") ? RECHECK_MILLISECONDS : -1;
    this.#poll(timeout);
    children.forEach(this.#reap, this);
    this.#children = children.filter((child) => child.outcome === undefined);
    children.forEach(({ listener, outcome }) => {
      if (outcome !== undefined) listener.ended(outcome);
    });
  }

  close(): void {
    for (const child of this.#children.splice(0)) this.#release(child);
  }

  /** Keeps our end, and gives the child's. */
  #openPipe(child: Child, role: Role): number {
    const ours = role === "stdin" ? 1 : 0;
    checked(this.#addon, this.#addon.openPipe(this.#endBytes, ours), "pipe");
    this.#channels.push({ child, role, descriptor: this.#ends[ours] as number });
    return this.#ends[1 - ours] as number;
  }

  #poll(timeout: number): void {
    const channels = this.#channels.filter(
      ({ child, role }) => role === "stdin" || role === "exit" || child.listener.wantsOutput(),
    );
    // struct pollfd { int fd; short events; short revents; }
    const watched = new ArrayBuffer(8 * channels.length);
    const ints = new Int32Array(watched);
    const shorts = new Int16Array(watched);
    channels.forEach(({ role, descriptor }, index) => {
      ints[2 * index] = descriptor;
      shorts[4 * index + 2] = role === "stdin" ? POLLOUT : POLLIN;
    });
    checked(this.#addon, this.#addon.pollDescriptors(new Uint8Array(watched), timeout), "poll");
    channels.forEach((channel, index) => {
      const happened = shorts[4 * index + 3];
      if (!happened || channel.role === "exit") return;
      if (channel.role === "stdin") this.#write(channel);
      else this.#read(channel, channel.role, happened);
    });
  }

  #write(channel: Channel): void {
    const { child, descriptor } = channel;
    const rest = child.unwritten as Uint8Array;
    child.unwritten = rest.subarray(withSystemErrors("write", () => writeSync(descriptor, rest)));
    if (child.unwritten.length === 0) this.#closeChannel(channel);
  }

  #read(channel: Channel, stream: OutputStream, happened: number): void {
    const { child, descriptor } = channel;
    const chunk = this.#chunk;
    const length = happened & POLLIN && readSome(descriptor, chunk);
    if (length > 0) child.listener.output(stream, Buffer.from(chunk.subarray(0, length)));
    else {
      child.openOutputs--;
      this.#closeChannel(channel);
    }
  }

  #reap(child: Child): void {
    if (child.outcome !== undefined || child.openOutputs > 0) return;
    const waited = this.#addon.waitForProcess(child.id, false);
    if (waited !== undefined) this.#end(child, outcomeOf(this.#addon, waited));
    else if (child.exitWatch === "none") {
      const descriptor = this.#addon.watchProcess?.(child.id) ?? -1;
      child.exitWatch = descriptor < 0 ? "timer" : "pidfd";
      if (descriptor >= 0) this.#channels.push({ child, role: "exit", descriptor });
    }
  }

  #end(child: Child, outcome: Outcome): void {
    child.outcome = outcome;
    this.#release(child);
  }

  #release(child: Child): void {
    this.#channels.filter((channel) => channel.child === child).forEach(this.#closeChannel, this);
    if (child.stdin >= 0) closeQuietly(child.stdin);
    child.stdin = -1;
  }

  #closeChannel(channel: Channel): void {
    this.#channels.splice(this.#channels.indexOf(channel), 1);
    closeQuietly(channel.descriptor);
  }
}
