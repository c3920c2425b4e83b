import type { Writer } from "../output/writer.ts";
import type { Context } from "../primaries/context.ts";
import type { Host } from "../primaries/host.ts";
import type { Predicate } from "../primaries/primary.ts";
import { primaryOf } from "../primaries/registry.ts";
import { MATCHING } from "../primaries/unanswered.ts";
import type { Expression } from "../query/expression.ts";
import type { Query, Settings } from "../query/query.ts";
import { blaming } from "../query/usage-error.ts";
import type { Bytes } from "../system/bytes.ts";
import { isBreakdown } from "../system/errors.ts";
import type { Directory } from "../traversal/directory.ts";
import type { Entry } from "../traversal/entry.ts";
import { PAUSE } from "../traversal/traversal.ts";
import type { WalkError } from "../traversal/walk-error.ts";
import { compileExpression } from "./compile.ts";
import { Simulation } from "./dry-run/simulation.ts";
import { openWalk, type Walk } from "./open-walk.ts";
import { planSearch } from "./plan.ts";
import { readRoots } from "./root-list.ts";
import { sayWhy } from "./why/why.ts";

/** A slow search shows its results this often. A fast one fills its buffer sooner. */
const FLUSH_MILLIS = 20;

/** Thrown to leave the expression and the walk at once. */
const QUIT = Symbol("quit");

/** One run of a query: its outputs, its hooks and its exit status. */
export class Search implements Context {
  readonly host: Host;
  readonly settings: Readonly<Settings>;
  readonly dryRun: Simulation | undefined;
  private readonly query: Query;
  private readonly outputs: Writer[] = [];
  private readonly folderActions: (() => void)[] = [];
  private readonly entryActions: ((entry: Entry) => void)[] = [];
  private readonly pauseActions: (() => void)[] = [];
  private readonly finishActions: (() => void)[] = [];
  private status = 0;
  private flushedAt = 0;

  constructor(query: Query, host: Host) {
    this.query = query;
    const { dryRun, why } = query.settings;
    this.dryRun = dryRun && why === undefined ? new Simulation(host, query.folder) : undefined;
    this.host = this.dryRun?.host ?? host;
    this.settings = query.settings;
  }

  /** Gives the exit status. */
  run(): number {
    const { rootsFrom } = this.settings;
    const roots: Iterable<Bytes> = rootsFrom === undefined ? this.query.roots : readRoots(rootsFrom, this);
    if (this.settings.why === undefined) this.search(roots);
    else sayWhy(this.query.expression, roots, this);
    return this.status;
  }

  compile(expression: Expression): Predicate {
    return compileExpression(expression, (node) => {
      const { position, words } = node;
      const compile = (): Predicate => primaryOf(node).compile(node.operand, this);
      // A node that another syntax made has no argument to point at.
      return position === undefined ? compile() : blaming(() => position + words.length, compile);
    });
  }

  fail(message?: string): void {
    this.status ||= 1;
    if (message !== undefined) this.host.warn(message);
  }

  quit(status?: number): never {
    this.status = status ?? this.status;
    throw QUIT;
  }

  addOutput(writer: Writer): void {
    this.outputs.push(writer);
  }

  flush(): void {
    this.host.stdout.flush();
    for (const output of this.outputs) output.flush();
  }

  onFolderChange(action: () => void): void {
    this.folderActions.push(action);
  }

  onEntry(action: (entry: Entry) => void): void {
    this.entryActions.push(action);
  }

  onPause(action: () => void): void {
    this.pauseActions.push(action);
  }

  onFinish(action: () => void): void {
    this.finishActions.push(action);
  }

  report(error: WalkError): void {
    const { walkErrors, ignoresVanished } = this.settings;
    if (ignoresVanished && error.code === "ENOENT" && error.depth > 0) return;
    const isGrave = error.depth === 0 || error.operation === MATCHING || isBreakdown(error);
    if (isGrave || walkErrors === "fail") this.fail(error.message);
    else if (walkErrors === "warn") this.host.warn(error.message);
  }

  private search(roots: Iterable<Bytes>): void {
    const { evaluate, options, sorted } = planSearch(this.query.expression, this, (error) =>
      this.report(error),
    );
    const traversal = openWalk(this.host.system, roots, options, this.settings.deepening);
    try {
      this.untilQuit(() => this.drive(traversal, this.withHooks(evaluate, this.entryActions)));
      const replay = sorted?.replay();
      if (replay) this.untilQuit(() => this.drive(replay.walk, this.withHooks(replay.evaluate, [])));
      for (const action of this.finishActions) this.untilQuit(action);
      this.flush();
      this.dryRun?.finish();
    } finally {
      traversal.close();
    }
  }

  private drive(traversal: Pick<Walk, "next">, evaluate: Predicate): void {
    for (let entry = traversal.next(); entry !== undefined; entry = traversal.next()) {
      if (entry === PAUSE) this.pause();
      else evaluate(entry);
    }
  }

  private pause(): void {
    for (const action of this.pauseActions) action();
    if (this.host.stdout.isEmpty && this.outputs.length === 0) return;
    const now = Date.now();
    if (Math.abs(now - this.flushedAt) < FLUSH_MILLIS) return;
    this.flushedAt = now;
    this.flush();
  }

  private withHooks(evaluate: Predicate, entryActions: readonly ((entry: Entry) => void)[]): Predicate {
    const { folderActions, settings } = this;
    if (folderActions.length + entryActions.length === 0 && !settings.unbuffered) return evaluate;
    let last: Directory | undefined;
    return (entry) => {
      if (entry.directory !== last || entry.depth === 0) for (const action of folderActions) action();
      last = entry.directory;
      for (const action of entryActions) action(entry);
      const result = evaluate(entry);
      if (settings.unbuffered) this.flush();
      return result;
    };
  }

  private untilQuit(action: () => void): void {
    try {
      action();
    } catch (error) {
      if (error !== QUIT) throw error;
    }
  }
}
