// The test that tsfind/glob builds its queries from. No command line can name it.
import type { State } from "../match/fast-glob/states.ts";
import { PrefixStates } from "../match/prefix-states.ts";
import type { Bytes } from "../system/bytes.ts";
import { FileType } from "../system/stat.ts";
import type { Directory } from "../traversal/directory.ts";
import type { Exclusion } from "../traversal/options.ts";
import { reportingGiveUp } from "./give-up.ts";
import { defineTest } from "./primary.ts";

export const GLOB_SET = "glob set";

/** Gives each directory's state, from the state inside the root. */
function statesBelow(top: State): (directory: Directory) => State {
  const trail = new PrefixStates(top, (above, prefix: Bytes, from) => {
    let state = above;
    for (let start = from, end = 0; start < prefix.length; start = end + 1) {
      end = prefix.indexOf("/", start);
      state = state.enter(prefix, start, end);
    }
    return state;
  });
  let last: Directory | undefined;
  let state = top;
  return (directory) => {
    if (directory !== last) state = trail.stateOf(directory.relativePrefix);
    last = directory;
    return state;
  };
}

/** Its operand is the state of the patterns inside the root. */
export const globSetTest = defineTest<State>({
  names: [GLOB_SET],
  dialect: "tsfind",
  summary: "Its path matches a set of fast-glob's patterns. Other folders are not read.",
  needs: "type",
  compile(top) {
    const stateOf = statesBelow(top);
    return ({ directory, text, start, end, type }) =>
      stateOf(directory).accepts(text, start, end, type === FileType.Directory);
  },
  exclusion(top) {
    const stateOf = statesBelow(top);
    const enters = reportingGiveUp(({ directory, text, start, end }) => {
      if (directory.depth < 0) return top.maySelect;
      const state = stateOf(directory);
      return !state.prunes(text, start, end) && state.enter(text, start, end).maySelect;
    });
    const exclusion: Exclusion = {
      excludes: () => false,
      prunes: (entry) => !enters(entry),
      within: () => exclusion,
    };
    return exclusion;
  },
});
