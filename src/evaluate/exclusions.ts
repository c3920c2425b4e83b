import { excludingEverywhere } from "../primaries/exclude.ts";
import { FileSet } from "../system/file-set.ts";
import type { Exclusion } from "../traversal/options.ts";

function joinTwo(first: Exclusion, second: Exclusion): Exclusion {
  const joined: Exclusion = {
    excludes: (entry) => first.excludes(entry) || second.excludes(entry),
    prunes: (entry) => first.prunes?.(entry) === true || second.prunes?.(entry) === true,
    within(directory) {
      const [one, other] = [first.within(directory), second.within(directory)];
      return one === first && other === second ? joined : joinTwo(one, other);
    },
  };
  return joined;
}

/** Leaves out what any of them does. */
export function joinExclusions(exclusions: readonly Exclusion[]): Exclusion | undefined {
  if (exclusions.length <= 1) return exclusions[0];
  const middle = exclusions.length >> 1;
  const [first, second] = [exclusions.slice(0, middle), exclusions.slice(middle)].map(joinExclusions);
  return joinTwo(first as Exclusion, second as Exclusion);
}

/** Leaves out a file that it has been asked about before. The walk must ask once, so it cannot read ahead. */
export function excludeRepeats(): Exclusion {
  const seen = new FileSet();
  return excludingEverywhere((entry) => {
    const stat = entry.stat();
    return stat !== undefined && !seen.add(stat);
  });
}
