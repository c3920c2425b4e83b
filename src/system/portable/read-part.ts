import type { Dir, OpenDirOptions } from "node:fs";

export const STREAM_OPTIONS = {
  // Deno obeys another encoding in some calls and not in others, and lists only names that are UTF-8.
  encoding: "Deno" in globalThis ? "utf8" : "latin1",
  // When a signal interrupts a batch, libuv drops the entries it has and goes on. Batches save no time anyway.
  bufferSize: 1,
} as const satisfies OpenDirOptions;

export interface Part {
  readonly text: string;
  readonly count: number;
  readonly more: boolean;
}

/**
 * Reads up to `limit` records, in the format that listing.ts describes. `readdirSync` would be quicker,
 * but it sorts, and it cannot stream.
 * This also runs on a worker thread, from its source text, so it may use nothing from outside itself.
 */
export function readPart(stream: Pick<Dir, "readSync">, limit: number): Part {
  // See STREAM_OPTIONS.
  const namesAreText = "Deno" in globalThis;
  // On Windows Node may list a junction as a directory, and a file in cloud storage as a link.
  const onlyFilesAreSure = process.platform === "win32";
  let text = "";
  let count = 0;
  for (; count < limit; count++) {
    const entry = stream.readSync();
    if (entry === null) return { text, count, more: false };
    const name =
      typeof entry.name === "string" && !namesAreText
        ? entry.name
        : Buffer.from(entry.name).toString("latin1");
    // Rarer types are left unknown, and found by a stat.
    const type = entry.isFile()
      ? 8
      : onlyFilesAreSure
        ? 0
        : entry.isDirectory()
          ? 4
          : entry.isSymbolicLink()
            ? 10
            : 0;
    text += String.fromCharCode((type << 4) | (name.length >> 8), name.length & 255) + name;
  }
  return { text, count, more: true };
}
