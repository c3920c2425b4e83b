import type { Matcher } from "../match/matcher.ts";
import { HEADER_LENGTH, recordEnd } from "../system/listing.ts";
import type { Handle } from "../system/system.ts";
import type { Entry } from "../traversal/entry.ts";

/** Reads the directory `entry`, whose parent is open as `at`, until a name matches. It throws a SystemError. */
export function holdsName(entry: Entry, at: Handle, matches: Matcher): boolean {
  const { system } = entry.directory.descriptors;
  const handle = system.openDirectory(at, entry.localPath, entry.follows ? "all" : "leading", false);
  try {
    for (;;) {
      const { text, start, end, more } = system.readDirectory(handle);
      for (let position = start; position < end; position = recordEnd(text, position)) {
        if (matches(text, position + HEADER_LENGTH, recordEnd(text, position))) return true;
      }
      if (!more) return false;
    }
  } finally {
    system.closeDirectory(handle);
  }
}
