// The driver: plans a query, compiles the plan and runs it over a traversal. A command lets it run to
// the end; the library and tscp pull the matches from it.

import type { Writer } from "../output/writer.ts";
import { type Plan, planQuery } from "../plan/plan.ts";
import type { Context, Predicate } from "../primaries/context.ts";
import { MATCHING, reportingGiveUp } from "../primaries/give-up.ts";
import type { Host } from "../primaries/host.ts";
import { skippingFor } from "../primaries/ignoring.ts";
import { primaryOf } from "../primaries/registry.ts";
import { type Expression, type PrimaryNode, primariesIn } from "../query/expression.ts";
import type { Query } from "../query/query.ts";
import type { Settings } from "../query/settings.ts";
import { UsageError } from "../query/usage-error.ts";
import type { Bytes } from "../system/bytes.ts";
import { InputError, isIoFailure } from "../system/errors.ts";
import type { Filter } from "../system/filter.ts";
import { isUnsafeForXargs, quote } from "../system/quote.ts";
import { FileType } from "../system/stat.ts";
import type { Directory } from "../traversal/directory.ts";
import type { Entry } from "../traversal/entry.ts";
import { byName } from "../traversal/sort.ts";
import { PAUSE } from "../traversal/traversal.ts";
import type { Emitter, Exclusion, TraversalOptions } from "../traversal/traversal-options.ts";
import type { WalkError } from "../traversal/walk-error.ts";
import { compileExpression, compileStages } from "./compile.ts";
import { openWalk, type Walk } from "./deepening.ts";
import type { Simulation } from "./dry-run/simulation.ts";
import { compileExclusions, joinExclusions, predictPrune } from "./exclusions.ts";
import { lowerExpression, lowerPlan } from "./lower.ts";
import { guardPendingCommands } from "./pending-commands.ts";
import type { SkipNotice } from "./skip-notice.ts";
import type { SortedRun } from "./sort/sorted-run.ts";
import { guardChanges } from "./unknown.ts";

const loadDebug = (): typeof import("./debug.ts") => require("./debug.ts");
const loadSimulation = (): typeof import("./dry-run/simulation.ts") => require("./dry-run/simulation.ts");
const loadRootList = (): typeof import("./root-list.ts") => require("./root-list.ts");
const loadSortedRun = (): typeof import("./sort/sorted-run.ts") => require("./sort/sorted-run.ts");
const loadWhy = (): typeof import("./why/why.ts") => require("./why/why.ts");
const loadSkipNotice = (): typeof import("./skip-notice.ts") => require("./skip-notice.ts");
const loadWithoutActions = (): typeof import("./why/without-actions.ts") =>
  require("./why/without-actions.ts");
const loadHints = (): typeof import("./hints.ts") => require("./hints.ts");

/** Output is flushed this often, so that a slow search shows its results before the buffer fills. */
const FLUSH_MILLIS = 20;

/** Thrown to leave the expression and the walk at once. */
const QUIT = Symbol("quit");

/** A copy is given every directory, before and after its contents. The expression may still prune one. */
function keepingDirectories(evaluate: Predicate, minDepth: number): Predicate {
  return (entry) =>
    (!entry.afterContents && entry.depth >= minDepth && evaluate(entry)) || entry.type === FileType.Directory;
}

/** The caller's functions. They cannot be part of the query, which is plain data. */
export interface Callbacks {
  /** Receives walk errors, which are then not printed. */
  onError?(error: WalkError): void;
  /** Receives the messages of other failures, which are then not printed. */
  onFailure?(message: string): void;
  /** Runs on every entry before the expression. False skips the entry. */
  readonly admits?: Predicate | undefined;
  /** May take matches in bulk and in their turn, which `next` then does not give. */
  readonly emitter?: Emitter | undefined;
  readonly exclusions?: readonly Exclusion[];
  readonly sort?: TraversalOptions["sort"];
  /** Keeps each directory open from before its first entry, so that it cannot be swapped for a link. */
  readonly pinsDirectories?: boolean;
}

/** One run of a query: its outputs, its hooks and its exit status. */
export class Search implements Context {
  readonly host: Host;
  readonly settings: Readonly<Settings>;
  readonly dryRun: Simulation | undefined;
  readonly plan: Plan;
  private readonly query: Query;
  private readonly callbacks: Callbacks;
  private walk: Walk | undefined = undefined;
  private evaluate: Predicate = () => false;
  private sorted: SortedRun | undefined = undefined;
  private readonly outputs: Writer[] = [];
  private readonly directoryActions: (() => void)[] = [];
  private readonly entryActions: ((entry: Entry) => void)[] = [];
  private readonly pauseActions: (() => void)[] = [];
  private readonly finishActions: (() => void)[] = [];
  private readonly sharedStates = new Map<object, unknown>();
  private status = 0;
  private flushedAt = 0;

  constructor(query: Query, host: Host, callbacks: Callbacks = {}) {
    this.query = query;
    this.plan = planQuery(query);
    this.callbacks = callbacks;
    const { dryRun, why } = query.settings;
    this.dryRun =
      dryRun && why === undefined ? new (loadSimulation().Simulation)(host, query.directory) : undefined;
    this.host = this.dryRun?.host ?? host;
    this.settings = query.settings;
  }

  /** Runs the whole search, or answers -why. Gives the exit status. */
  run(): number {
    if (this.settings.why !== undefined) {
      const roots = [...this.roots()];
      this.runStatefulTests(roots);
      loadWhy().sayWhy(this.query, roots, this);
      return this.status;
    }
    const walk = this.open();
    try {
      this.untilQuit(() => this.drain());
      const replay = this.sorted?.replay();
      if (replay) {
        this.walk = replay.walk;
        this.evaluate = this.withHooks(replay.evaluate, []);
        this.untilQuit(() => this.drain());
      }
      for (const action of this.finishActions) this.untilQuit(action);
      this.flush();
      this.dryRun?.finish();
    } finally {
      walk.close();
    }
    return this.status;
  }

  /** For -why: tests such as -duplicate depend on earlier entries, so run the search silently and keep their state. */
  runStatefulTests(roots: readonly Bytes[]): void {
    const stateful = primariesIn(this.query.expression)
      .map(primaryOf)
      .filter(({ effect }) => effect === "state");
    if (stateful.length === 0) return;
    const { silenced, withoutActions } = loadWithoutActions();
    const callbacks = { ...this.callbacks, onError() {} };
    const silent = new Search(withoutActions(this.query, roots), silenced(this.host), callbacks);
    silent.run();
    for (const key of stateful) this.sharedStates.set(key, silent.sharedStates.get(key));
  }

  /** Compiles the plan, which may refuse an operand. Nothing is read yet. The walk must be closed. */
  open(): Walk {
    const { plan, callbacks } = this;
    const roots = this.roots();
    const notice = this.settings.noticesSkips ? new (loadSkipNotice().SkipNotice)(this) : undefined;
    const skipping = plan.prune.skip && skippingFor(plan.prune.skip, this);
    const exclusion = joinExclusions([
      ...compileExclusions(plan, this, skipping && (notice?.watchSkipping(skipping) ?? skipping)),
      ...(callbacks.exclusions ?? []),
    ]);
    // All are compiled, so that a bad operand is refused even where it would never run.
    const nodes = primariesIn(this.query.expression);
    const predicates = new Map(nodes.map((node) => [node, this.compile(node)]));
    const isInteractive = !this.query.consumer && this.host.stdout.isTerminal;
    const hint = isInteractive ? loadHints().hintFor(this.query.expression) : undefined;
    // An emitter bypasses `evaluate`, where the notice and the hint learn that something matched.
    const emitter =
      "action" in plan.sink && !notice && !hint
        ? predicates.get(plan.sink.action)?.emitter
        : callbacks.emitter;
    const mightPrune =
      plan.prune.ahead && predictPrune(plan.prune.ahead, (node) => predicates.get(node) as Predicate);
    const evaluate = this.compileEvaluation(predicates, notice);
    for (const node of nodes) primaryOf(node).begin?.(node.operand, this);
    this.evaluate = this.withHooks(
      hint ? loadHints().hintIfNothingFound(hint, evaluate, this) : evaluate,
      this.entryActions,
    );
    this.walk = openWalk(this.host.system, roots, {
      ...plan.walk,
      stats: plan.needs.stats,
      changesTree: plan.needs.changesTree || callbacks.pinsDirectories,
      onError: (error) => this.report(error),
      exclusion,
      mightPrune,
      ...(this.mayFilter() && {
        filter: () => lowerPlan(plan, this),
        emitter: emitter && this.flushing(emitter),
      }),
      counts: this.settings.debug && loadDebug().describeScan(this),
      sort: callbacks.sort ?? (plan.walk.sorted ? byName : undefined),
    });
    return this.walk;
  }

  /** After `open`: the next match, which is valid until the next call; or PAUSE; or undefined at the end. */
  next(): Entry | typeof PAUSE | undefined {
    const { evaluate } = this;
    const walk = this.walk as Walk;
    for (;;) {
      const entry = walk.next();
      if (entry === undefined || entry === PAUSE || evaluate(entry)) return entry;
    }
  }

  compile(expression: Expression): Predicate {
    return compileExpression(expression, (node) => {
      const { position, words, origin, operand } = node;
      try {
        return primaryOf(node).compile(operand, this);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        error.origin = origin;
        // A node that was not parsed from find's syntax has no argument to underline.
        throw position === undefined ? error : new UsageError(error.message, position + words.length);
      }
    });
  }

  lower(expression: Expression): Filter {
    return lowerExpression(expression, this);
  }

  get changesTree(): boolean {
    return this.plan.needs.changesTree;
  }

  writtenExclusions(): Exclusion[] {
    return this.plan.prune.exclusions.flatMap(
      (node) => primaryOf(node).exclusion?.(node.operand, this) ?? [],
    );
  }

  shared<State>(key: object, make: () => State): State {
    if (!this.sharedStates.has(key)) this.sharedStates.set(key, make());
    return this.sharedStates.get(key) as State;
  }

  fail(message?: string): void {
    this.status ||= 1;
    if (message !== undefined) (this.callbacks.onFailure ?? this.host.warn)(message);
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

  onDirectoryChange(action: () => void): void {
    this.directoryActions.push(action);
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
    const alwaysFails = error.depth === 0 || error.operation === MATCHING || isIoFailure(error);
    if (this.callbacks.onError) this.callbacks.onError(error);
    else if (alwaysFails || walkErrors === "fail") this.fail(error.message);
    else if (walkErrors === "warn") this.host.warn(error.message);
  }

  private roots(): Iterable<Bytes> {
    const { rootsFrom } = this.settings;
    return rootsFrom === undefined ? this.query.roots : loadRootList().readRoots(rootsFrom, this);
  }

  private compileEvaluation(
    predicates: Map<PrimaryNode, Predicate>,
    notice: SkipNotice | undefined,
  ): Predicate {
    const { plan, settings } = this;
    const { expression } = this.query;
    this.dryRun?.watch(expression, predicates);
    guardPendingCommands(predicates, this);
    guardChanges(predicates, this);
    if (settings.debug) {
      loadDebug().describePlan(expression, plan, this);
      loadDebug().trace(predicates, this);
    }
    const predicateOf = (node: PrimaryNode): Predicate => predicates.get(node) as Predicate;
    const sorted = plan.sortBy && new (loadSortedRun().SortedRun)(expression, plan.sortBy, predicateOf, this);
    this.sorted = sorted;
    let evaluate = reportingGiveUp(
      compileStages(plan, sorted ? (node) => sorted.duringWalk(node) : predicateOf),
    );
    if (sorted) evaluate = sorted.gathering(evaluate);
    if (notice) evaluate = notice.watchMatches(evaluate);
    if (plan.sink.kind === "copy") evaluate = keepingDirectories(evaluate, plan.sink.minDepth);
    const admits = settings.xargsSafe ? (entry: Entry) => this.isSafeForXargs(entry) : this.callbacks.admits;
    return admits ? (entry) => admits(entry) && evaluate(entry) : evaluate;
  }

  /** Whether the scanner may drop entries. It may not if a hook or an option has to see every one. */
  private mayFilter(): boolean {
    const { optimization, xargsSafe, unique, dryRun, debug } = this.settings;
    const isWatched = this.entryActions.length > 0 || debug?.includes("rates") || this.callbacks.admits;
    return optimization > 0 && !(isWatched || xargsSafe || unique || dryRun);
  }

  private flushing(emitter: Emitter): Emitter {
    if (!this.settings.unbuffered) return emitter;
    const take: Emitter["take"] = (...output) => {
      emitter.take(...output);
      this.flush();
    };
    return { ...emitter, take };
  }

  private isSafeForXargs({ path }: Entry): boolean {
    if (!isUnsafeForXargs(path)) return true;
    this.fail(`${quote(path)}: skipped, since xargs would misread this path`);
    return false;
  }

  private drain(): void {
    for (let entry = this.next(); entry !== undefined; entry = this.next()) if (entry === PAUSE) this.pause();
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
    const { directoryActions, settings } = this;
    if (directoryActions.length + entryActions.length === 0 && !settings.unbuffered) return evaluate;
    let last: Directory | undefined;
    return (entry) => {
      if (entry.directory !== last || entry.depth === 0) for (const action of directoryActions) action();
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
