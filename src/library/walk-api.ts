// The public types of `walk` and `walkSync`. They import no internal types.
import type { Stats } from "node:fs";
import type { WalkError } from "../traversal/walk-error.ts";

/** A test, an action or an option. */
export interface PrimaryNode {
  readonly kind: "primary";
  /** As it was spelled, such as "-name". */
  readonly name: string;
  /** Its operands, as they were written. */
  readonly words: readonly string[];
}

/** "and" and "or" stop at the first operand that decides. A "list" runs them all and gives the last. */
export interface OperatorNode {
  readonly kind: "and" | "or" | "list";
  readonly operands: readonly Expression[];
}

export interface NotNode {
  readonly kind: "not";
  readonly operand: Expression;
}

export type Expression = PrimaryNode | OperatorNode | NotNode;

/** A path, its bytes or a `file:` URL. It is never read as a pattern. */
export type Root = string | Uint8Array | URL;

/** "unknown" is given only beside an error that says why. */
export type EntryType =
  | "file"
  | "directory"
  | "symlink"
  | "fifo"
  | "socket"
  | "block-device"
  | "character-device"
  | "whiteout"
  | "unknown";

/** One file, directory or link. It stays valid after the loop moves on, and after the walk has ended. */
export interface WalkEntry {
  /** The root as it was written, then the names below it. A byte that is not UTF-8 reads as U+FFFD. */
  readonly path: string;
  /** The last name in the path. */
  readonly name: string;
  /** 0 for a root. */
  readonly depth: number;
  /** A link that is followed has its target's type, unless it dangles. */
  readonly type: EntryType;
  /** True for a directory that comes after its contents, in the orders "post" and "both". */
  readonly afterContents: boolean;
  /** The exact path, which `node:fs` accepts, in a new Buffer. */
  readonly pathBytes: Buffer;
  /**
   * What `fs.lstatSync` gives, or `fs.statSync` for a link that is followed, at any length of path. It is
   * fetched at the first call and kept. A failure throws a WalkError.
   */
  stat(): Stats;
  /**
   * Keeps the walk out of this directory. It does nothing, and gives false, once the walk has moved on, after
   * the directory's contents, and for what is no directory.
   */
  skip(): boolean;
  /**
   * Leaves the directory that holds this entry, without entering the entry. It does nothing, and gives false,
   * once the walk has moved on. The other roots are not a root's siblings.
   */
  skipSiblings(): boolean;
}

type Maybe<Options> = { readonly [Name in keyof Options]?: Options[Name] | undefined };

/** An entry is given if it passes every option. By default nothing is left out. */
export interface WalkOptions
  extends Maybe<{
    /** Shallower entries are walked through but not given. Default 0. */
    minDepth: number;
    /** Directories at this depth are given but not opened. Default Infinity. */
    maxDepth: number;
    /** A directory on another device than its root is given but not opened. Default false. */
    sameFileSystem: boolean;
    /** The most of the process's descriptors to hold. An I/O thread may have its own besides. Default 64. */
    maxOpen: number;
    /** Threads that read directories, the caller's included, so 1 reads nothing ahead. By default it adapts. */
    threads: number;
    /** Which links stand for their targets. A loop is an error that names the ancestor. Default "never". */
    follow: "never" | "roots" | "always";
    /** A directory comes before its contents (the default), after them or both; or entries come by level. */
    order: "pre" | "post" | "both" | "breadth";
    /** Orders each directory's entries: by the bytes of their names, or by a comparator. Default false. */
    sort: boolean | ((a: WalkEntry, b: WalkEntry) => number);
    /** Orders the whole walk, so nothing is given until it has ended. A "-" reverses the order. */
    sortBy: `${"" | "-"}${"path" | "name" | "natural" | "size" | "du" | "mtime" | "depth"}`;
    /** Gives at most this many entries. With `sortBy`, no more than that are kept in memory. */
    limit: number;
    /** Gives only these types. Directories are entered all the same. */
    types: readonly EntryType[];
    /** minimatch patterns for the path below the root. Directories that cannot match are not read. */
    glob: string | readonly string[];
    /** minimatch patterns for the path below the root. What matches is neither given nor read. */
    exclude: string | readonly string[];
    /** Gives only the entries in whose `path` this finds a match. */
    regex: RegExp | string;
    /** A find expression without actions: its words, one line quoted as for a shell, or its AST. */
    where: readonly string[] | string | Expression;
    /** Gives only the entries that this accepts. A directory that it refuses is still entered. */
    filter: (entry: WalkEntry) => unknown;
    /** Asked once for each directory, perhaps ahead of the loop. A pruned directory is given but never opened. */
    prune: (entry: WalkEntry) => unknown;
    /** False skips the names below a root that start with a dot, and all under them. Default true. */
    hidden: boolean;
    /** False skips `*~`, `#*#`, `*.swp`, `*.bak`, `*.orig` and `*.rej` in the same way. Default true. */
    backups: boolean;
    /** True skips what git ignores, `.git` and `.jj`. Default false. */
    gitignore: boolean;
    /** Gives each file once, by device and inode: the first of its paths to be selected. Default false. */
    unique: boolean;
    /** Makes each `path` absolute and free of `.`, `..` and links that were followed. Default false. */
    realpath: boolean;
    /** A name that is not UTF-8 is the error EILSEQ, in place of an entry. Default false. */
    strictUtf8: boolean;
    /** Gets each error, and the walk goes on. Without it, they are thrown at the end in an AggregateError. */
    onError: (error: WalkError) => void;
    /** An abort closes the walk, whose next step throws the signal's reason. */
    signal: AbortSignal;
  }> {}

/** What `why` says of a path. */
export interface Explanation {
  /** Whether the walk would give it. */
  readonly isSelected: boolean;
  /** Lines for a person, with names escaped: what keeps it out, or what still might. */
  readonly reasons: readonly string[];
}

/** A walk in progress. Like a generator, it can be iterated once. */
export interface SyncWalk extends IterableIterator<WalkEntry> {
  /** Ends the walk, as `break` does. */
  return(): IteratorResult<WalkEntry>;
  /** The entries that are left. */
  toArray(): WalkEntry[];
  /** The errors so far, unless `onError` takes them. Look here after leaving a walk early. */
  readonly errors: readonly WalkError[];
}

/** A walk in progress, which lets the event loop run. Like a generator, it can be iterated once. */
export interface AsyncWalk extends AsyncIterableIterator<WalkEntry> {
  /** Ends the walk, as `break` does. */
  return(): Promise<IteratorResult<WalkEntry>>;
  /** The entries that are left. */
  toArray(): Promise<WalkEntry[]>;
  /** The errors so far, unless `onError` takes them. Look here after leaving a walk early. */
  readonly errors: readonly WalkError[];
}
