// The types of `remove`. They mention nothing of the engine.

export interface RemoveOptions {
  /** Where relative patterns start, and the directory outside which nothing is removed. Default `process.cwd()`. */
  cwd?: string | URL;
  /** Patterns for what stays, like those that start with `!`. */
  ignore?: string | readonly string[];
  /** Wildcards match a dot at the start of a name. A matched directory goes with its dot files anyway. */
  dot?: boolean;
  /** Removes nothing, and gives the same list. */
  dryRun?: boolean;
  /** Allows `cwd` itself, the process's working directory, and what lies outside `cwd`. */
  force?: boolean;
  /** Stops the removal, which then fails with the signal's reason. */
  signal?: AbortSignal;
}

/** Thrown at the end if something could not be read or removed. It is an AggregateError. */
export interface RemoveFailedError extends Error {
  /** Each has the `path` and the `code`, such as "EACCES". */
  readonly errors: (Error & { readonly path: string; readonly code: string })[];
  /** What was removed all the same. */
  readonly removed: string[];
}
