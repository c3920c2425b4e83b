import { compareRanks, type Rank, rankOf } from "../evaluate/sort/keys.ts";
import { Shortlist } from "../evaluate/sort/shortlist.ts";
import type { Context } from "../primaries/context.ts";
import type { SortKey } from "../query/settings.ts";
import type { Entry } from "../traversal/entry.ts";
import type { WalkEntry } from "./walk-api.ts";

interface Ranked extends Rank {
  readonly entry: WalkEntry;
}

/** Collects a walk's entries until it has ended, and then returns the first `limit` in order. */
export class Ranking {
  private readonly context: Context;
  private readonly key: SortKey;
  private readonly compare: (a: Rank, b: Rank) => number;
  private readonly shortlist: Shortlist<Rank, Ranked>;
  private lastFirst: Ranked[] | undefined = undefined;

  constructor(sortBy: string, limit: number, context: Context) {
    this.context = context;
    this.key = sortBy.replace("-", "") as SortKey;
    this.compare = compareRanks({ key: this.key, reversed: sortBy.startsWith("-") });
    this.shortlist = new Shortlist(limit, this.compare);
  }

  add(entry: WalkEntry, cursor: Entry): void {
    const rank = rankOf(cursor, this.key, this.context);
    if (this.shortlist.wants(rank)) this.shortlist.add({ ...rank, entry });
  }

  take(): WalkEntry | undefined {
    this.lastFirst ??= this.shortlist.items.sort(this.compare).reverse();
    return this.lastFirst.pop()?.entry;
  }
}
