// Unanchored search, in the syntax of Rust's regex crate. Compiling throws InputError for a bad pattern.

import type { Bytes } from "../../system/bytes.ts";
import { type Filter, matchesText } from "../../system/filter.ts";
import type { Matcher, MatchOptions, PathMatcher } from "../matcher.ts";
import { ANYTHING, type Node, type Regex, sequence, TEXT_END, TEXT_START } from "./ast.ts";
import { buildAutomaton } from "./automaton.ts";
import { nameMatcher, pathMatcher } from "./dfa-matcher.ts";
import { perlClass } from "./search-classes.ts";
import { parseSearchRegex } from "./search-parser.ts";

export function compileSearchRegex(pattern: Bytes, options: MatchOptions): Matcher {
  return nameMatcher(searchRegex(pattern, options));
}

export function compilePathSearchRegex(pattern: Bytes, options: MatchOptions): PathMatcher {
  return pathMatcher(searchRegex(pattern, options));
}

export function lowerSearchRegex(pattern: Bytes, options: MatchOptions): Filter {
  return matchesText("name", buildAutomaton(searchRegex(pattern, options)));
}

/** For smart case: whether the regex asks for a capital, as `A`, `[A-Z]` and `\p{Lu}` do and `\S` does not. */
export function patternHasUppercase(pattern: Bytes, unicode = true): boolean {
  return parseSearchRegex(pattern, { ignoreCase: false, unicode }).hasUppercase;
}

/** A regex that matches exactly this text. */
export function escapeRegex(literal: Bytes): Bytes {
  return literal.replace(/[\\.+*?()|[\]{}^$#&~-]/g, "\\$&") as Bytes;
}

function searchRegex(pattern: Bytes, options: MatchOptions): Regex {
  const { root } = parseSearchRegex(pattern, options);
  const before = isAnchored(root, 0, TEXT_START) ? [] : [ANYTHING];
  const after = isAnchored(root, -1, TEXT_END) ? [] : [ANYTHING];
  // The text is always read as UTF-8, because `(?u)` can turn Unicode on for a part of the pattern.
  return { root: sequence([...before, root, ...after]), unicode: true, isWord: perlClass("w", true) };
}

/** Whether every alternative of the pattern has this anchor as its first (0) or last (-1) item. */
function isAnchored(node: Node | undefined, end: 0 | -1, anchor: Node): boolean {
  if (node?.kind === "sequence") return isAnchored(node.items.at(end), end, anchor);
  if (node?.kind === "choice") return node.items.every((item) => isAnchored(item, end, anchor));
  return node === anchor;
}
