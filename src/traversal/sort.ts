import type { Bytes } from "../system/bytes.ts";
import { HEADER_LENGTH, type Listing, makeListing, recordEnd } from "../system/listing.ts";
import { FileType } from "../system/stat.ts";
import type { Directory } from "./directory.ts";
import { Entry } from "./entry.ts";
import type { TraversalOptions } from "./traversal-options.ts";

/** The parts of one directory as a single listing. */
export function joinListings(parts: readonly Listing[]): Listing {
  const text = parts.map((part) => part.text.slice(part.start, part.end)).join("") as Bytes;
  const count = parts.reduce((sum, part) => sum + part.count, 0);
  return makeListing(text, count, false);
}

/** This needs no entries. */
function sortedByName({ text, start, end }: Listing): Listing {
  const records = new Map<string, string>();
  for (let at = start; at < end; at = recordEnd(text, at)) {
    const record = text.slice(at, recordEnd(text, at));
    records.set(record.slice(HEADER_LENGTH), record);
  }
  const sorted = [...records.keys()].sort().map((name) => records.get(name));
  return makeListing(sorted.join("") as Bytes, records.size, false);
}

/** The directory's listing, which must be whole, in the order of `options.sort`. */
export function sortedListing(directory: Directory, options: TraversalOptions): Listing {
  if (options.sort === byName) return sortedByName(directory.listing);
  const { text, start, count } = directory.listing;
  const entries: Entry[] = [];
  for (let index = 0, position = start; index < count; index++) {
    // Whatever fails here fails again, and is reported, when the walk reaches the entry.
    const entry = new Entry(directory, options.follow, () => {});
    entry.moveToRecord(directory, text, position);
    if (entry.type === FileType.Unknown || (entry.type === FileType.Symlink && entry.follows)) {
      entry.type = entry.stat()?.type ?? entry.type;
    }
    entries.push(entry);
    position = entry.end;
  }
  entries.sort(options.sort);
  const records = entries.map((entry) => text.slice(entry.start - HEADER_LENGTH, entry.end));
  return makeListing(records.join("") as Bytes, count, false);
}

/** Orders entries by the bytes of their names. */
export function byName(a: Entry, b: Entry): number {
  const [first, second] = [a.name, b.name];
  return first < second ? -1 : first > second ? 1 : 0;
}
