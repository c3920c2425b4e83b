import type { Bytes } from "../../system/bytes.ts";

/** A primary of tsfind and its operands. */
export type PrimaryWords = readonly [name: string, ...operands: string[]];

export type When = "auto" | "always" | "never";

/** A `--type`, by its letter. */
export type TypeLetter = "f" | "d" | "l" | "s" | "p" | "b" | "c" | "x" | "e";

/** What tsfd's arguments say, before anything is checked against the file system. */
export interface TsfdSettings {
  /** The pattern, then the roots. */
  operands: Bytes[];
  morePatterns: Bytes[];
  syntax: "regex" | "glob" | "fixed" | "exact";
  letterCase: "smart" | "sensitive" | "ignored";
  fullPath: boolean;
  bytes: boolean;

  hidden: boolean;
  ignore: boolean;
  ignoreVcs: boolean;
  ignoreParent: boolean;
  globalIgnoreFile: boolean;
  requireGit: boolean;
  ignoreFiles: Bytes[];
  ignoreContain: Bytes[];
  excludes: Bytes[];

  types: TypeLetter[];
  extensions: Bytes[];
  sizes: Bytes[];
  changedWithin?: Bytes;
  changedBefore?: Bytes;
  owner?: Bytes;
  pathGlobs: Bytes[];
  held: Bytes[];
  contains: Bytes[];
  icontains: Bytes[];
  grep: Bytes[];
  diskUses: Bytes[];
  tracked: boolean;
  duplicate: boolean;

  searchPaths: Bytes[];
  filesFrom?: Bytes;
  baseDirectory?: Bytes;
  minDepth: number;
  maxDepth: number;
  prune: boolean;
  follow: boolean;
  oneFileSystem: boolean;
  threads?: number;
  sortPath: boolean;
  sortKey?: Bytes;
  /** 0 for no limit. */
  maxResults: number;
  showErrors: boolean;

  absolute: boolean;
  stripCwdPrefix: When;
  pathSeparator?: Bytes;
  print0: boolean;
  listDetails: boolean;
  format?: Bytes;
  color: When;
  hyperlink: When;
  quiet: boolean;
  json: boolean;
  count: boolean;
  summary: boolean;
  tree: boolean;

  commands: Bytes[][];
  batchCommands: Bytes[][];
  /** 0 for no limit. */
  batchSize: number;
  multiplex: boolean;
  delete: boolean;
  dryRun: boolean;

  why: Bytes[];
  explain: boolean;
  request: "search" | "help" | "version";
}

export function defaultTsfdSettings(): TsfdSettings {
  return {
    operands: [],
    morePatterns: [],
    syntax: "regex",
    letterCase: "smart",
    fullPath: false,
    bytes: false,
    hidden: false,
    ignore: true,
    ignoreVcs: true,
    ignoreParent: true,
    globalIgnoreFile: true,
    requireGit: true,
    ignoreFiles: [],
    ignoreContain: [],
    excludes: [],
    types: [],
    extensions: [],
    sizes: [],
    pathGlobs: [],
    held: [],
    contains: [],
    icontains: [],
    grep: [],
    diskUses: [],
    tracked: false,
    duplicate: false,
    searchPaths: [],
    minDepth: 1,
    maxDepth: Number.POSITIVE_INFINITY,
    prune: false,
    follow: false,
    oneFileSystem: false,
    sortPath: false,
    maxResults: 0,
    showErrors: false,
    absolute: false,
    stripCwdPrefix: "auto",
    print0: false,
    listDetails: false,
    color: "auto",
    hyperlink: "never",
    quiet: false,
    json: false,
    count: false,
    summary: false,
    tree: false,
    commands: [],
    batchCommands: [],
    batchSize: 0,
    multiplex: false,
    delete: false,
    dryRun: false,
    why: [],
    explain: false,
    request: "search",
  };
}
