// When a search finds nothing, says that hidden or ignored entries were skipped.

import type { SkipReason } from "../ignore/skipping.ts";
import type { Context, Predicate } from "../primaries/context.ts";
import { allOf, RARELY_UNKNOWN } from "../system/filter.ts";
import type { Directory } from "../traversal/directory.ts";
import type { Entry } from "../traversal/entry.ts";
import { type Exclusion, lowerExclusion } from "../traversal/traversal-options.ts";

export interface SkipRules extends Exclusion {
  reasonFor(entry: Entry): SkipReason | undefined;
  within(directory: Directory): SkipRules;
}

export class SkipNotice {
  private hidden = false;
  private ignored = false;
  private found = false;

  constructor(context: Context) {
    context.onFinish(() => {
      if (!this.found && (this.hidden || this.ignored)) context.host.warn(this.message());
    });
  }

  watchSkipping(rules: SkipRules): Exclusion {
    const watching: Exclusion = {
      excludes: (entry) => {
        const reason = rules.reasonFor(entry);
        if (reason === "hidden") this.hidden = true;
        else if (typeof reason === "object") this.ignored = true;
        return reason !== undefined;
      },
      within: (directory) => {
        const inside = rules.within(directory);
        return inside === rules ? watching : this.watchSkipping(inside);
      },
      // "Unknown" makes the scanner return each skipped entry, so that `excludes` above can record it.
      lower: () => ({ excludes: allOf(lowerExclusion(rules).excludes, RARELY_UNKNOWN), prunes: false }),
      markers: rules.markers,
      tables: rules.tables?.bind(rules),
    };
    return watching;
  }

  watchMatches(evaluate: Predicate): Predicate {
    return (entry) => {
      if (this.found) return evaluate(entry);
      // Set first: if the entry quits the search, `evaluate` throws, and that counts as a match.
      this.found = true;
      this.found = evaluate(entry);
      return this.found;
    };
  }

  private message(): string {
    const [kinds, flag] = !this.ignored
      ? ["hidden", "-H"]
      : this.hidden
        ? ["hidden and ignored", "-u"]
        : ["ignored", "-I"];
    return `nothing found; ${kinds} entries were skipped (try ${flag}, or --why PATH)`;
  }
}
