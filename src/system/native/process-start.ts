import type { Bytes } from "../bytes.ts";
import { errnoName } from "../node-errors.ts";
import { inheritedDescriptors } from "../process-descriptors.ts";
import { DEFAULT_SEARCH_PATH, nulInArgument, type Outcome, type Words } from "../processes.ts";
import { type Addon, checked, nativeError } from "./addon.ts";

/** The addon's functions for children. A negative result is an errno. */
export interface ProcessAddon extends Addon {
  /** Gives the child's id. `words` are joined by NULs; a stream of -1 is /dev/null. */
  spawnProcess(
    path: string,
    words: string,
    directory: number,
    stdin: number,
    out: number,
    err: number,
  ): number;
  openUnlistable(at: number, path: Bytes, follow: boolean): number;
  closeFile(descriptor: number): number;
  /** Clears close-on-exec. */
  keepAcrossExec(descriptor: number): number;
  /** Gives the exit status, or 256 times the fatal signal; undefined while the child runs. */
  waitForProcess(id: number, block: true): number;
  waitForProcess(id: number, block: false): number | undefined;
  /** Gives a descriptor that is readable once the child has ended. */
  watchProcess?(id: number): number;
  /** Fills in two 32-bit descriptors, and makes the end at index `ours` non-blocking. */
  openPipe(ends: Uint8Array, ours: 0 | 1): number;
  /** poll(2) on an array of `struct pollfd`. */
  pollDescriptors(watched: Uint8Array, milliseconds: number): number;
  argumentRoom(): number;
  searchPath(): Bytes | undefined;
}

export const AT_FDCWD = -100;

export type Streams = readonly [stdin: number, stdout: number, stderr: number];

/** Gives the id of the new child, or throws a SystemError. */
export type StartChild = (words: Words, directory: number, streams: Streams) => number;

// These three have the same numbers on Linux and macOS.
const ENOENT = -2;
const ENOEXEC = -8;
const EACCES = -13;
/** After these execvp goes on along PATH. */
const NOT_HERE = ["ENOENT", "EACCES", "ENOTDIR", "ENODEV", "ESTALE", "ETIMEDOUT", "ELOOP", "ENAMETOOLONG"];

export function searchPath(addon: ProcessAddon): Bytes[] {
  return (addon.searchPath() ?? DEFAULT_SEARCH_PATH).split(":") as Bytes[];
}

export function outcomeOf(addon: Addon, waited: number): Outcome {
  if (waited < 0) return { kind: "failed", error: nativeError(addon, waited, "wait") };
  return waited < 256 ? { kind: "exited", status: waited } : { kind: "killed", signal: waited >> 8 };
}

/** execvp's rules on top of posix_spawn. Like a shell, it remembers where it found each program. */
export function childStarter(addon: ProcessAddon): StartChild {
  const found = new Map<Bytes, string>();
  for (const descriptor of inheritedDescriptors()) addon.keepAcrossExec(descriptor);

  function spawn(path: string, words: Words, directory: number, streams: Streams): number {
    const id = addon.spawnProcess(path, words.join("\0"), directory, ...streams);
    if (id !== ENOEXEC) return id;
    // POSIX: an executable file of no known format is a script for sh.
    const script = /^[-+]/.test(path) ? `./${path}` : path;
    return addon.spawnProcess(
      "/bin/sh",
      ["/bin/sh", script, ...words.slice(1)].join("\0"),
      directory,
      ...streams,
    );
  }

  function isElsewhere(result: number): boolean {
    return result === ENOENT || (result < 0 && NOT_HERE.includes(errnoName(-result)));
  }

  function search(program: Bytes, attempt: (path: string) => number): number {
    const known = found.get(program);
    const remembered = known === undefined ? ENOENT : attempt(known);
    if (!isElsewhere(remembered)) return remembered;
    let failure = ENOENT;
    // A relative PATH entry depends on the working directory, so a program found at or after one is not
    // cached.
    let stable = true;
    for (const entry of searchPath(addon)) {
      stable &&= entry.startsWith("/");
      const path = entry === "" ? program : `${entry}/${program}`;
      const result = attempt(path);
      if (result > 0 && stable) found.set(program, path);
      if (!isElsewhere(result)) return result;
      if (result === EACCES) failure = EACCES;
    }
    return failure;
  }

  return (words, directory, streams) => {
    if (words.some((word) => word.includes("\0"))) throw nulInArgument();
    const program = words[0];
    const attempt = (path: string): number => spawn(path, words, directory, streams);
    const id = !program ? ENOENT : program.includes("/") ? attempt(program) : search(program, attempt);
    return checked(addon, id, "spawn");
  };
}
