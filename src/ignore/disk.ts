import { fstatSync, lstatSync, openSync, readdirSync, readSync } from "node:fs";
import { type Bytes, fromBuffer, NO_BYTES, sliceBytes } from "../system/bytes.ts";
import { decodeSavedText } from "../system/decode-text.ts";
import { closeQuietly, readAll, tooLarge } from "../system/descriptor-io.ts";
import { asSystemError, InputError, isMissing } from "../system/errors.ts";
import { fromNodeError } from "../system/node-errors.ts";
import { lastSeparator, nodePath, realPath } from "../system/paths.ts";
import type { FileType, Stat } from "../system/stat.ts";
import { type Files, type Handle, WORKING_DIRECTORY } from "../system/system.ts";
import type { Directory } from "../traversal/directory.ts";
import { orUnknown, UnknownAnswer } from "./unknown-answer.ts";

const SHORT_PATH = 2048;
/** Below this depth a name is reached from its directory's descriptor, so that depth adds no cost. */
const SHALLOW_DEPTH = 16;

/** For ignore files and git's config files. */
export const LARGEST_TEXT_FILE = 4 * 1024 * 1024;
/** For git's index, objects and references. */
export const LARGEST_DATA_FILE = 1024 * 1024 * 1024;

/** Gives `length` bytes from `position`, or fewer at the end of the file. */
export type ReadRange = (position: number, length: number) => Buffer;

/** Reads a file that the user named. It may be a pipe, and it must exist. */
export function readNamedText(path: Bytes): Bytes {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(nodePath(path), "r");
    return decodeSavedText(readAll(descriptor, LARGEST_TEXT_FILE));
  } catch (error) {
    throw fromNodeError(error, "read");
  } finally {
    if (descriptor !== undefined) closeQuietly(descriptor);
  }
}

/** Runs a parser on the content of `file`. A parse error becomes an UnknownAnswer that names the file. */
export function parsing<Result>(file: Bytes, parse: () => Result): Result {
  try {
    return parse();
  } catch (error) {
    throw error instanceof InputError ? new UnknownAnswer(file, error.message) : error;
  }
}

/** Most files that are looked for do not exist, and this finds that out without the cost of an exception. */
function isSurelyAbsent(path: Bytes): boolean {
  try {
    return lstatSync(nodePath(path), { throwIfNoEntry: false }) === undefined;
  } catch {
    return false;
  }
}

export function pathIn(directory: Directory | undefined, path: Bytes): Bytes {
  return directory ? ((directory.prefix + path) as Bytes) : path;
}

/**
 * Reads files that may or may not be there. A missing file gives undefined, and any other failure throws
 * an UnknownAnswer. A path starts at `directory` if one is given.
 */
export class Disk {
  private readonly files: Files;

  constructor(files: Files) {
    this.files = files;
  }

  stat(path: Bytes, follow = true, directory?: Directory): Stat | undefined {
    return this.reach(path, directory, (at, rest) => this.files.stat(at, rest, follow));
  }

  typeOf(path: Bytes, follow = true, directory?: Directory): FileType | undefined {
    return this.stat(path, follow, directory)?.type;
  }

  /** Whether a directory that cannot be searched keeps us from telling that the file exists. */
  isShutAway(path: Bytes): boolean {
    const type = orUnknown(() => this.typeOf(path));
    return type instanceof UnknownAnswer && type.reason.code === "EACCES";
  }

  readLink(path: Bytes): Bytes | undefined {
    return this.reach(path, undefined, (at, rest) => this.files.readLink(at, rest));
  }

  read(path: Bytes, limit: number, follow = true, directory?: Directory): Buffer | undefined {
    return this.withFile(path, follow, directory, (descriptor, size) => {
      if (size > limit) throw tooLarge(limit);
      return readAll(descriptor, limit, Number(size));
    });
  }

  readText(path: Bytes, follow = true, directory?: Directory): Bytes | undefined {
    const raw = this.read(path, LARGEST_TEXT_FILE, follow, directory);
    return raw && decodeSavedText(raw);
  }

  firstLine(path: Bytes): Bytes {
    return (this.readText(path)?.split(/[\r\n]/, 1)[0] ?? NO_BYTES) as Bytes;
  }

  /** For a large file of which little is needed. */
  readRanges<Result>(path: Bytes, use: (read: ReadRange) => Result): Result | undefined {
    return this.withFile(path, true, undefined, (descriptor, size) =>
      use((position, length) => {
        const range = Buffer.allocUnsafe(Math.max(0, Math.min(length, size - position)));
        return range.subarray(0, range.length && readSync(descriptor, range, 0, range.length, position));
      }),
    );
  }

  list(path: Bytes): Bytes[] {
    try {
      return readdirSync(nodePath(path), "buffer").map((name) => fromBuffer(name));
    } catch (thrown) {
      const error = fromNodeError(thrown, "readdir");
      if (isMissing(error)) return [];
      throw new UnknownAnswer(path, error);
    }
  }

  /** The absolute path with no link in it. The file must exist. */
  realPath(path: Bytes): Bytes {
    try {
      return realPath(path);
    } catch (error) {
      throw new UnknownAnswer(path, asSystemError(error));
    }
  }

  /** As `realPath`, but a path that does not exist stays as it is. */
  resolveLinks(path: Bytes): Bytes {
    const real = orUnknown(() => this.realPath(path));
    if (real instanceof UnknownAnswer && !isMissing(real.reason)) throw real;
    return real instanceof UnknownAnswer ? path : real;
  }

  /** Only a regular file is read: a FIFO or a device might never end. */
  private withFile<Result>(
    path: Bytes,
    follow: boolean,
    directory: Directory | undefined,
    use: (descriptor: number, size: number) => Result,
  ): Result | undefined {
    return this.reach(path, directory, (at, rest) => {
      let descriptor: number;
      try {
        descriptor = this.files.openFile(at, rest, follow);
      } catch (error) {
        // Opening a symlink with O_NOFOLLOW fails with ELOOP.
        if (!follow && asSystemError(error).code === "ELOOP") return undefined;
        throw error;
      }
      try {
        const stat = fstatSync(descriptor);
        return stat.isFile() ? use(descriptor, stat.size) : undefined;
      } finally {
        this.files.closeFile(descriptor);
      }
    });
  }

  private reach<Result>(
    path: Bytes,
    directory: Directory | undefined,
    call: (at: Handle, rest: Bytes) => Result,
  ): Result | undefined {
    try {
      if (directory && directory.depth > SHALLOW_DEPTH) return call(directory.descriptor(), path);
      const whole = pathIn(directory, path);
      return isSurelyAbsent(whole) ? undefined : this.reachByPath(whole, call);
    } catch (thrown) {
      if (thrown instanceof UnknownAnswer || thrown instanceof InputError) throw thrown;
      const error = fromNodeError(thrown, "read");
      if (isMissing(error)) return undefined;
      throw new UnknownAnswer(pathIn(directory, path), error);
    }
  }

  /** Only a directory can be opened by a path of any length. */
  private reachByPath<Result>(path: Bytes, call: (at: Handle, rest: Bytes) => Result): Result {
    const split = lastSeparator(path) + 1;
    if (split < SHORT_PATH) return call(WORKING_DIRECTORY, path);
    const handle = this.files.openDirectory(WORKING_DIRECTORY, sliceBytes(path, 0, split), "all", false);
    try {
      return call(handle, sliceBytes(path, split));
    } finally {
      this.files.closeDirectory(handle);
    }
  }
}
