import type { Bytes } from "./bytes.ts";
import { SystemError } from "./errors.ts";

/** A program and its arguments. The program is looked for as execvp(3) does it. */
export type Words = readonly Bytes[];

/**
 * A child's working directory. The descriptor is preferred where the back end can use it, since a rename
 * cannot redirect it.
 */
export interface WorkingDirectory {
  readonly descriptor: number | undefined;
  readonly path: Bytes;
}

export type Exit =
  { readonly kind: "exited"; readonly status: number } | { readonly kind: "killed"; readonly signal: number };

/** How a child ended, or why it never started. */
export type Outcome = Exit | { readonly kind: "failed"; readonly error: SystemError };

export type OutputStream = "stdout" | "stderr";

/** Receives the events of one child of a pool. It is called only during `advance`. */
export interface ChildListener {
  /** While this is false the child's output is left in its pipes, which holds the child up. */
  wantsOutput(): boolean;
  /** The listener may keep `data`. */
  output(stream: OutputStream, data: Buffer): void;
  /** The last call: the child is gone and its output has ended. */
  ended(outcome: Outcome): void;
}

/** Children that run side by side, with their output captured. */
export interface ChildPool {
  /** The child reads `input`, or nothing. A failure to start goes to the listener. */
  start(words: Words, input: Uint8Array | undefined, listener: ChildListener): void;
  /** Delivers pending events to the listeners. "wait" requires a child whose listener wants output. */
  advance(patience: "wait" | "now"): void;
  /** Closes the pool. Children that are still running lose their pipes but are not killed. */
  close(): void;
}

/**
 * Starting other programs. A child gets our environment, default signal handling, an empty signal
 * mask and none of the descriptors that we opened.
 */
export interface Processes {
  /** Runs a command on our standard streams and waits for it. */
  run(words: Words, directory?: WorkingDirectory): Outcome;
  openPool(): ChildPool;
  /** The room for a command's words beside the environment, in the units of `wordCost`. */
  argumentRoom(): number;
  /** The directories in PATH, as written: an empty one means the working directory. */
  searchPath(): readonly Bytes[];
  /** Waits for one byte of stdin, so that the rest is left for children. Undefined at its end. */
  readInputByte(): number | undefined;
}

const POINTER_SIZE = 8;

/** What a word of this length takes of the kernel's limit: itself, a NUL and a pointer. */
export function wordCost(length: number): number {
  return length + 1 + POINTER_SIZE;
}

/** Where programs are looked for when PATH is not set. */
export const DEFAULT_SEARCH_PATH = "/bin:/usr/bin";

export function nulInArgument(): SystemError {
  return new SystemError("EINVAL", "spawn", "An argument cannot hold a NUL byte");
}
