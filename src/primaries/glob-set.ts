// The test that the library makes of fast-glob's patterns. No command line can name it.
import type { State } from "../match/fast-glob/states.ts";
import { PrefixStates } from "../match/prefix-states.ts";
import type { PrimaryNode } from "../query/expression.ts";
import type { Bytes } from "../system/bytes.ts";
import { FileType } from "../system/stat.ts";
import type { Directory } from "../traversal/directory.ts";
import type { Entry } from "../traversal/entry.ts";
import { excludingEverywhere } from "./exclude.ts";
import { reportingGiveUp } from "./give-up.ts";
import { defineTest } from "./primary.ts";

export const GLOB_SET = "glob set";

/** For each root, the state of the patterns inside it. */
type Tops = ReadonlyMap<Bytes, State>;

export function globSetNode(tops: Tops): PrimaryNode {
  return { kind: "primary", name: GLOB_SET, words: [], operand: tops };
}

function enterAll(above: State, prefix: Bytes, from: number): State {
  let state = above;
  for (let start = from, end = 0; start < prefix.length; start = end + 1) {
    end = prefix.indexOf("/", start);
    state = state.enter(prefix, start, end);
  }
  return state;
}

/** Gives the state of the directory that holds an entry below a root. */
function compileStates(tops: Tops): (entry: Entry) => State {
  const trails = new Map(Array.from(tops, ([root, top]) => [root, new PrefixStates(top, enterAll)]));
  const [only] = trails.size === 1 ? trails.values() : [];
  let last: Directory | undefined;
  let state: State;
  return (entry) => {
    if (entry.directory === last) return state;
    state = (only ?? (trails.get(entry.root) as PrefixStates<State>)).stateOf(entry.directory.relativePrefix);
    last = entry.directory;
    return state;
  };
}

/** It is true of a root. */
export const globSetTest = defineTest<Tops>({
  names: [GLOB_SET],
  dialect: "tsfind",
  summary: "Its path matches a set of fast-glob's patterns. Other folders are not read.",
  needs: "type",
  compile(tops) {
    const stateOf = compileStates(tops);
    return (entry) =>
      entry.depth === 0 ||
      stateOf(entry).accepts(entry.text, entry.start, entry.end, entry.type === FileType.Directory);
  },
  exclusion(tops) {
    const stateOf = compileStates(tops);
    const enters = reportingGiveUp((entry) => {
      if (entry.depth === 0) return (tops.get(entry.path) as State).maySelect;
      const { text, start, end } = entry;
      const state = stateOf(entry);
      return !state.prunes(text, start, end) && state.enter(text, start, end).maySelect;
    });
    return excludingEverywhere(
      () => false,
      (entry) => !enters(entry),
    );
  },
});
