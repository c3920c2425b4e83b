// Handles without openat. A handle is a path that leads to its directory. On Linux, a directory that must
// stay put, or whose path grows too long, is held open and reached as /proc/self/fd/N. Elsewhere a
// pinned directory is known by its inode, and checked again before anything in it is changed.

import { constants, type Dir, existsSync, lstatSync, openSync, statSync } from "node:fs";
import { type Bytes, NO_BYTES } from "../bytes.ts";
import { closeQuietly, O_PATH } from "../descriptor-io.ts";
import { SystemError } from "../errors.ts";
import { endsWithSeparator, hasTop, joinPath, namesOf, nodePath, topOf } from "../paths.ts";
import { ON_WINDOWS } from "../platform.ts";
import { type Handle, type LinkPolicy, WORKING_DIRECTORY } from "../system.ts";
import { statOnWindows } from "./windows-files.ts";

/** Leaves room below PATH_MAX for a name. */
const LONGEST_PATH = 3000;
/** The kernel follows 40 links in one path, and a name may lead through several. */
const MOST_LINKS = 16;

export interface Directory {
  /** What stands before each name in it. */
  readonly prefix: Bytes;
  readonly descriptor: number | undefined;
  readonly identity: string | undefined;
  stream: Dir | undefined;
  recordsRead: number;
}

export function pathIn(directory: Directory, path: Bytes): Bytes {
  return hasTop(path) ? path : ((directory.prefix + path) as Bytes);
}

function directoryAt(path: string, descriptor?: number, identity?: string): Directory {
  const prefix = joinPath(path as Bytes, "");
  return { prefix, descriptor, identity, stream: undefined, recordsRead: 0 };
}

function identify(path: Bytes): string {
  const { dev, ino } = statSync(nodePath(path), { bigint: true });
  return `${dev}:${ino}`;
}

/** The names in a path, each with whether it is followed if it is a link. */
function steps(path: Bytes, links: LinkPolicy): { name: Bytes; follow: boolean }[] {
  const names = [topOf(path), ...namesOf(path)].filter((name) => name !== "");
  const followed = {
    none: 0,
    leading: endsWithSeparator(path) ? names.length : names.length - 1,
    all: names.length,
  };
  return names.map((name, index) => ({ name, follow: index < followed[links] }));
}

function hold(start: Directory, path: Bytes, links: LinkPolicy): Directory {
  let directory = start;
  for (const { name, follow } of steps(path, links)) {
    const outer = directory;
    try {
      const flags = O_PATH | constants.O_DIRECTORY | (follow ? 0 : constants.O_NOFOLLOW);
      const descriptor = openSync(nodePath(pathIn(outer, name)), flags);
      directory = directoryAt(`/proc/self/fd/${descriptor}`, descriptor);
    } finally {
      if (outer !== start) closeQuietly(outer.descriptor as number);
    }
  }
  return directory;
}

function remember(start: Directory, path: Bytes, links: LinkPolicy): Directory {
  checkUnmoved(start);
  let directory = start;
  for (const { name, follow } of steps(path, links)) {
    const inner = pathIn(directory, name);
    if (!follow && !(ON_WINDOWS ? statOnWindows(inner, false) : lstatSync(nodePath(inner))).isDirectory()) {
      throw new SystemError("ENOTDIR", "open", "Not a directory");
    }
    directory = directoryAt(inner);
  }
  return directoryAt(pathIn(start, path), undefined, identify(pathIn(start, path)));
}

export function checkUnmoved(directory: Directory): void {
  if (directory.identity !== undefined && directory.identity !== identify(directory.prefix)) {
    throw new SystemError("ESTALE", "open", "Its folder was replaced during the search");
  }
}

export function closeStream(directory: Directory): void {
  directory.stream?.closeSync();
  directory.stream = undefined;
}

/** The open directories. Errors are Node's own. */
export class Directories {
  private readonly working = directoryAt(NO_BYTES);
  private readonly table: (Directory | undefined)[] = [];
  private readonly free: number[] = [];
  private hasProc: boolean | undefined;

  get(handle: Handle): Directory {
    return handle === WORKING_DIRECTORY ? this.working : (this.table[handle] as Directory);
  }

  add(directory: Directory): Handle {
    const handle = this.free.pop() ?? this.table.length;
    this.table[handle] = directory;
    return handle as Handle;
  }

  reach(at: Handle, path: Bytes, links: LinkPolicy, pinned: boolean): Directory {
    if (path === "") throw new SystemError("ENOENT", "open", "No such file or directory");
    const start = this.get(at);
    const joined = pathIn(start, path);
    const tooLong =
      joined.length > LONGEST_PATH || (links === "all" && joined.split("/").length > MOST_LINKS);
    // A path through /proc/self/fd is valid only while that descriptor stays open.
    if (pinned || tooLong || start.descriptor !== undefined) {
      this.hasProc ??= process.platform === "linux" && existsSync("/proc/self/fd");
      if (this.hasProc) return hold(start, path, links);
    }
    return pinned ? remember(start, path, links) : directoryAt(joined);
  }

  close(handle: Handle): void {
    const directory = this.get(handle);
    this.table[handle] = undefined;
    this.free.push(handle);
    closeStream(directory);
    if (directory.descriptor !== undefined) closeQuietly(directory.descriptor);
  }
}
