// Turns a regex with no groups or back-references into a matcher. If the pattern's end is specific, as in
// `.*\.jpg`, the text is read backward, because most names are then rejected at their last byte.
import type { Matcher, PathMatcher } from "../matcher.ts";
import type { Node, Regex } from "./ast.ts";
import { Dfa } from "./dfa.ts";

export function nameMatcher(regex: Regex): Matcher {
  if (endsOpen(regex.root)) {
    const dfa = new Dfa(regex, "forward");
    return (text, start, end) => dfa.matchForward(text, start, end);
  }
  const dfa = new Dfa(regex, "backward");
  return (text, start, end) => dfa.matchBackward(text, start, end);
}

export function pathMatcher(regex: Regex): PathMatcher {
  if (endsOpen(regex.root)) {
    const dfa = new Dfa(regex, "forward");
    return (directory, text, start, end) => dfa.matchPathForward(directory, text, start, end);
  }
  const dfa = new Dfa(regex, "backward");
  return (directory, text, start, end) => dfa.matchPathBackward(directory, text, start, end);
}

/** Whether the pattern can end in a run of almost any characters. Only speed depends on the answer. */
export function endsOpen(node: Node | undefined): boolean {
  switch (node?.kind) {
    case "anything":
      return true;
    case "sequence":
      return endsOpen(node.items.findLast(({ kind }) => kind !== "assertion"));
    case "choice":
      return node.items.some(endsOpen);
    case "repeat": {
      const { item } = node;
      if (item.kind !== "character" && item.kind !== "byte") return endsOpen(item);
      return node.max === Infinity && Array.from("a0.").every((sample) => item.test(sample.charCodeAt(0)));
    }
    default:
      return false;
  }
}
