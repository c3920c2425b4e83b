import type { ParseContext } from "../primaries/host.ts";
import type { Operands } from "../primaries/operands.ts";
import type { Primary } from "../primaries/primary.ts";
import { findPrimary } from "../primaries/registry.ts";
import type { Expression, PrimaryNode } from "../query/expression.ts";
import type { Settings } from "../query/settings.ts";
import { blaming, UsageError } from "../query/usage-error.ts";
import type { Bytes } from "../system/bytes.ts";

/** A cursor over a list of arguments. */
export class Arguments implements Operands {
  readonly words: readonly Bytes[];
  readonly parseContext: ParseContext;
  readonly settings: Settings;
  position = 0;
  name = "";
  /** The parser that reads these arguments sets this. */
  takeExpression = (): Expression => {
    throw new TypeError(`${this.name} takes an expression, and needs a parser`);
  };

  constructor(words: readonly Bytes[], parseContext: ParseContext, settings: Settings) {
    this.words = words;
    this.parseContext = parseContext;
    this.settings = settings;
  }

  peek(): Bytes | undefined {
    return this.words[this.position];
  }

  take(what: string): Bytes {
    const word = this.words[this.position];
    if (word === undefined) throw new UsageError(`${this.name} needs ${what}`, this.position);
    this.position++;
    return word;
  }

  /** Takes the name of `primary`, which is next, and its operands. */
  takePrimary(primary: Primary): PrimaryNode {
    const { position } = this;
    const name = this.take("a primary");
    this.name = name;
    const operand = blaming(
      () => this.position - 1,
      () => primary.parse?.(this),
    );
    return { kind: "primary", name, words: this.words.slice(position + 1, this.position), operand, position };
  }
}

/**
 * For front ends with another syntax: makes the node that these words would make in tsfind. A bad
 * operand is blamed on the argument at `position`.
 */
export function makePrimary(
  parseContext: ParseContext,
  settings: Settings,
  words: readonly [name: string, ...operands: string[]],
  position?: number,
): PrimaryNode {
  const args = new Arguments(words as readonly string[] as Bytes[], parseContext, settings);
  try {
    const { name, words: operands, operand } = args.takePrimary(findPrimary(words[0], words[1]) as Primary);
    return { kind: "primary", name, words: operands, operand };
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(error.message, position) : error;
  }
}
