// -sort cuts each evaluation in two. During the walk the expression runs as far as its first action, and the
// entry is held. After the walk the entries are sorted, and each goes on from where it stopped.
import { shares } from "../../plan/analyses.ts";
import type { Context, Predicate } from "../../primaries/context.ts";
import { reportingGiveUp } from "../../primaries/give-up.ts";
import { mayPrune, needOf, primaryOf, waitsForSort } from "../../primaries/registry.ts";
import { type Expression, type PrimaryNode, primariesIn, remainderFrom } from "../../query/expression.ts";
import type { SortOrder } from "../../query/settings.ts";
import { FileType } from "../../system/stat.ts";
import type { Entry } from "../../traversal/entry.ts";
import { PAUSE } from "../../traversal/traversal.ts";
import { type CompilePrimary, compileExpression } from "../compile.ts";
import type { Walk } from "../deepening.ts";
import { compareRanks, type Rank, rankOf } from "./keys.ts";
import { Shortlist } from "./shortlist.ts";

const STEPS_BETWEEN_PAUSES = 256;

interface Remainder {
  readonly run: Predicate;
  readonly needsStat: boolean;
  /** Evaluation is certain to reach -limit or -quit, so the entry counts toward the limit. */
  readonly counts: boolean;
}

interface HeldEntry extends Rank {
  readonly entry: Entry;
  readonly run: Predicate;
}

export class SortedRun {
  private readonly expression: Expression;
  private readonly order: SortOrder;
  private readonly compile: CompilePrimary;
  private readonly context: Context;
  private readonly ending: PrimaryNode | undefined;
  /** What stands before a -prune has to be evaluated during the walk, even after an action. */
  private readonly beforePrune: ReadonlySet<PrimaryNode>;
  private readonly remainders = new Map<PrimaryNode, Remainder>();
  private readonly counted: Shortlist<Rank, HeldEntry>;
  private readonly uncounted: HeldEntry[] = [];
  /** The first action that the current entry has reached. */
  private stoppedAt: PrimaryNode | undefined = undefined;
  /** The entry's `isUnknown` at that action, saved because a later comma may clear it. */
  private stoppedUnknown = false;

  constructor(expression: Expression, order: SortOrder, compile: CompilePrimary, context: Context) {
    const nodes = primariesIn(expression);
    this.expression = expression;
    this.order = order;
    this.compile = compile;
    this.context = context;
    this.ending = nodes.find((node) => primaryOf(node).effect === "quit");
    this.beforePrune = new Set(nodes.slice(0, nodes.findLastIndex(mayPrune) + 1));
    const limit = (this.ending && primaryOf(this.ending).quitsAfter?.(this.ending.operand)) ?? 1;
    this.counted = new Shortlist(limit, compareRanks(order));
  }

  /** What a primary does during the walk. */
  duringWalk(node: PrimaryNode): Predicate {
    if (waitsForSort(node)) {
      const { onlyFiles, prunes } = primaryOf(node);
      return (entry) => {
        if (onlyFiles && entry.type !== FileType.File) return false;
        if (prunes) entry.pruned = true;
        if (this.stoppedAt === undefined) this.stoppedUnknown = entry.isUnknown;
        this.stoppedAt ??= node;
        return true;
      };
    }
    const predicate = this.compile(node);
    return this.beforePrune.has(node)
      ? predicate
      : (entry) => this.stoppedAt === undefined && predicate(entry);
  }

  /** `evaluate` is the expression, compiled by `duringWalk`. */
  gathering(evaluate: Predicate): Predicate {
    return (entry) => {
      evaluate(entry);
      const action = this.stoppedAt;
      this.stoppedAt = undefined;
      if (action === undefined) return false;
      entry.isUnknown = this.stoppedUnknown;
      this.hold(entry, this.remainderOf(action));
      return true;
    };
  }

  /** The entries in order, as a second walk, and what to evaluate for each. */
  replay(): { readonly walk: Walk; readonly evaluate: Predicate } {
    const queue = this.counted.items.concat(this.uncounted).sort(compareRanks(this.order));
    let [index, steps] = [-1, 0];
    return {
      walk: {
        next: () => (++steps % STEPS_BETWEEN_PAUSES === 0 ? PAUSE : queue[++index]?.entry),
        close() {},
      },
      evaluate: (entry) => (queue[index] as HeldEntry).run(entry),
    };
  }

  private hold(entry: Entry, { run, needsStat, counts }: Remainder): void {
    const { major, minor, path } = rankOf(entry, this.order.key, this.context);
    // Stat now, while the directory is open. If that fails, the action is false and -limit is not reached.
    const isCounted = (!needsStat || entry.tryStat() === undefined) && counts;
    if (isCounted && !this.counted.wants({ major, minor, path })) return;
    const waiting = { major, minor, path, entry: entry.keep(), run };
    if (isCounted) this.counted.add(waiting);
    else this.uncounted.push(waiting);
  }

  private remainderOf(action: PrimaryNode): Remainder {
    let remainder = this.remainders.get(action);
    if (remainder === undefined) {
      const rest = remainderFrom(action, this.expression);
      // Printing fails only where the metadata is missing, which `hold` checks.
      const { reaching } = shares(rest, (node) => (primaryOf(node).effect === "output" ? 1 : 0.5));
      remainder = {
        run: reportingGiveUp(compileExpression(rest, this.compile)),
        needsStat: primariesIn(rest).some((node) => needOf(node) === "stat"),
        counts: this.ending !== undefined && reaching.get(this.ending) === 1,
      };
      this.remainders.set(action, remainder);
    }
    return remainder;
  }
}
