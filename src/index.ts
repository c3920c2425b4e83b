/// <reference types="node" preserve="true" />

import { backendName } from "./system/backend.ts";

export type { CopyCounts, CopyProgress } from "./copy/counts.ts";
export type {
  CopyError,
  CopyFailedError,
  CopyGlobOptions,
  CopyOptions,
  CopyReport,
} from "./library/copy-api.ts";
export { copy } from "./library/copy-function.ts";
export { formatExpression, parseExpression } from "./library/parse-expression.ts";
export type { RemoveFailedError, RemoveOptions } from "./library/remove/api.ts";
export { remove, removeSync } from "./library/remove/remove-functions.ts";
export type {
  AsyncWalk,
  EntryType,
  Explanation,
  Expression,
  NotNode,
  OperatorNode,
  PrimaryNode,
  Root,
  SyncWalk,
  WalkEntry,
  WalkOptions,
} from "./library/walk-api.ts";
export { walk, walkSync } from "./library/walk-iterators.ts";
export { why } from "./library/why-function.ts";
export { escapeGlob } from "./match/glob.ts";
export { UsageError } from "./query/usage-error.ts";
export type { TemplateOptions } from "./template/brace-template.ts";
export { template, writeTemplate } from "./template/brace-template.ts";
export { WalkError } from "./traversal/walk-error.ts";

/** "native" if the addon has loaded, and "portable" if the slower back end on `node:fs` serves. */
export const backend: "native" | "portable" = backendName();
