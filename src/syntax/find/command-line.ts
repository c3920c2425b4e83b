import type { ParseContext } from "../../primaries/host.ts";
import { replacesPrint } from "../../primaries/primary.ts";
import { primaryOf } from "../../primaries/registry.ts";
import { combine, type Expression, primariesIn, replacing } from "../../query/expression.ts";
import type { Invocation, Query } from "../../query/query.ts";
import { defaultSettings, type Settings } from "../../query/settings.ts";
import { blaming } from "../../query/usage-error.ts";
import { type Bytes, NO_BYTES } from "../../system/bytes.ts";
import { HERE } from "../../system/paths.ts";
import { Arguments, makePrimary } from "../arguments.ts";
import { adviseOnQuery, warnOfEarlyLimit } from "./advice.ts";
import { checkCombinations } from "./combinations.ts";
import { ExpressionParser, isOperator } from "./expression-parser.ts";
import { type FlagUse, flagsIn } from "./flags.ts";
import { checkGuards } from "./lost-guards.ts";
import { checkSortConflicts } from "./sort-conflicts.ts";
import {
  adviseOnLoneRoot,
  checkEarlyRoot,
  checkLateRoot,
  reportStrayWords,
  type StrayWord,
  typeOf,
} from "./stray-words.ts";

const REQUESTS: Readonly<Record<string, Request["kind"]>> = {
  "--help=all": "full help",
  "--help": "help",
  "-help": "help",
  "-h": "help",
  "--version": "version",
  "-version": "version",
};

/** Thrown to stop parsing, since what follows --help need not make sense. */
class Request {
  readonly kind: "help" | "full help" | "version";

  constructor(kind: Request["kind"]) {
    this.kind = kind;
  }
}

/** Before the expression, ")" and "," can only be files. */
function isRoot(word: Bytes, inExpression: boolean): boolean {
  if (word.startsWith("-")) return word === "-";
  return inExpression ? !isOperator(word) : word !== "(" && word !== "!";
}

function withDefaultPrint(expression: Expression | undefined, args: Arguments): Expression {
  if (expression && primariesIn(expression).some((node) => replacesPrint(primaryOf(node)))) return expression;
  const print = makePrimary(args.parseContext, args.settings, ["-print"]);
  if (expression === undefined) return print;
  // A -limit then counts what is printed, wherever it was written.
  const limits = primariesIn(expression).filter((node) => primaryOf(node).quitsAfter);
  if (limits.length === 0) return combine("and", [expression, print]);
  const pass = makePrimary(args.parseContext, args.settings, ["-true"]);
  const tests = replacing(expression, (node) => (limits.includes(node) ? pass : node));
  return combine("and", [tests, print, ...limits]);
}

/** One pass over the arguments, in which flags, roots and the expression may come in any order. */
class Reading {
  readonly args: Arguments;
  readonly roots: Bytes[] = [];
  readonly warnings: string[] = [];
  /** What the flags have preset, and whether one of them came after the expression began. */
  readonly presets: Partial<Settings> = {};
  hasLatePreset = false;
  private readonly presetsAreKnown: boolean;
  private inExpression = false;
  private hasLateRoot = false;
  /** The parser peeks at each argument several times, so this avoids classifying it again. */
  private judged = -1;
  private hasDepthFlag = false;
  private readonly strays: StrayWord[] = [];

  constructor(words: readonly Bytes[], parseContext: ParseContext, known?: Partial<Settings>) {
    const warn = (message: string): void => void this.warnings.push(message);
    this.args = new Arguments(words, Object.create(parseContext, { warn: { value: warn } }), {
      ...defaultSettings(),
      ...known,
    });
    this.presetsAreKnown = known !== undefined;
  }

  read(): Query {
    const {
      args,
      roots,
      args: { settings },
    } = this;
    const written = new ExpressionParser(args, (waiting) => this.takeFlagsAndRoots(waiting)).parseAll();
    const nodes = written ? primariesIn(written) : [];
    // A lone root that is missing is an error anyway, and nothing is searched.
    if (roots.length > 1 || this.hasLateRoot) reportStrayWords(args, this.strays, nodes);
    checkCombinations({ nodes, settings, hasRoots: roots.length > 0, hasDepthFlag: this.hasDepthFlag });
    if (args.words.length === 1 && roots[0] && args.parseContext.isInteractive?.())
      adviseOnLoneRoot(args, roots[0]);
    if (roots.length === 0 && settings.rootsFrom === undefined) roots.push(HERE);
    const query = { roots, settings, expression: withDefaultPrint(written, args) };
    if (settings.sortBy && settings.why === undefined) checkSortConflicts(query.expression, settings);
    if (settings.why === undefined) checkGuards(query, args);
    warnOfEarlyLimit(query, args.parseContext.warn);
    adviseOnQuery(query, args);
    return query;
  }

  private takeFlagsAndRoots(waiting: string | undefined): void {
    const { args } = this;
    if (args.position === this.judged) return;
    const context = { waiting, hasOtherRoots: this.roots.length > 0 };
    // A mistyped -fprint or -fstype must not become -f with a root attached.
    const isAttachedRoot = (root: Bytes): boolean => !this.inExpression && typeOf(args, root) !== undefined;
    for (let word = args.peek(); word !== undefined; word = args.peek()) {
      if (Object.hasOwn(REQUESTS, word)) throw new Request(REQUESTS[word] as Request["kind"]);
      const flags = flagsIn(word, isAttachedRoot);
      if (flags.length === 0) {
        if (!isRoot(word, this.inExpression)) break;
        const stray = this.inExpression ? checkLateRoot(args, word, context) : checkEarlyRoot(args, word);
        if (stray) this.strays.push(stray);
        this.hasLateRoot ||= this.inExpression;
        this.roots.push(word);
      }
      args.position++;
      for (const flag of flags) this.takeFlag(flag);
    }
    this.inExpression = true;
    this.judged = args.position;
  }

  private takeFlag({ flag, attached }: FlagUse): void {
    const { args } = this;
    args.name = flag.names[0] as string;
    const value = flag.operand === undefined ? NO_BYTES : attached || args.take(flag.operand);
    if (args.name === "-D" && value.split(",").includes("help")) throw new Request("full help");
    this.hasDepthFlag ||= args.name === "-d";
    blaming(
      () => args.position - 1,
      () => flag.apply?.(value, this),
    );
    if (flag.presets === undefined || this.presetsAreKnown) return;
    Object.assign(this.presets, flag.presets);
    Object.assign(args.settings, flag.presets);
    this.hasLatePreset ||= this.inExpression;
  }
}

export function parseFindCommand(words: readonly Bytes[], parseContext: ParseContext): Invocation {
  try {
    let reading = new Reading(words, parseContext);
    let query = reading.read();
    if (reading.hasLatePreset) {
      // A late -L or -E governs the operands before it too. Of -follow and a flag, the last still wins.
      const { follow } = query.settings;
      reading = new Reading(words, parseContext, reading.presets);
      query = reading.read();
      reading.args.settings.follow = follow;
    }
    for (const warning of reading.warnings) parseContext.warn(warning);
    return { kind: "search", query };
  } catch (error) {
    if (error instanceof Request) return { kind: error.kind };
    throw error;
  }
}
