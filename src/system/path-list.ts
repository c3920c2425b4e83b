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

export interface ListOptions {
  /** Tells which reading of a line names a file. */
  readonly files: Files;
  /** False if the search can change files, since no change may rest on a guess at what a line means. */
  readonly mayGuess: boolean;
}

/** Reads paths, one a line, however the list was saved. It throws an InputError that names `source`. */
export function readPathLines(descriptor: number, source: string, options: ListOptions): Bytes[] {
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
  // The decoder drops half a character. What is left of that line could name a directory above the one meant.
  if (raw.includes(0) && text !== "" && decodeSavedText(raw.subarray(0, -1)) === text)
    throw new InputError(`${source} ends in the middle of a character; was it cut short?`);
  // Lists that were joined have a byte-order mark at the start of each.
  return text
    .split(text.includes("\n") ? "\n" : "\r")
    .map((line) => line.replace(/^\xef\xbb\xbf/, "") as Bytes)
    .filter((line) => /[^ \t\r]/.test(line))
    .map((line) => withoutCarriageReturns(line, source, options))
    .map((line) => (options.mayGuess ? withoutStraySpaces(line, options.files) : line));
}

/** The same for a named file, or for standard input if that is "-". */
export function readPathList(file: Bytes, options: ListOptions): Bytes[] {
  if (file === "-") return readPathLines(0, "standard input", options);
  let descriptor: number;
  try {
    descriptor = openSync(nodePath(file), "r");
  } catch (error) {
    throw new InputError(`cannot read ${quote(file)}: ${fromNodeError(error, "open").message}`);
  }
  try {
    return readPathLines(descriptor, quote(file), options);
  } finally {
    closeQuietly(descriptor);
  }
}

function namesFile(path: Bytes, files: Files): boolean {
  try {
    files.stat(WORKING_DIRECTORY, path, false);
    return true;
  } catch (error) {
    asSystemError(error);
    return false;
  }
}

/** A final CR is part of the line end, unless a file has it in its name, as the "Icon\r" of macOS does. */
function withoutCarriageReturns(line: Bytes, source: string, { files, mayGuess }: ListOptions): Bytes {
  const bare = line.replace(/\r{1,2}$/, "") as Bytes;
  if (bare === line) return line;
  const name = [line, line.slice(0, -1) as Bytes].find((each) => each !== bare && namesFile(each, files));
  if (name === undefined) return bare;
  if (mayGuess && !namesFile(bare, files)) return name;
  throw new InputError(
    `a line of ${source} may mean ${quote(bare)} or ${quote(name)}; for such names use tsfind's -files0-from`,
  );
}

/** Drops the spaces around a line if no file has that name. */
function withoutStraySpaces(line: Bytes, files: Files): Bytes {
  const trimmed = line.replace(/^[ \t]+|(?<![ \t])[ \t]+$/g, "") as Bytes;
  try {
    if (trimmed !== line) files.stat(WORKING_DIRECTORY, line, false);
    return line;
  } catch (error) {
    return isMissing(asSystemError(error)) ? trimmed : line;
  }
}
