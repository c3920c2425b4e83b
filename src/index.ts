/// <reference types="node" preserve="true" />
export type { AsyncWalk, EntryType, Root, SyncWalk, WalkEntry, WalkOptions } from "./library/api.ts";
export type { Expression, NotNode, OperatorNode, PrimaryNode } from "./library/expression.ts";
export { formatExpression, parseExpression } from "./library/expression.ts";
export { walk, walkSync } from "./library/walk.ts";
export { escapeGlob } from "./match/glob.ts";
export { UsageError } from "./query/usage-error.ts";
export { WalkError } from "./traversal/walk-error.ts";
