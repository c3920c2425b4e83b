import type { Surroundings } from "../../primaries/host.ts";
import { replacesPrint } from "../../primaries/primary.ts";
import { primaryOf } from "../../primaries/registry.ts";
import { combine, type Expression, primariesIn } from "../../query/expression.ts";
import { defaultSettings } from "../../query/query.ts";
import type { Bytes } from "../../system/bytes.ts";
import { Arguments, makePrimary } from "../arguments.ts";
import type { Invocation } from "../invocation.ts";
import { ExpressionParser, isOperator } from "./expression.ts";
import { FLAGS } from "./flags.ts";
import { checkLateRoot } from "./late-root.ts";

const REQUESTS: Readonly<Record<string, "help" | "version">> = {
  "--help": "help",
  "-help": "help",
  "--version": "version",
  "-version": "version",
};

/** Thrown to stop parsing, since what follows --help need not make sense. */
class Request {
  readonly kind: "help" | "version";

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
  const print = makePrimary(args.surroundings, args.settings, ["-print"]);
  return expression ? combine("and", [expression, print]) : print;
}

export function parseFindCommand(words: readonly Bytes[], surroundings: Surroundings): Invocation {
  const args = new Arguments(words, surroundings, defaultSettings());
  const roots: Bytes[] = [];
  let inExpression = false;
  const takeFlagsAndRoots = (): void => {
    for (let word = args.peek(); word !== undefined; args.position++, word = args.peek()) {
      if (Object.hasOwn(REQUESTS, word)) throw new Request(REQUESTS[word] as Request["kind"]);
      const flag = FLAGS.find(({ names }) => names.includes(word));
      if (flag !== undefined) flag.apply(args.settings);
      else if (isRoot(word, inExpression)) {
        if (inExpression) checkLateRoot(args, word);
        roots.push(word);
      } else break;
    }
    inExpression = true;
  };
  try {
    const expression = withDefaultPrint(new ExpressionParser(args, takeFlagsAndRoots).parseAll(), args);
    if (roots.length === 0) roots.push("." as Bytes);
    return { kind: "search", query: { roots, settings: args.settings, expression } };
  } catch (error) {
    if (error instanceof Request) return { kind: error.kind };
    throw error;
  }
}
