import { excludingEverywhere } from "../primaries/exclude.ts";
import type { Whole } from "../system/stat.ts";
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
  const seen = new Map<string, Set<Whole>>();
  return excludingEverywhere((entry) => {
    const stat = entry.stat();
    if (stat === undefined) return false;
    // A Set holds at most 2^24 values, so the inodes of a device are spread over several.
    const key = `${stat.device}:${Math.floor(Number(stat.inode) / 2 ** 23) % 4096}`;
    const inodes = seen.get(key) ?? new Set();
    if (inodes.has(stat.inode)) return true;
    seen.set(key, inodes.add(stat.inode));
    return false;
  });
}
