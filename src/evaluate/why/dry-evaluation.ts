// Evaluates an expression with its real tests and none of its actions, and finds the tests that decided.
import { branch, flow } from "../../plan/flow.ts";
import type { Context, Predicate } from "../../primaries/context.ts";
import { reportingGiveUp } from "../../primaries/give-up.ts";
import { needOf, primaryOf } from "../../primaries/registry.ts";
import type { Expression, PrimaryNode } from "../../query/expression.ts";
import { labelOf } from "../../query/format.ts";
import { type Bytes, isUtf8, toBytes, toText } from "../../system/bytes.ts";
import { Directory } from "../../traversal/directory.ts";
import { Entry } from "../../traversal/entry.ts";
import { compileExpression } from "../compile.ts";
import { actualValue } from "./actual-value.ts";

/** With more tests than this, only their count is shown. */
const MOST_TESTS_SHOWN = 20;

export function givesResults(node: PrimaryNode): boolean {
  const { effect } = primaryOf(node);
  return effect === "output" || effect === "tree";
}

function endsAtOnce(node: PrimaryNode): boolean {
  const { effect, quitsAfter } = primaryOf(node);
  return effect === "quit" && (quitsAfter?.(node.operand) ?? 1) === 1;
}

/** A set of primaries, as a tree of unions so that joining two takes constant time. */
type NodeSet = PrimaryNode | readonly [NodeSet, NodeSet] | undefined;

function union(a: NodeSet, b: NodeSet): NodeSet {
  return a && b && a !== b ? [a, b] : (a ?? b);
}

function membersOf(set: NodeSet): Set<NodeSet> {
  const members = new Set([set]);
  for (const member of members) if (Array.isArray(member)) members.add(member[0]).add(member[1]);
  return members;
}

/** The entry under its path in another normalization form, for tests of its name. */
function normalized(entry: Entry, form: string): Entry {
  const convert = (path: Bytes): Bytes => toBytes(toText(path).normalize(form));
  const above: Directory[] = [];
  let directory = entry.directory;
  for (; directory.parent !== undefined; directory = directory.parent) above.unshift(directory);
  for (const { descriptors, name, depth, prefix } of above)
    directory = new Directory(
      descriptors,
      directory,
      convert(name),
      depth === 0 ? convert(prefix) : undefined,
    );
  const twin = new Entry(directory, "never", () => {});
  twin.moveToPath(directory, convert(entry.localPath), entry.type);
  return twin;
}

export class DryEvaluation {
  /** The results of the primaries that the last entry reached, in the order they ran. */
  readonly answers = new Map<PrimaryNode, boolean>();
  /** The first of them that could not be answered. */
  unknown: PrimaryNode | undefined = undefined;
  readonly expression: Expression;
  private readonly context: Context;
  private readonly evaluate: Predicate;
  private entry: Entry | undefined = undefined;

  /** Actions are not even compiled, since that may create a file. */
  constructor(expression: Expression, context: Context) {
    this.expression = expression;
    this.context = context;
    let hasQuit = false;
    const evaluate = compileExpression(expression, (node) => {
      const predicate = primaryOf(node).kind === "action" ? undefined : context.compile(node);
      const quits = endsAtOnce(node);
      return (entry) => {
        if (hasQuit) return false;
        const wasUnknown = entry.isUnknown;
        const answer = predicate?.(entry) ?? true;
        if (entry.isUnknown && !wasUnknown) this.unknown = node;
        this.answers.set(node, answer);
        hasQuit = quits;
        return answer;
      };
    });
    this.evaluate = reportingGiveUp((entry) => {
      hasQuit = false;
      return evaluate(entry);
    });
  }

  run(entry: Entry): boolean {
    this.answers.clear();
    this.unknown = undefined;
    this.entry = entry;
    return this.evaluate(entry);
  }

  /**
   * The primaries that decided whether the last entry reached one of `goals`: those whose opposite result alone
   * could have changed that. With no goals, they decided that the whole expression was false.
   */
  deciding(goals: readonly PrimaryNode[]): PrimaryNode[] {
    let arriving: NodeSet;
    // The state at each point is the set of primaries whose opposite result would lead there.
    const { whenTrue, whenFalse } = flow<NodeSet>(this.expression, undefined, {
      unreached: undefined,
      merge: union,
      step: (node, others) => {
        if (goals.includes(node)) {
          arriving = union(arriving, others);
          return branch(undefined, undefined, undefined);
        }
        const answer = this.answers.get(node);
        if (answer !== undefined && endsAtOnce(node)) return branch(true, node, undefined);
        if (primaryOf(node).always) return branch(true, others, undefined);
        return branch(answer, others, node);
      },
    });
    const ran = [...this.answers.keys()];
    const arrival = ran.findIndex((node) => goals.includes(node));
    const decisive = membersOf(
      goals.length === 0 ? whenTrue : arrival >= 0 ? union(whenTrue, whenFalse) : arriving,
    );
    return ran.slice(0, arrival < 0 ? undefined : arrival).filter((node) => decisive.has(node));
  }

  /** A line for each of these primaries, which have just run. */
  describe(nodes: readonly PrimaryNode[]): string[] {
    const lines = nodes.slice(0, MOST_TESTS_SHOWN).map((node) => {
      const { kind, effect } = primaryOf(node);
      const name = labelOf(node);
      if (kind === "action") return effect === "quit" ? `${name} comes first` : `${name} is taken to be true`;
      if (node === this.unknown) return `${name} cannot be answered, and counts as false`;
      const value = actualValue(node, this.entry as Entry, this.context);
      const line = `${name} ${this.answers.get(node) ? "matches" : "does not match"}${value ? `: ${value}` : ""}`;
      const form = this.answers.get(node) ? undefined : this.matchingForm(node);
      return form ? `${line}, which differs only by Unicode normalization: it would match as ${form}` : line;
    });
    const more = nodes.length - lines.length;
    return more > 0 ? [...lines, `and ${more} more tests`] : lines;
  }

  /** The same letter can be one code point or several, and macOS often stores the long form. */
  private matchingForm(node: PrimaryNode): string | undefined {
    const entry = this.entry as Entry;
    if (!primaryOf(node).takesPattern || needOf(node) !== "name" || !isUtf8(entry.path)) return undefined;
    return ["NFC", "NFD"].find((form) => {
      const twin = normalized(entry, form);
      return twin.path !== entry.path && reportingGiveUp(this.context.compile(node))(twin);
    });
  }
}
