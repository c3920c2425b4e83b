import { openSync } from "node:fs";
import type { Bytes } from "./bytes.ts";
import { decodeSavedText } from "./decode-text.ts";
import { closeQuietly, readAll } from "./descriptor-io.ts";
import { asSystemError, InputError, isMissing } from "./errors.ts";
import { fromNodeError } from "./node-errors.ts";
import { nodePath } from "./paths.ts";
import { quote } from "./quote.ts";
import { type Files, WORKING_DIRECTORY } from "./system.ts";

const LARGEST_LIST = 256 * 1024 * 1024;

/** Reads paths, one a line, however the list was saved. It throws an InputError that names `source`. */
export function readPathLines(descriptor: number, source: string): Bytes[] {
  let raw: Buffer;
  try {
    raw = readAll(descriptor, LARGEST_LIST);
  } catch (error) {
    throw new InputError(`cannot read ${source}: ${asSystemError(error).message}`);
  }
  const text = decodeSavedText(raw);
  // UTF-16 holds NULs too, but it has a byte-order mark or a line end.
  const endsInNul = raw.at(-1) === 0 && !/^(\xff\xfe|\xfe\xff|\0)/.test(raw.toString("latin1", 0, 2));
  if (text.includes("\0") || (endsInNul && !raw.includes("\n\0") && !raw.includes("\r\0")))
    throw new InputError(`${source} holds NULs; for such a list use tsfind's -files0-from`);
  // Lists that were joined have a byte-order mark at the start of each.
  return text
    .split(text.includes("\n") ? "\n" : "\r")
    .map((line) => line.replace(/^\xef\xbb\xbf/, "").replace(/\r{1,2}$/, "") as Bytes)
    .filter((line) => /[^ \t]/.test(line));
}

/** The same for a named file, or for standard input if that is "-". */
export function readPathList(file: Bytes): Bytes[] {
  if (file === "-") return readPathLines(0, "standard input");
  let descriptor: number;
  try {
    descriptor = openSync(nodePath(file), "r");
  } catch (error) {
    throw new InputError(`cannot read ${quote(file)}: ${fromNodeError(error, "open").message}`);
  }
  try {
    return readPathLines(descriptor, quote(file));
  } finally {
    closeQuietly(descriptor);
  }
}

/** Drops the spaces around a line if no file has that name. It is a guess, so no change may rest on it. */
export function withoutStraySpaces(line: Bytes, files: Files): Bytes {
  const trimmed = line.replace(/^[ \t]+|(?<![ \t])[ \t]+$/g, "") as Bytes;
  try {
    if (trimmed !== line) files.stat(WORKING_DIRECTORY, line, false);
    return line;
  } catch (error) {
    return isMissing(asSystemError(error)) ? trimmed : line;
  }
}
