import { BOOLEAN, check, checkAgainst, type Rule, SIGNAL, STRINGS } from "../checks.ts";
import { nextSlice, sliceIsOver } from "../time-slices.ts";
import type { RemoveOptions } from "./api.ts";
import { Removal } from "./removal.ts";

function start(patterns: string | readonly string[], options: RemoveOptions): Removal {
  // An empty `cwd` is most likely a variable that was never set.
  const isDirectory = (value: unknown): boolean =>
    (typeof value === "string" && value !== "") || value instanceof URL;
  const rules: Record<keyof RemoveOptions, Rule> = {
    cwd: ["a path or a file: URL", isDirectory],
    ignore: STRINGS,
    dot: BOOLEAN,
    dryRun: BOOLEAN,
    force: BOOLEAN,
    signal: SIGNAL,
  };
  check("the patterns", patterns, STRINGS);
  return new Removal([patterns].flat(), checkAgainst<RemoveOptions>(rules, options));
}

/**
 * Removes what the patterns match, and a directory with all that is in it. What a `!` pattern matches stays, and
 * so do the directories above it. No link is followed. Gives the absolute paths that were removed, sorted.
 */
export async function remove(
  patterns: string | readonly string[],
  options: RemoveOptions = {},
): Promise<string[]> {
  const removal = start(patterns, options);
  try {
    do {
      if (sliceIsOver()) await nextSlice();
    } while (removal.step());
  } finally {
    removal.close();
  }
  return removal.finish();
}

/** Like `remove`. */
export function removeSync(patterns: string | readonly string[], options: RemoveOptions = {}): string[] {
  const removal = start(patterns, options);
  try {
    while (removal.step());
  } finally {
    removal.close();
  }
  return removal.finish();
}
