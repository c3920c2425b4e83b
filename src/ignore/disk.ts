import { fstatSync, lstatSync, openSync } from "node:fs";
import { type Bytes, NO_BYTES, sliceBytes, toBuffer } from "../system/bytes.ts";
import { decodeSavedText } from "../system/decode-text.ts";
import { closeQuietly } from "../system/descriptor-io.ts";
import { asSystemError, InputError, isBreakdown, SystemError } from "../system/errors.ts";
import { fromNodeError } from "../system/node-errors.ts";
import { realPath } from "../system/paths.ts";
import { readAll, tooLarge } from "../system/read-file.ts";
import type { FileType } from "../system/stat.ts";
import { type Files, type Handle, WORKING_FOLDER } from "../system/system.ts";

const SHORT_PATH = 2048;

/** For ignore files and git's config files. */
const LARGEST_TEXT_FILE = 4 * 1024 * 1024;

/** ELOOP is how a link answers when it is not to be followed. */
const ABSENT = ["ENOENT", "ENOTDIR", "ELOOP"];

/** Reads a file that the user named. It may be a pipe, and it must exist. */
export function readNamedText(path: Bytes): Bytes {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(toBuffer(path), "r");
    return decodeSavedText(readAll(descriptor, LARGEST_TEXT_FILE));
  } catch (error) {
    throw fromNodeError(error, "read");
  } finally {
    if (descriptor !== undefined) closeQuietly(descriptor);
  }
}

/** Most names that are looked for are not there, and this says so without the cost of an exception. */
function isSurelyAbsent(path: Bytes): boolean {
  try {
    return lstatSync(toBuffer(path), { throwIfNoEntry: false }) === undefined;
  } catch {
    return false;
  }
}

/** Reads files that may or may not be there. One that is there and cannot be used is reported. */
export class Disk {
  private readonly files: Files;
  readonly report: (path: Bytes, error: SystemError) => void;

  constructor(files: Files, report: Disk["report"]) {
    this.files = files;
    this.report = report;
  }

  typeOf(path: Bytes, follow = true): FileType | undefined {
    if (isSurelyAbsent(path)) return undefined;
    try {
      return this.reach(path, (at, rest) => this.files.stat(at, rest, follow)).type;
    } catch (error) {
      this.reportBreakdown(path, error);
      return undefined;
    }
  }

  /** Only a regular file is read: a FIFO or a device might never end. */
  read(path: Bytes, limit: number, follow = true): Buffer | undefined {
    if (isSurelyAbsent(path)) return undefined;
    let descriptor: number | undefined;
    try {
      descriptor = this.reach(path, (at, rest) => this.files.openFile(at, rest, follow));
      const stat = fstatSync(descriptor);
      if (stat.size > limit) throw tooLarge(limit);
      return stat.isFile() ? readAll(descriptor, limit) : undefined;
    } catch (thrown) {
      const error = fromNodeError(thrown, "read");
      // Behind a folder that cannot be searched, there is no telling that the file exists.
      if (isBreakdown(error) || (!ABSENT.includes(error.code) && this.typeOf(path) !== undefined))
        this.report(path, error);
      return undefined;
    } finally {
      if (descriptor !== undefined) this.files.closeFile(descriptor);
    }
  }

  readText(path: Bytes, follow = true): Bytes | undefined {
    const raw = this.read(path, LARGEST_TEXT_FILE, follow);
    return raw && decodeSavedText(raw);
  }

  /** What `parse` makes of a file, or nothing if it refuses. A missing file reads as empty. */
  parse<Result>(path: Bytes, parse: (content: Bytes) => Result, follow = true): Result | undefined {
    try {
      return parse(this.readText(path, follow) ?? NO_BYTES);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.report(path, malformed(error.message));
      return undefined;
    }
  }

  /** Only a folder can be opened by a path of any length. */
  private reach<Result>(path: Bytes, call: (at: Handle, rest: Bytes) => Result): Result {
    const split = path.lastIndexOf("/") + 1;
    if (split < SHORT_PATH) return call(WORKING_FOLDER, path);
    const folder = this.files.openDirectory(WORKING_FOLDER, sliceBytes(path, 0, split), "all", false);
    try {
      return call(folder, sliceBytes(path, split));
    } finally {
      this.files.closeDirectory(folder);
    }
  }

  /** The path with no link in it, or as it is when that cannot be told. */
  resolveLinks(path: Bytes): Bytes {
    try {
      return realPath(path);
    } catch (error) {
      this.reportBreakdown(path, error);
      return path;
    }
  }

  private reportBreakdown(path: Bytes, thrown: unknown): void {
    const error = asSystemError(thrown);
    if (isBreakdown(error)) this.report(path, error);
  }
}

/** A file is there, but not in the format that it should be. */
export function malformed(message: string): SystemError {
  return new SystemError("EINVAL", "parse", message);
}
