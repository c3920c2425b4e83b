import type { Bytes } from "../../system/bytes.ts";
import { type Filter, matchesText, UNKNOWN } from "../../system/filter.ts";
import type { MatchOptions, PathMatcher } from "../matcher.ts";
import { ANYTHING, type Node } from "./ast.ts";
import { buildAutomaton } from "./automaton.ts";
import { backtracker } from "./backtrack.ts";
import { pathMatcher } from "./dfa-matcher.ts";
import { DIALECTS, type RegexType } from "./dialects.ts";
import { parsePosixRegex } from "./posix-parser.ts";

/**
 * Matches the whole path, as -regex does. Throws InputError for a bad pattern.
 * With back-references the matcher can throw one too, on a path that would take too long.
 */
export function compilePosixRegex(pattern: Bytes, type: RegexType, options: MatchOptions): PathMatcher {
  const regex = parsePosixRegex(pattern, DIALECTS[type], options);
  // With "anything" for each back-reference, the DFA rules most paths out before the slow search.
  const mayMatch = pathMatcher({ ...regex, root: keepGroups(regex.root, new Set()) });
  if (regex.referenced.size === 0) return mayMatch;
  const matches = backtracker({ ...regex, root: keepGroups(regex.root, regex.referenced) });
  return (directory, text, start, end) =>
    mayMatch(directory, text, start, end) && matches((directory + text.slice(start, end)) as Bytes);
}

export function lowerPosixRegex(pattern: Bytes, type: RegexType, options: MatchOptions): Filter {
  const regex = parsePosixRegex(pattern, DIALECTS[type], options);
  if (regex.referenced.size > 0) return UNKNOWN;
  return matchesText("path", buildAutomaton({ ...regex, root: keepGroups(regex.root, new Set()) }));
}

/** Replaces each group that is not in `kept` by its contents, and lets references to it match anything. */
function keepGroups(node: Node, kept: ReadonlySet<number>): Node {
  switch (node.kind) {
    case "sequence":
    case "choice":
      return { ...node, items: node.items.map((item) => keepGroups(item, kept)) };
    case "repeat":
      return { ...node, item: keepGroups(node.item, kept) };
    case "group": {
      const item = keepGroups(node.item, kept);
      return kept.has(node.index) ? { ...node, item } : item;
    }
    case "reference":
      return kept.has(node.index) ? node : ANYTHING;
    default:
      return node;
  }
}
