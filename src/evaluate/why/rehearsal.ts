// Evaluates an expression with its real tests and none of its actions, and finds the tests that decided.
import type { Context } from "../../primaries/context.ts";
import type { Predicate } from "../../primaries/primary.ts";
import { needOf, primaryOf } from "../../primaries/registry.ts";
import { reportingUnanswered } from "../../primaries/unanswered.ts";
import { type Expression, type PrimaryNode, primariesIn } from "../../query/expression.ts";
import { type Bytes, isUtf8, toBytes, toText } from "../../system/bytes.ts";
import { Directory } from "../../traversal/directory.ts";
import { Entry } from "../../traversal/entry.ts";
import { compileExpression } from "../compile.ts";
import { actualValue } from "./values.ts";
import type { Wording } from "./wording.ts";

/** Of more tests than this, a person wants only the count. */
const MOST_TESTS_SHOWN = 20;

export function givesResults(node: PrimaryNode): boolean {
  const { effect } = primaryOf(node);
  return effect === "output" || effect === "tree";
}

function endsAtOnce(node: PrimaryNode): boolean {
  return primaryOf(node).effect === "quit" && (node.name !== "-limit" || node.operand === 1);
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

export class Rehearsal {
  /** Of the primaries that the last entry got to, in the order they ran. */
  readonly answers = new Map<PrimaryNode, boolean>();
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
        const answer = predicate?.(entry) ?? true;
        this.answers.set(node, answer);
        hasQuit = quits;
        return answer;
      };
    });
    this.evaluate = reportingUnanswered((entry) => {
      hasQuit = false;
      return evaluate(entry);
    });
  }

  run(entry: Entry): boolean {
    this.answers.clear();
    this.entry = entry;
    return this.evaluate(entry);
  }

  /** The tests that brought evaluation to `goal`, or that kept it away. */
  testsBefore(goal: PrimaryNode, part = this.expression): PrimaryNode[] {
    if (part.kind === "primary") return [];
    if (part.kind === "not") return this.testsBefore(goal, part.operand);
    const index = part.operands.findIndex((operand) => primariesIn(operand).includes(goal));
    const holder = part.operands[index] as Expression;
    const before = part.operands.slice(0, index).filter((operand) => this.ran(operand));
    if (!this.ran(holder)) return before.slice(-1).flatMap((operand) => this.deciding(operand));
    const passed = part.kind !== "list" && this.answers.has(goal) ? before : [];
    return [...passed.flatMap((operand) => this.deciding(operand)), ...this.testsBefore(goal, holder)];
  }

  /** The primaries that gave a part its answer. */
  deciding(part: Expression): PrimaryNode[] {
    if (part.kind === "primary") {
      const { always } = primaryOf(part);
      return always === true && !endsAtOnce(part) ? [] : [part];
    }
    if (part.kind === "not") return this.deciding(part.operand);
    const ran = part.operands.filter((operand) => this.ran(operand));
    const needsAll = part.kind !== "list" && this.answerOf(part) === (part.kind === "and");
    return (needsAll ? ran : ran.slice(-1)).flatMap((operand) => this.deciding(operand));
  }

  /** A line for each of these primaries, which have just run. */
  describe(nodes: readonly PrimaryNode[], wording: Wording): string[] {
    const distinct = [...new Set(nodes)];
    const lines = distinct.slice(0, MOST_TESTS_SHOWN).map((node) => {
      const { kind, effect } = primaryOf(node);
      const name = wording.primary(node);
      if (kind === "action") return effect === "quit" ? `${name} comes first` : `${name} is taken to be true`;
      const value = actualValue(node, this.entry as Entry);
      const line = `${name} ${this.answers.get(node) ? "matches" : "does not match"}${value ? `: ${value}` : ""}`;
      const form = this.answers.get(node) ? undefined : this.matchingForm(node);
      return form ? `${line}, which differs only by Unicode normalization: it would match as ${form}` : line;
    });
    const more = distinct.length - lines.length;
    return more > 0 ? [...lines, `and ${more} more tests`] : lines;
  }

  /** The same letter can be one code point or several, and macOS often stores the long form. */
  private matchingForm(node: PrimaryNode): string | undefined {
    const entry = this.entry as Entry;
    if (!primaryOf(node).takesPattern || needOf(node) !== "name" || !isUtf8(entry.path)) return undefined;
    return ["NFC", "NFD"].find((form) => {
      const twin = normalized(entry, form);
      return twin.path !== entry.path && reportingUnanswered(this.context.compile(node))(twin);
    });
  }

  private ran(part: Expression): boolean {
    return primariesIn(part).some((node) => this.answers.has(node));
  }

  private answerOf(part: Expression): boolean {
    return compileExpression(part, (node) => () => this.answers.get(node) === true)(this.entry as Entry);
  }
}
