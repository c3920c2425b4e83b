// The options with their defaults. As in fast-glob, unknown ones are ignored and flags count by their truth.
import { resolve } from "node:path";
import type { FileSystemAdapter, Options } from "./api.ts";

const DEFAULT_FLAGS = {
  absolute: false,
  baseNameMatch: false,
  braceExpansion: true,
  caseSensitiveMatch: true,
  dot: false,
  extglob: true,
  followSymbolicLinks: true,
  gitignore: false,
  globstar: true,
  markDirectories: false,
  objectMode: false,
  onlyDirectories: false,
  onlyFiles: true,
  stats: false,
  suppressErrors: false,
  throwErrorOnBrokenSymbolicLink: false,
  unique: true,
};

type Flag = keyof typeof DEFAULT_FLAGS;

export type GlobSettings = Readonly<Record<Flag, boolean>> &
  Pick<Options, "concurrency" | "deep" | "signal" | "where"> & { readonly ignore: readonly string[] };

const FILE_FUNCTIONS = ["lstat", "lstatSync", "stat", "statSync", "readdir", "readdirSync"] as const;

export function settingsOf(options: Options = {}): GlobSettings {
  if (options === null) throw new TypeError("the options must be an object, not null");
  const flags = { ...DEFAULT_FLAGS };
  for (const name of Object.keys(flags) as Flag[]) {
    if (options[name] !== undefined) flags[name] = Boolean(options[name]);
  }
  if (flags.onlyDirectories) flags.onlyFiles = false;
  if (flags.stats) flags.objectMode = true;
  const { concurrency, deep, signal, where, ignore: given = [] } = options;
  const ignore = [given].flat();
  if (!ignore.every((pattern) => typeof pattern === "string")) {
    throw new TypeError("option 'ignore' must be a string or an array of strings");
  }
  if (signal !== undefined && typeof signal?.addEventListener !== "function") {
    throw new TypeError("option 'signal' must be an AbortSignal");
  }
  return { ...flags, concurrency, deep, signal, where, ignore };
}

export function checkFileSystem(adapter: Options["fs"]): void {
  if (!adapter) return;
  const fs = require("node:fs") as FileSystemAdapter;
  const custom = FILE_FUNCTIONS.find((name) => (adapter[name] ?? fs[name]) !== fs[name]);
  if (custom)
    throw new TypeError(`option 'fs' is not supported: tsfind makes its own calls, not '${custom}'`);
}

/** The option `cwd` as an absolute path. */
export function directoryOf(cwd: string | URL = "."): string {
  if (typeof cwd !== "string" && !(cwd instanceof URL)) {
    throw new TypeError("option 'cwd' must be a string or a file: URL");
  }
  const path =
    cwd instanceof URL ? (require("node:url") as typeof import("node:url")).fileURLToPath(cwd) : cwd;
  return resolve(path);
}
