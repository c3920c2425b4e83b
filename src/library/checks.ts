import { suggestion } from "../syntax/suggest.ts";
import { type Bytes, fromBuffer, toBytes } from "../system/bytes.ts";

/** A description of the valid values, and a test for them. */
export type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];

export const isString = (value: unknown): value is string => typeof value === "string";

export const isObject = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export function oneOf(...words: string[]): Rule {
  const expected = `one of ${words.map((word) => `'${word}'`).join(", ")}`;
  return [expected, (value) => words.includes(value as string)];
}

export function arrayOf([expected, accepts]: Rule): Rule {
  return [`an array, each ${expected}`, (value) => Array.isArray(value) && [...value].every(accepts)];
}

export function either(first: Rule, second: Rule): Rule {
  return [`${first[0]}, or ${second[0]}`, (value) => first[1](value) || second[1](value)];
}

export function wholeFrom(least: number): Rule {
  const accepts = (value: unknown): boolean =>
    typeof value === "number" && value >= least && Math.floor(value) === value;
  return [`a whole number from ${least} up`, accepts];
}

export const BOOLEAN: Rule = ["true or false", (value) => typeof value === "boolean"];
export const FUNCTION: Rule = ["a function", (value) => typeof value === "function"];
export const OBJECT: Rule = ["an object", isObject];
export const SIGNAL: Rule = [
  "an AbortSignal",
  (value) => isObject(value) && "aborted" in value && "addEventListener" in value,
];
export const STRING: Rule = ["a string", isString];
export const STRINGS = either(STRING, arrayOf(STRING));
export const EXPRESSION = either(STRINGS, ["an Expression", (value) => isObject(value) && "kind" in value]);

export function describe(value: unknown): string {
  const { inspect } = require("node:util") as typeof import("node:util");
  return inspect(value, { depth: 0, maxArrayLength: 8, maxStringLength: 80, breakLength: Infinity });
}

export function check(what: string, value: unknown, [expected, accepts]: Rule): void {
  if (!accepts(value)) throw new TypeError(`${what} must be ${expected}, not ${describe(value)}`);
}

/** Gives a copy without the options that are undefined, so that what was checked is what is used. */
export function checkAgainst<Options>(
  rules: Readonly<Record<keyof Options, Rule>>,
  options: unknown,
): Options {
  check("the options", options, OBJECT);
  const given = options as Record<string, unknown>;
  for (const name of Object.keys(given)) {
    if (Object.hasOwn(rules, name)) continue;
    throw new TypeError(`unknown option ${describe(name)}${suggestion(name, Object.keys(rules))}`);
  }
  const checked: Record<string, unknown> = {};
  for (const [name, rule] of Object.entries<Rule>(rules)) {
    const value = given[name];
    if (value === undefined) continue;
    check(`option '${name}'`, value, rule);
    checked[name] = value;
  }
  return checked as Options;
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
