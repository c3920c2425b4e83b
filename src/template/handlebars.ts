// Runs a Handlebars template by walking its syntax tree. Handlebars' compiler is not used: it turns a
// template into JavaScript for `new Function`, and here even a file's name is a template. Walking the
// tree also lets a missing value name its line, and bounds the work that a template can ask for.

import {
  type Block,
  type Call,
  type Expression,
  type Located,
  type Path,
  type Program,
  parseHandlebars,
  type Statement,
  templateError,
} from "./handlebars-parser.ts";
import { isContainer, ownValue, textOf, type Values, valueAt } from "./lookup.ts";

const MAX_STEPS = 5_000_000;
const MAX_OUTPUT_LENGTH = 64 * 1024 * 1024;

/** What a template sees: the data, and the choices that the names around it have made. */
export interface Scope {
  readonly data: Values;
  /** `@branch`: each chosen value, at the path of the list it was chosen from. */
  readonly branch: Values;
  /** `@index`: each chosen value's position, at the same path. */
  readonly index: Values;
}

export type Escaping = "markup" | "none";

interface Chain {
  readonly value: unknown;
  readonly outer?: Chain | undefined;
}

interface Frame {
  readonly context: Chain;
  /** `@index`, `@key`, `@first` and `@last` of each enclosing loop. */
  readonly loop?: Chain | undefined;
  /** The names given by `as |a b|`. */
  readonly locals: Values;
}

export class HandlebarsTemplate {
  readonly source: string;
  readonly program: Program;

  constructor(source: string) {
    this.source = source;
    this.program = parseHandlebars(source);
  }

  render(scope: Scope, escaping: Escaping): string {
    return new Rendering(this, scope, escaping).run();
  }

  /** Throws an error that shows `node` as it is written, and ends with `problem`. */
  refuse({ loc: { start, end } }: Located, problem: string): never {
    const line = this.source.split(/\r\n?|\n/, start.line)[start.line - 1] ?? "";
    const written = line.slice(start.column, end.line === start.line ? end.column : undefined);
    throw templateError(start.line, `${/^.*?\}\}+/.exec(written)?.[0] ?? written} ${problem}`);
  }
}

class Rendering {
  readonly #template: HandlebarsTemplate;
  readonly #scope: Scope;
  readonly #escaping: Escaping;
  #output = "";
  #steps = 0;

  constructor(template: HandlebarsTemplate, scope: Scope, escaping: Escaping) {
    this.#template = template;
    this.#scope = scope;
    this.#escaping = escaping;
  }

  run(): string {
    this.#program(this.#template.program, { context: { value: this.#scope.data }, locals: {} });
    return this.#output;
  }

  #program(program: Program | undefined, frame: Frame): void {
    for (const statement of program?.body ?? []) {
      this.#step(statement);
      this.#statement(statement, frame);
    }
  }

  #step(node: Located): void {
    if (++this.#steps > MAX_STEPS) this.#template.refuse(node, `takes more than ${MAX_STEPS} steps`);
  }

  #statement(statement: Statement, frame: Frame): void {
    const refuse = (problem: string): never => this.#template.refuse(statement, problem);
    switch (statement.type) {
      case "CommentStatement":
        break;
      case "ContentStatement":
        this.#output += statement.value;
        break;
      case "MustacheStatement": {
        const text = textOf(this.#call(statement, frame), refuse);
        this.#output += statement.escaped && this.#escaping === "markup" ? escapeMarkup(text) : text;
        break;
      }
      case "BlockStatement":
        this.#block(statement, frame, refuse);
        break;
      default:
        refuse("is a partial or a decorator, and there are none");
    }
    if (this.#output.length > MAX_OUTPUT_LENGTH) refuse(`makes more than ${MAX_OUTPUT_LENGTH} characters`);
  }

  #block(block: Block, frame: Frame, refuse: (problem: string) => never): void {
    const [subject, ...others] = block.params;
    const helper = subject && block.path.original;
    if (subject && !["if", "unless", "each", "with"].includes(String(helper))) {
      refuse("is not if, unless, each or with");
    }
    if (others.length > 0) refuse("takes one value");
    const value = subject ? this.#value(subject, frame) : this.#call(block, frame);
    const empty = (!value && value !== 0) || (Array.isArray(value) && value.length === 0);

    if (helper === "if" || helper === "unless") {
      const includeZero = block.hash?.pairs.find(({ key }) => key === "includeZero")?.value;
      const holds = value === 0 ? Boolean(includeZero && this.#value(includeZero, frame)) : !empty;
      this.#program(holds === (helper === "if") ? block.program : block.inverse, frame);
    } else if (value === undefined && !block.inverse) {
      refuse("has no value");
    } else if (helper === "each" || (!helper && Array.isArray(value))) {
      if (!empty && !isContainer(value)) refuse("is not a list or an object");
      this.#each(block, isContainer(value) ? value : {}, frame);
    } else if (empty && (helper || value !== "")) {
      this.#program(block.inverse, frame);
    } else {
      const keepsContext = !helper && value === true;
      this.#program(block.program, keepsContext ? frame : enter(frame, block, [value], frame.loop));
    }
  }

  #each(block: Block, items: Values, frame: Frame): void {
    const keys = Array.isArray(items) ? [...items.keys()] : Object.keys(items);
    for (const [index, key] of keys.entries()) {
      this.#step(block);
      const value = { key, index, first: index === 0, last: index === keys.length - 1 };
      this.#program(block.program, enter(frame, block, [items[key], key], { value, outer: frame.loop }));
    }
    if (keys.length === 0) this.#program(block.inverse, frame);
  }

  #call(call: Call, frame: Frame): unknown {
    const { path, params } = call;
    if (params.length === 0 && !call.hash) {
      if (path.type === "PathExpression") return this.#lookUp(path, frame);
      return ownValue(frame.context.value, String(path.original));
    }
    if (path.original !== "lookup") this.#template.refuse(call, "calls a helper that does not exist");
    if (params.length !== 2) this.#template.refuse(call, "takes an object and a key");
    const [holder, key] = params.map((parameter) => this.#value(parameter, frame));
    return isContainer(key) ? undefined : holder && ownValue(holder, String(key));
  }

  #value(expression: Expression, frame: Frame): unknown {
    if (expression.type === "PathExpression") return this.#lookUp(expression, frame);
    return expression.type === "SubExpression" ? this.#call(expression, frame) : expression.value;
  }

  #lookUp({ data, depth, parts, original }: Path, frame: Frame): unknown {
    const [head = ""] = parts;
    if (data) {
      const { data: root, branch, index } = this.#scope;
      if (head === "index" && parts.length > 1) return valueAt({ index }, parts);
      return valueAt(
        head === "root" || head === "branch" ? { root, branch } : outer(frame.loop, depth),
        parts,
      );
    }
    const isLocal = Object.hasOwn(frame.locals, head) && !/^(?:\.|this\b)/.test(original);
    return valueAt(isLocal ? frame.locals : outer(frame.context, depth), parts);
  }
}

/** The frame inside a block. `values` starts with its context, and goes to the names of `as |a b|`. */
function enter(frame: Frame, block: Block, values: readonly unknown[], loop: Chain | undefined): Frame {
  const [value] = values;
  const names = block.program?.blockParams;
  return {
    // As in Handlebars, `../` passes over a block that kept the context.
    context: value === frame.context.value ? frame.context : { value, outer: frame.context },
    locals: names
      ? { ...frame.locals, ...Object.fromEntries(names.map((name, index) => [name, values[index]])) }
      : frame.locals,
    loop,
  };
}

function outer(chain: Chain | undefined, depth: number): unknown {
  let link = chain;
  for (let level = 0; level < depth; level++) link = link?.outer;
  return link?.value;
}

function escapeMarkup(text: string): string {
  const handlebars = require("handlebars/dist/cjs/handlebars/utils.js") as {
    escapeExpression(text: string): string;
  };
  return handlebars.escapeExpression(text);
}
