// Groups patterns by the directory in which their search starts.
import { isAbsolute } from "node:path";
import { expandBraces } from "../match/fast-glob/braces.ts";
import type { Task } from "./api.ts";
import { baseOf, isDynamic, isNegative } from "./patterns.ts";
import type { GlobSettings } from "./settings.ts";

function normalize(patterns: readonly string[], { braceExpansion, baseNameMatch }: GlobSettings): string[] {
  return (braceExpansion ? patterns.flatMap(expandBraces) : patterns)
    .filter((pattern) => pattern !== "")
    .map((pattern) => (baseNameMatch && !pattern.includes("/") ? `**/${pattern}` : pattern))
    .map((pattern) => pattern.replace(/(?!^)\/\/+/g, "/"));
}

type Group = [base: string, patterns: string[]];

/** An object gives fast-glob's order, in which bases that are numbers come first. */
function groupByBase(patterns: readonly string[]): Group[] {
  const groups: Record<string, string[]> = Object.create(null);
  for (const pattern of patterns) {
    const base = baseOf(pattern);
    groups[base] ??= [];
    groups[base].push(pattern);
  }
  return Object.entries(groups);
}

/** Whether a search of the working directory comes upon paths that start like this pattern. */
function isFoundFromTop(pattern: string): boolean {
  const base = baseOf(pattern);
  return !isAbsolute(`${base}/`) && !/\/\.\.?(?:\/|$)/.test(base);
}

function tasksFor(patterns: readonly string[], negative: string[], dynamic: boolean): Task[] {
  const climbs = (pattern: string): boolean => /^(?:\.\/)?\.\./.test(pattern);
  const inside = patterns.filter((pattern) => !climbs(pattern));
  let groups = groupByBase(inside);
  if (groups.some(([base]) => base === ".")) {
    // One search of the working directory serves all the patterns that it can.
    const apart = new Set(dynamic ? inside.filter((pattern) => !isFoundFromTop(pattern)) : []);
    groups = [[".", inside.filter((pattern) => !apart.has(pattern))], ...groupByBase([...apart])];
  }
  return [...groupByBase(patterns.filter(climbs)), ...groups].map(([base, positive]) => {
    return {
      dynamic,
      positive,
      negative,
      base,
      patterns: [...positive, ...negative.map((each) => `!${each}`)],
    };
  });
}

export function tasksOf(source: readonly string[], settings: GlobSettings): Task[] {
  const patterns = normalize(source, settings);
  const positive = patterns.filter((pattern) => !isNegative(pattern));
  const negative = [...patterns.filter(isNegative), ...normalize(settings.ignore, settings)].map((pattern) =>
    isNegative(pattern) ? pattern.slice(1) : pattern,
  );
  const dynamic = positive.filter((pattern) => isDynamic(pattern, settings));
  const paths = positive.filter((pattern) => !isDynamic(pattern, settings));
  return [...tasksFor(paths, negative, false), ...tasksFor(dynamic, negative, true)];
}
