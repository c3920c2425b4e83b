// Checks what a caller passed, since JavaScript callers have no compiler to do it.
import { SORT_WORDS } from "../query/query.ts";
import { suggestion } from "../syntax/suggest.ts";
import { type Bytes, fromBuffer, toBytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import type { WalkOptions } from "./api.ts";
import { ENTRY_TYPES } from "./entry.ts";

/** What a value must be, in words and as a test. */
type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];

const isString = (value: unknown): value is string => typeof value === "string";
const isObject = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function oneOf(...words: string[]): Rule {
  const expected = `one of ${words.map((word) => `'${word}'`).join(", ")}`;
  return [expected, (value) => words.includes(value as string)];
}

function arrayOf([expected, accepts]: Rule): Rule {
  return [`an array, each ${expected}`, (value) => Array.isArray(value) && [...value].every(accepts)];
}

function either(first: Rule, second: Rule): Rule {
  return [`${first[0]}, or ${second[0]}`, (value) => first[1](value) || second[1](value)];
}

function wholeFrom(least: number): Rule {
  const accepts = (value: unknown): boolean =>
    typeof value === "number" && value >= least && Math.floor(value) === value;
  return [`a whole number from ${least} up`, accepts];
}

const BOOLEAN: Rule = ["true or false", (value) => typeof value === "boolean"];
const FUNCTION: Rule = ["a function", (value) => typeof value === "function"];
const STRING: Rule = ["a string", isString];
const STRINGS = either(STRING, arrayOf(STRING));

const RULES: Readonly<Record<keyof WalkOptions, Rule>> = {
  minDepth: wholeFrom(0),
  maxDepth: wholeFrom(0),
  sameFileSystem: BOOLEAN,
  maxOpen: wholeFrom(1),
  threads: wholeFrom(1),
  follow: oneOf("never", "roots", "always"),
  order: oneOf("pre", "post", "both", "breadth"),
  sort: either(BOOLEAN, FUNCTION),
  sortBy: oneOf(...SORT_WORDS),
  limit: wholeFrom(1),
  types: arrayOf(oneOf(...new Set(ENTRY_TYPES))),
  glob: STRINGS,
  exclude: STRINGS,
  regex: either(STRING, ["a RegExp", (value) => Object.prototype.toString.call(value) === "[object RegExp]"]),
  where: either(STRINGS, ["an Expression", (value) => isObject(value) && "kind" in value]),
  filter: FUNCTION,
  prune: FUNCTION,
  hidden: BOOLEAN,
  backups: BOOLEAN,
  gitignore: BOOLEAN,
  unique: BOOLEAN,
  realpath: BOOLEAN,
  strictUtf8: BOOLEAN,
  onError: FUNCTION,
  signal: ["an AbortSignal", (value) => isObject(value) && "aborted" in value && "addEventListener" in value],
};

export function describe(value: unknown): string {
  const { inspect } = require("node:util") as typeof import("node:util");
  return inspect(value, { depth: 0, maxArrayLength: 8, maxStringLength: 80, breakLength: Infinity });
}

/** Gives a copy, so that what was checked is what is used. */
export function checkOptions(options: unknown): WalkOptions {
  if (!isObject(options)) throw new TypeError(`the options must be an object, not ${describe(options)}`);
  for (const name of Object.keys(options)) {
    if (Object.hasOwn(RULES, name)) continue;
    throw new TypeError(`unknown option ${describe(name)}${suggestion(name, Object.keys(RULES))}`);
  }
  const checked: Record<string, unknown> = {};
  for (const [name, [expected, accepts]] of Object.entries(RULES)) {
    const value = (options as Record<string, unknown>)[name];
    if (value === undefined) continue;
    if (!accepts(value)) throw new TypeError(`option '${name}' must be ${expected}, not ${describe(value)}`);
    checked[name] = value;
  }
  if (checked.sortBy !== undefined && (checked.order ?? "pre") !== "pre") {
    throw new TypeError("the options 'sortBy' and 'order' ask for two different orders");
  }
  return checked;
}

/** Runs `action`, and turns a complaint about its input into a TypeError that names the option. */
export function forOption<Result>(name: keyof WalkOptions, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError || error instanceof SyntaxError)) throw error;
    throw new TypeError(`option '${name}': ${error.message}`, { cause: error });
  }
}

function checkRoot(root: unknown): Bytes {
  let path: Bytes;
  if (isString(root)) path = toBytes(root);
  else if (ArrayBuffer.isView(root))
    path = fromBuffer(Buffer.from(root.buffer, root.byteOffset, root.byteLength));
  else if (root instanceof URL && root.protocol === "file:") {
    path = toBytes((require("node:url") as typeof import("node:url")).fileURLToPath(root));
  } else {
    const shown = describe(root instanceof URL ? root.href : root);
    throw new TypeError(`a root must be a string, a Buffer or a file: URL, not ${shown}`);
  }
  if (path.includes("\0")) throw new TypeError(`a root cannot hold a NUL, as ${describe(root)} does`);
  return path;
}

export function checkRoots(roots: unknown): Bytes[] {
  const isList = typeof roots === "object" && roots !== null && Symbol.iterator in roots;
  return isList && !ArrayBuffer.isView(roots)
    ? Array.from(roots as Iterable<unknown>, checkRoot)
    : [checkRoot(roots)];
}
