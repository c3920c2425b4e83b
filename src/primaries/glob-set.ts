// The test that the library makes of fast-glob's patterns. No command line can name it.
import { Lowering } from "../match/fast-glob/state-filters.ts";
import type { State } from "../match/fast-glob/states.ts";
import type { PrimaryNode } from "../query/expression.ts";
import type { Bytes } from "../system/bytes.ts";
import { type Filter, negated, UNKNOWN } from "../system/filter.ts";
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

/** Gives the state of the directory that holds an entry below a root. */
function compileStates(tops: Tops): (entry: Entry) => State {
  // By depth: the directory that was last asked about, and its state.
  const directories: Directory[] = [];
  const states: State[] = [];
  return ({ directory }) => {
    if (directories[directory.depth] === directory) return states[directory.depth] as State;
    let depth = directory.depth;
    for (
      let above = directory;
      depth >= 0 && directories[depth] !== above;
      above = above.parent as Directory
    ) {
      directories[depth--] = above;
    }
    try {
      while (++depth <= directory.depth) {
        const { name } = directories[depth] as Directory;
        states[depth] = (
          depth === 0 ? tops.get(name) : states[depth - 1]?.enter(name, 0, name.length)
        ) as State;
      }
    } finally {
      // Deeper ones belong to another branch, and if a pattern gave up, so do those from here on.
      directories.length = depth;
    }
    return states[directory.depth] as State;
  };
}

const lowerings = new WeakMap<Tops, Lowering>();

/** The test and its exclusion share their automata. A filter is the same for every root, so several get none. */
function lower(tops: Tops, what: "accepts" | "enters"): Filter {
  const [top] = tops.values();
  if (top === undefined || tops.size > 1) return UNKNOWN;
  if (!lowerings.has(tops)) lowerings.set(tops, new Lowering(top));
  return (lowerings.get(tops) as Lowering)[what]();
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
  lower: (tops) => lower(tops, "accepts"),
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
      () => ({ excludes: false, prunes: negated(lower(tops, "enters")) }),
    );
  },
});
