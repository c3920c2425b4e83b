// Validates the options of a walk.

import { TYPE_NAMES } from "../output/file-mode.ts";
import { SORT_WORDS } from "../query/settings.ts";
import { InputError } from "../system/errors.ts";
import {
  arrayOf,
  BOOLEAN,
  checkAgainst,
  EXPRESSION,
  either,
  FUNCTION,
  oneOf,
  type Rule,
  SIGNAL,
  STRING,
  STRINGS,
  wholeFrom,
} from "./checks.ts";
import type { WalkOptions } from "./walk-api.ts";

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
  types: arrayOf(oneOf(...new Set(TYPE_NAMES))),
  glob: STRINGS,
  exclude: STRINGS,
  regex: either(STRING, ["a RegExp", (value) => Object.prototype.toString.call(value) === "[object RegExp]"]),
  where: EXPRESSION,
  filter: FUNCTION,
  prune: FUNCTION,
  hidden: BOOLEAN,
  backups: BOOLEAN,
  gitignore: BOOLEAN,
  unique: BOOLEAN,
  realpath: BOOLEAN,
  strictUtf8: BOOLEAN,
  onError: FUNCTION,
  signal: SIGNAL,
};

export function checkOptions(options: unknown): WalkOptions {
  const checked = checkAgainst<WalkOptions>(RULES, options);
  if (checked.sortBy !== undefined && (checked.order ?? "pre") !== "pre") {
    throw new TypeError("the options 'sortBy' and 'order' ask for two different orders");
  }
  return checked;
}

/** Runs `action`, and turns an InputError into a TypeError that names the option. */
export function forOption<Result>(name: keyof WalkOptions, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError || error instanceof SyntaxError)) throw error;
    const origin = error instanceof InputError ? error.origin?.replace(/^the /, "") : undefined;
    throw new TypeError(`${origin ?? `option '${name}'`}: ${error.message}`, { cause: error });
  }
}
