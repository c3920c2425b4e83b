// find's grammar, by recursive descent, loosest rule first:
//
//   list   = or ("," or)*
//   or     = and (("-o" | "-or") and)*
//   and    = factor (("-a" | "-and")? factor)*
//   factor = ("!" | "-not")* ("(" list ")" | primary)
import { allPrimaries, findPrimary } from "../../primaries/registry.ts";
import { combine, type Expression, not } from "../../query/expression.ts";
import { UsageError } from "../../query/usage-error.ts";
import type { Bytes } from "../../system/bytes.ts";
import { quote } from "../../system/quote.ts";
import type { Arguments } from "../arguments.ts";
import { suggestion } from "../suggest.ts";

const MAX_NESTING = 1000;

const LIST = [","];
const OR = ["-o", "-or"];
const AND = ["-a", "-and"];
const NOT = ["!", "-not"];
const ENDS_FACTORS = [...LIST, ...OR, ")"];
const OPERATORS = [...ENDS_FACTORS, ...AND, ...NOT, "("];

export function isOperator(word: Bytes): boolean {
  return OPERATORS.includes(word);
}

/**
 * Takes any arguments that come next and are no part of the expression, such as roots. `waiting` is the
 * operator or primary whose operand is due there.
 */
type TakeOthers = (waiting: string | undefined) => void;

export class ExpressionParser {
  private readonly args: Arguments;
  private readonly takeOthers: TakeOthers;
  private nesting = 0;
  private inOperand = false;
  /** The last operator or primary, while its operand is still expected. */
  private waiting: string | undefined = undefined;

  constructor(args: Arguments, takeOthers: TakeOthers = () => {}) {
    this.args = args;
    this.takeOthers = takeOthers;
    args.takeExpression = () => this.parseOperand();
  }

  /** Parses all the arguments that are left. Undefined if they hold no expression. */
  parseAll(): Expression | undefined {
    const expression = this.peek() === undefined ? undefined : this.parseList();
    if (this.peek() !== undefined) throw new UsageError("this ')' has no '(' before it", this.args.position);
    return expression;
  }

  /** Parses the factor that a primary such as -exclude takes. */
  private parseOperand(): Expression {
    const { name, position } = this.args;
    if (this.inOperand) throw new UsageError(`${name} cannot stand inside another ${name}`, position - 1);
    this.inOperand = true;
    this.waiting = name;
    const operand = this.parseFactor();
    this.inOperand = false;
    return operand;
  }

  private parseList(): Expression {
    const operands = [this.parseOr()];
    while (this.accept(LIST)) operands.push(this.parseOr());
    return combine("list", operands);
  }

  private parseOr(): Expression {
    const operands = [this.parseAnd()];
    while (this.accept(OR)) operands.push(this.parseAnd());
    return combine("or", operands);
  }

  private parseAnd(): Expression {
    const operands = [this.parseFactor()];
    while (this.accept(AND) || !ENDS_FACTORS.includes(this.peek() ?? ")")) operands.push(this.parseFactor());
    return combine("and", operands);
  }

  private parseFactor(): Expression {
    let negated = false;
    while (this.accept(NOT)) negated = !negated;
    const factor = this.peek() === "(" ? this.parseGroup() : this.parsePrimary();
    return negated ? not(factor) : factor;
  }

  private parseGroup(): Expression {
    const opening = this.args.position++;
    this.waiting = "(";
    if (++this.nesting > MAX_NESTING)
      throw new UsageError(`parentheses nest more than ${MAX_NESTING} deep`, opening);
    const inside = this.parseList();
    if (!this.accept([")"])) throw new UsageError("this '(' is never closed", opening);
    this.nesting--;
    return inside;
  }

  private parsePrimary(): Expression {
    const word = this.peek();
    const primary = word && findPrimary(word, this.args.words[this.args.position + 1]);
    this.waiting = undefined;
    if (primary) return this.args.takePrimary(primary);
    throw new UsageError(this.explainMissingPrimary(word), this.args.position);
  }

  private explainMissingPrimary(word: Bytes | undefined): string {
    if (word === undefined) return "the expression ends too soon: a test or action must come here";
    if (isOperator(word)) return `a test or action must come before ${quote(word)}`;
    const known = [
      ...allPrimaries().flatMap((primary) => primary.names),
      ...OPERATORS,
      "--help",
      "--version",
    ];
    return `unknown primary ${quote(word)}${suggestion(word, known)}`;
  }

  private peek(): Bytes | undefined {
    this.takeOthers(this.waiting);
    return this.args.peek();
  }

  private accept(spellings: readonly string[]): boolean {
    const word = this.peek() ?? "";
    if (!spellings.includes(word)) return false;
    this.args.position++;
    this.waiting = word === ")" ? undefined : word;
    return true;
  }
}
