// A primary is declared once. The parser, the evaluator, --help and the docs all read its record.

import type { Expression } from "../query/expression.ts";
import type { Filter } from "../system/filter.ts";
import type { Words } from "../system/processes.ts";
import type { Entry } from "../traversal/entry.ts";
import type { Exclusion } from "../traversal/traversal-options.ts";
import type { Context, Predicate } from "./context.ts";
import type { Operands } from "./operands.ts";

/** The find that introduced the primary. */
export type Dialect = "posix" | "gnu" | "bsd" | "bfs" | "tsfind";

/**
 * The data that a primary reads, cheapest first. "call" is an extra system call for each entry. "contents" is a
 * whole file or tree: such a test runs after the tests beside it, and not at all if they decide.
 */
export type Need = "nothing" | "name" | "type" | "stat" | "call" | "contents";

/** A primary's side effect. "state" means that evaluating it changes later results. */
export type Effect = "none" | "state" | "prune" | "quit" | "output" | "tree";

/** What a test compares with its operand. */
export type Property =
  | ("name" | "path" | "relativePath" | "fullPath" | "depth" | "type" | "target" | "targetType")
  | (
      | "size"
      | "roundedSize"
      | "emptiness"
      | "contents"
      | "fileContents"
      | "owner"
      | "group"
      | "mode"
      | "links"
      | "inode"
    )
  | ("accessed" | "born" | "changed" | "modified");

/** Inclusive. It is empty when `min` is above `max`. */
export interface DepthRange {
  readonly min: number;
  readonly max: number;
}

interface Definition<Operand> {
  readonly names: readonly string[];
  /** How its operands are written in the manual, such as "[-+]N". */
  readonly operand?: string;
  /** What a shell offers for its first operand, where the notation does not say. */
  readonly completes?: "fstype" | readonly string[];
  readonly dialect: Dialect;
  readonly summary: string;
  /** Stands in the manual for a family of names that is too long to list. */
  readonly title?: string;
  /** Where two primaries share a name: whether the next argument selects this one. */
  claims?(next: string): boolean;
  /** It is about a command's own input or output, so a `where` expression refuses it. */
  readonly commandOnly?: true;
  /** Runs once before the walk, even if the optimizer drops the primary. */
  begin?(operand: Operand, context: Context): void;
  /** Takes its operands, and gives plain data. An InputError points at the last one taken. */
  parse?(args: Operands): Operand;
  /** The expression that it takes as its operand. */
  inner?(operand: Operand): Expression;
  /** Leaves entries out of the whole walk, wherever the primary stands. */
  exclusion?(operand: Operand, context: Context): Exclusion;
}

interface Evaluated<Operand> extends Definition<Operand> {
  /** A function, if the need depends on the operand. */
  readonly needs: Need | ((operand: Operand) => Need);
  /** Its result, if that is constant. */
  readonly always?: boolean;
  /** It can report an error even where `stat` works, so it must run exactly where it was written. */
  readonly mayFail?: boolean | ((operand: Operand) => boolean);
  /** It is true at these depths and at no others. */
  depths?(operand: Operand): DepthRange;
  compile(operand: Operand, context: Context): Predicate;
  /** The same test in the form that threads can run. Of those that may fail, only one that needs "contents" is asked. */
  lower?(operand: Operand, context: Context): Filter;
}

interface Test<Operand> extends Evaluated<Operand> {
  /** Its answer depends on earlier entries. It keeps them in `context.shared`, with its own record as the key. */
  readonly effect?: "state";
  /** Its operand is a pattern, which a shell may have expanded by mistake. */
  readonly takesPattern?: true;
  /** The property whose value -why shows beside the result. */
  readonly examines?: Property | ((operand: Operand) => Property);
  /** What -why shows in place of `examines`, for a value that only this primary knows. */
  explain?(entry: Entry, context: Context): string | undefined;
  /** It is false for all but regular files. */
  readonly onlyFiles?: true;
  /** Compiles a last check before any entry is deleted, which gives the reason why the entry must stay. */
  forbidsDeleting?(context: Context): (entry: Entry) => string | undefined;
  /** What was probably meant, for a person whose search found nothing. */
  hint?(operand: Operand): string | undefined;
  /** Whether it can rule out whole subtrees. If so, `compileBelow` is false where nothing below can match. */
  limitsDescent?(operand: Operand): boolean;
  compileBelow?(operand: Operand, context: Context): Predicate;
  lowerBelow?(operand: Operand): Filter;
}

interface Action<Operand> extends Evaluated<Operand> {
  readonly effect: Exclude<Effect, "none">;
  /** It takes the place of the default -print, although it prints and changes nothing. */
  readonly replacesPrint?: true;
  /** It writes to a file that its operand names. */
  readonly writesFile?: true;
  /** It only prints the path, or counts it, so as the last action it is the plan's sink. */
  readonly sink?: "print" | "count";
  /** Completes "cannot ... 'path'", for an action that changes the tree other than by a command. */
  readonly verb?: string;
  /** For an action that changes the tree: the walk stays out of a directory that reaches it. */
  readonly prunes?: true;
  /** It only collects the entry, for a command that runs later on many. */
  isBatch?(operand: Operand): boolean;
  /** It returns while its commands may still be running. */
  readonly isParallel?: true;
  commands?(operand: Operand): readonly Words[];
  readonly deletes?: true;
  /** For -why: the reason why the action itself would leave this entry alone. */
  refusal?(entry: Entry, context: Context): string | undefined;
  /** How many times it runs before it ends the search. By default, once. */
  quitsAfter?(operand: Operand): number;
}

export interface Primary extends Omit<Test<unknown>, "effect">, Omit<Action<unknown>, "effect"> {
  readonly kind: "test" | "action" | "option";
  readonly effect: Effect;
}

export function defineTest<Operand = undefined>(test: Test<Operand>): Primary {
  return { kind: "test", effect: "none", ...test } as Primary;
}

export function defineAction<Operand = undefined>(action: Action<Operand>): Primary {
  return { kind: "action", ...action } as Primary;
}

const compileTrue = (): Predicate => () => true;

/** An option does its work in `parse`, on `args.settings`. In the expression it is just true. */
export function defineOption<Operand = undefined>(option: Definition<Operand>): Primary {
  return { kind: "option", effect: "none", needs: "nothing", always: true, compile: compileTrue, ...option };
}

/** Whether it takes the place of the -print that an expression gets by default. */
export function replacesPrint(primary: Primary): boolean {
  return primary.effect === "output" || primary.effect === "tree" || primary.replacesPrint === true;
}
