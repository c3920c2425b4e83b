// tsfind/glob: the interface of fast-glob 3.
/// <reference types="node" preserve="true" />

import type { Readable } from "node:stream";
import type * as api from "./glob/api.ts";
import type { Entry, EntryOptions, Options, Task } from "./glob/api.ts";
import {
  checkPatterns,
  convertWindowsPath,
  escapePosixPath,
  escapeWindowsPath,
  isDynamic,
} from "./glob/patterns.ts";
import { GlobRun } from "./glob/run.ts";
import { settingsOf } from "./glob/settings.ts";
import { streamOf } from "./glob/stream.ts";
import { tasksOf } from "./glob/tasks.ts";
import { nextSlice, sliceIsOver } from "./library/time-slices.ts";
import { ON_WINDOWS } from "./system/platform.ts";

export type { Entry, FileSystemAdapter, Options, Pattern, Task } from "./glob/api.ts";

type Patterns = string | readonly string[];

/** The paths that match. A pattern that starts with `!` leaves out what it matches, wherever it stands. */
export function glob(patterns: Patterns, options: EntryOptions): Promise<Entry[]>;
export function glob(patterns: Patterns, options?: Options): Promise<string[]>;
export async function glob(patterns: Patterns, options?: Options): Promise<(string | Entry)[]> {
  const run = new GlobRun(patterns, options);
  do {
    if (sliceIsOver()) await nextSlice();
  } while (run.step());
  return run.results;
}

export function globSync(patterns: Patterns, options: EntryOptions): Entry[];
export function globSync(patterns: Patterns, options?: Options): string[];
export function globSync(patterns: Patterns, options?: Options): (string | Entry)[] {
  const run = new GlobRun(patterns, options);
  while (run.step());
  return run.results;
}

/** A stream in object mode. Destroying it ends the search. */
export function globStream(patterns: Patterns, options?: Options): Readable {
  return streamOf(new GlobRun(patterns, options));
}

/** How the patterns are grouped into searches. */
export function generateTasks(patterns: Patterns, options?: Options): Task[] {
  return tasksOf(checkPatterns(patterns), settingsOf(options));
}

/** Whether directories have to be read for the pattern. Any other pattern is looked up as a path. */
export function isDynamicPattern(pattern: string, options?: Options): boolean {
  checkPatterns(pattern);
  return isDynamic(pattern, settingsOf(options));
}

function checked(convert: (path: string) => string): (path: string) => string {
  return (path) => {
    checkPatterns(path);
    return convert(path);
  };
}

export const posix = { escapePath: checked(escapePosixPath), convertPathToPattern: checked(escapePosixPath) };
export const win32 = {
  escapePath: checked(escapeWindowsPath),
  convertPathToPattern: checked(convertWindowsPath),
};

/** Puts a backslash before each character of a path that is special in a pattern. */
export const escapePath = (ON_WINDOWS ? win32 : posix).escapePath;
/** Like `escapePath`. On Windows it also turns the separators into slashes. */
export const convertPathToPattern = (ON_WINDOWS ? win32 : posix).convertPathToPattern;

export { glob as async, globStream as stream, globSync as sync };

glob.glob = glob;
glob.async = glob;
glob.globSync = globSync;
glob.sync = globSync;
glob.globStream = globStream;
glob.stream = globStream;
glob.generateTasks = generateTasks;
glob.isDynamicPattern = isDynamicPattern;
glob.escapePath = escapePath;
glob.convertPathToPattern = convertPathToPattern;
glob.posix = posix;
glob.win32 = win32;

export declare namespace glob {
  type Entry = api.Entry;
  type FileSystemAdapter = api.FileSystemAdapter;
  type Options = api.Options;
  type Pattern = api.Pattern;
  type Task = api.Task;
}

export default glob;
