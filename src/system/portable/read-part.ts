import type { Dir } from "node:fs";

/**
 * Reads records, in the format that listing.ts describes, until the folder ends or there are enough.
 * `readdirSync` would be quicker, but it sorts, and it cannot stream.
 * This also runs on a worker thread, from its source text, so it may use nothing from outside itself.
 */
export function readPart(stream: Dir): { text: string; count: number; more: boolean } {
  const PART_COUNT = 10_000;
  let text = "";
  let count = 0;
  for (; count < PART_COUNT; count++) {
    const entry = stream.readSync();
    if (entry === null) return { text, count, more: false };
    const { name } = entry;
    // Rarer types are left unknown, and found by a stat. Windows calls every reparse point a link.
    const type = entry.isFile() ? 8 : entry.isDirectory() ? 4 : 0;
    text += String.fromCharCode((type << 4) | (name.length >> 8), name.length & 255) + name;
  }
  return { text, count, more: true };
}
