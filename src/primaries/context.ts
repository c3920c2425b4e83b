import type { Writer } from "../output/writer.ts";
import type { Expression, PrimaryNode } from "../query/expression.ts";
import type { Settings } from "../query/settings.ts";
import type { Bytes } from "../system/bytes.ts";
import type { Filter } from "../system/filter.ts";
import type { Outcome, Words } from "../system/processes.ts";
import type { Handle } from "../system/system.ts";
import type { Entry } from "../traversal/entry.ts";
import type { Emitter, Exclusion } from "../traversal/traversal-options.ts";
import type { WalkError } from "../traversal/walk-error.ts";
import type { Host } from "./host.ts";

export interface Predicate {
  (entry: Entry): boolean;
  /** For an action that can be a plan's sink: what does the same for many entries at once. */
  readonly emitter?: Emitter;
}

export function withEmitter(action: Predicate, emitter: Emitter): Predicate {
  return Object.assign(action, { emitter });
}

/** Removes one name. `path` is how the search prints it. It throws a SystemError. */
export type Remove = (at: Handle, localPath: Bytes, isDirectory: boolean, path: Bytes) => void;

/** Under -dry-run, actions call this instead of changing anything. It writes the shell script. */
export interface DryRun {
  /** Wraps the predicates, to check that each result is the one that the real run would get. */
  watch(expression: Expression, predicates: Map<PrimaryNode, Predicate>): void;
  /** It throws the SystemError that the real run would meet. */
  readonly remove: Remove;
  /** If `steps` succeeds, the script has this one command in place of those that it added. */
  abbreviate(words: Words, steps: () => boolean): boolean;
  run(words: Words, directory?: Bytes): Outcome;
  /** Each command runs only if the one before it succeeds. */
  runInTurn(commands: readonly Words[]): void;
  /** `compile` makes the action that prints to the file at `path`. */
  printing(path: Bytes, compile: (out: Writer) => Predicate): Predicate;
  empty(path: Bytes): void;
}

/** What a primary is compiled against: one search. */
export interface Context {
  readonly host: Host;
  readonly settings: Readonly<Settings>;
  readonly dryRun?: DryRun | undefined;
  /** Whether an action can change the tree. */
  readonly changesTree: boolean;
  compile(expression: Expression): Predicate;
  lower(expression: Expression): Filter;
  /** Compiles the options such as -exclude, for an action that reaches below its entry. */
  writtenExclusions(): Exclusion[];
  /** State that several primaries share. It is made the first time that this search is asked for `key`. */
  shared<State>(key: object, make: () => State): State;
  /** Prints the message, if there is one, and makes the exit status 1. The search goes on. */
  fail(message?: string): void;
  /** Deals with an error at one path, as the settings say. */
  report(error: WalkError): void;
  /** Ends the search at once. The `onFinish` actions still run. */
  quit(status?: number): never;
  /** Registers a writer to be flushed along with stdout. */
  addOutput(writer: Writer): void;
  flush(): void;
  /** Runs before an entry is evaluated, if its directory differs from the previous entry's. */
  onDirectoryChange(action: () => void): void;
  /** Runs before each entry is evaluated. */
  onEntry(action: (entry: Entry) => void): void;
  /** Runs now and then during the walk, and before a read that may block. */
  onPause(action: () => void): void;
  /** Runs at the end, while directories can still be opened. */
  onFinish(action: () => void): void;
}
