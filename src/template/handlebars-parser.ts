// Handlebars' own parser, its syntax tree as a discriminated union, and its errors as ours.

import { toBytes, toText } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { escapeControls } from "../system/quote.ts";
import { countLineBreaks } from "./brace-template.ts";

interface Position {
  readonly line: number;
  readonly column: number;
}

export interface Located {
  readonly loc: { readonly start: Position; readonly end: Position };
}

export interface Path extends Located {
  readonly type: "PathExpression";
  /** Whether it starts with `@`. */
  readonly data: boolean;
  /** How many `../` it starts with. */
  readonly depth: number;
  readonly parts: readonly string[];
  readonly original: string;
}

interface Literal extends Located {
  readonly type: `${"String" | "Number" | "Boolean" | "Null" | "Undefined"}Literal`;
  readonly value: unknown;
  readonly original: unknown;
}

export interface Call extends Located {
  readonly path: Path | Literal;
  readonly params: readonly Expression[];
  readonly hash?: { readonly pairs: readonly { readonly key: string; readonly value: Expression }[] };
}

export type Expression = Path | Literal | (Call & { readonly type: "SubExpression" });

export interface Block extends Call {
  readonly type: "BlockStatement";
  readonly program?: Program;
  readonly inverse?: Program;
}

export type Statement =
  | Block
  | (Call & { readonly type: "MustacheStatement"; readonly escaped: boolean })
  | (Located & { readonly type: "ContentStatement"; readonly value: string })
  | (Located & { readonly type: "CommentStatement" })
  | (Located & {
      readonly type: "PartialStatement" | "PartialBlockStatement" | "Decorator" | "DecoratorBlock";
    });

export interface Program {
  readonly body: readonly Statement[];
  readonly blockParams?: readonly string[];
}

interface ParserModule {
  parse(source: string): Program;
  readonly parser: {
    readonly terminals_: Readonly<Record<number, string>>;
    readonly lexer: { setInput(source: string): void; lex(): number; done: boolean; yylineno: number };
  };
}

// The parser's time grows with the square of both.
const MAX_BLANK_RUN = 4096;
const MAX_NESTING = 200;

export function templateError(line: number, message: string): InputError {
  return new InputError(`line ${line}: ${toText(escapeControls(toBytes(message)))}`);
}

export function parseHandlebars(source: string): Program {
  const lineAt = (offset: number): number => 1 + countLineBreaks(source.slice(0, offset));
  if (source.includes("\0")) throw templateError(lineAt(source.indexOf("\0")), "a template cannot hold NUL");
  for (const { 0: run, index } of source.matchAll(/\s{64,}/g)) {
    if (run.length > MAX_BLANK_RUN) {
      throw templateError(lineAt(index), `more than ${MAX_BLANK_RUN} blank characters in a row`);
    }
  }
  // The package's main module would load the compiler too, and register `require` extensions.
  const handlebars = require("handlebars/dist/cjs/handlebars/compiler/base.js") as ParserModule;
  try {
    checkNesting(source, handlebars);
    return handlebars.parse(source);
  } catch (error) {
    throw error instanceof InputError ? error : syntaxError(error as Error);
  }
}

function checkNesting(source: string, { parser: { lexer, terminals_: names } }: ParserModule): void {
  // The depth outside each open block or bracket. An `else if` nests, and has no end of its own.
  const outside: number[] = [];
  let depth = 0;
  lexer.setInput(source);
  while (!lexer.done) {
    const token = names[lexer.lex()] ?? "";
    if (/^OPEN_(?:BLOCK|INVERSE|PARTIAL_BLOCK|SEXPR)$/.test(token)) outside.push(depth++);
    else if (token === "OPEN_INVERSE_CHAIN") depth++;
    else if (token === "OPEN_ENDBLOCK" || token === "CLOSE_SEXPR") depth = outside.pop() ?? 0;
    if (depth > MAX_NESTING) throw templateError(lexer.yylineno + 1, `nested more than ${MAX_NESTING} deep`);
  }
}

function syntaxError({ message, lineNumber }: Error & { lineNumber?: number }): InputError {
  const [first = "", excerpt] = message.split("\n");
  const line = /^(?:Parse|Lexical) error on line (\d+)/.exec(first)?.[1];
  if (line === undefined) return templateError(lineNumber ?? 1, first.replace(/ - \d+:\d+$/, ""));
  const problem = message.endsWith("'EOF'") ? "a block or placeholder is not closed" : "invalid Handlebars";
  return templateError(Number(line), `${problem} near '${excerpt}'`);
}
