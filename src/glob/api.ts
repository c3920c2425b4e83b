// The types of tsfind/glob. They mention nothing of the engine.
import type * as fs from "node:fs";
import type { Expression } from "../library/walk-api.ts";

export type Pattern = string;

export type FileSystemAdapter = Pick<
  typeof fs,
  "lstat" | "lstatSync" | "stat" | "statSync" | "readdir" | "readdirSync"
>;

export interface Options {
  /** Gives absolute paths. Default false. */
  absolute?: boolean | undefined;
  /** A pattern with no slash matches a name at any depth. Default false. */
  baseNameMatch?: boolean | undefined;
  /** Expands `{a,b}` and `{1..3}`. Default true. */
  braceExpansion?: boolean | undefined;
  /** If false, case is ignored, except in the directories with which a pattern starts. Default true. */
  caseSensitiveMatch?: boolean | undefined;
  /** The most directories that are read at once. By default it adapts to the machine and the disk. */
  concurrency?: number | undefined;
  /** Where relative patterns start. Default `process.cwd()`. */
  cwd?: string | URL | undefined;
  /** How many levels to read, from the directory with which a pattern starts. Default Infinity. */
  deep?: number | undefined;
  /** Wildcards match a dot at the start of a name. Default false. */
  dot?: boolean | undefined;
  /** Reads `@(a|b)`, `?(a)`, `*(a)`, `+(a)` and `!(a)` as extglobs. Default true. */
  extglob?: boolean | undefined;
  /** A symbolic link stands for its target. Default true. */
  followSymbolicLinks?: boolean | undefined;
  /** Only Node's own functions are accepted. Any other is a TypeError. */
  fs?: Partial<FileSystemAdapter> | undefined;
  /** Leaves out what git ignores, `.git` and `.jj`. An ignored directory is never read. Default false. */
  gitignore?: boolean | undefined;
  /** If false, `**` is like `*`. Default true. */
  globstar?: boolean | undefined;
  /** Patterns to leave out, like those that start with `!`. */
  ignore?: Pattern | readonly Pattern[] | undefined;
  /** Puts a slash after each directory's path. Default false. */
  markDirectories?: boolean | undefined;
  /** Gives entries in place of paths. Default false. */
  objectMode?: boolean | undefined;
  /** Gives only directories. It overrides `onlyFiles`. Default false. */
  onlyDirectories?: boolean | undefined;
  /** Gives only regular files. Default true. */
  onlyFiles?: boolean | undefined;
  /** Ends the search, which then fails with the signal's reason. */
  signal?: AbortSignal | undefined;
  /** Gives entries with their `stats`. Default false. */
  stats?: boolean | undefined;
  /** Passes over what cannot be read. By default only what does not exist is passed over. */
  suppressErrors?: boolean | undefined;
  /** Fails at a link that is followed and leads nowhere. By default it stands for itself. */
  throwErrorOnBrokenSymbolicLink?: boolean | undefined;
  /** Gives a path once, however many patterns match it. Default true. */
  unique?: boolean | undefined;
  /** A find expression that each result must pass, such as "-size +1M -mtime -7". It sees absolute paths. */
  where?: string | readonly string[] | Expression | undefined;
}

export type EntryOptions = Options & ({ objectMode: true } | { stats: true });

export interface Entry {
  name: string;
  path: string;
  /** Where links are followed, it has the type of the target. */
  dirent: fs.Dirent;
  stats?: fs.Stats;
}

/** Patterns that are searched for together. */
export interface Task {
  /** The directory in which the search starts. */
  base: string;
  /** If false, each pattern is a path, and no directory is read. */
  dynamic: boolean;
  /** `positive`, and then each of `negative` with a `!`. */
  patterns: Pattern[];
  positive: Pattern[];
  negative: Pattern[];
}
