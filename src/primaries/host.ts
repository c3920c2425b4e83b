import type { Writer } from "../output/writer.ts";
import type { Timestamp } from "../system/stat.ts";
import type { System } from "../system/system.ts";
import type { TimeZone } from "../time/zone.ts";

const loadZones = (): typeof import("../time/zone.ts") => require("../time/zone.ts");

/** The environment that parsers and tests may use. A command or the library supplies it. */
export interface ParseContext {
  readonly system: System;
  readonly environment: Readonly<Record<string, string | undefined>>;
  /** When the search began. */
  readonly now: Timestamp;
  /** Whether patterns match UTF-8 characters rather than bytes. */
  readonly unicode: boolean;
  umask(): number;
  /** Whether stdin is a terminal, in which case warnings about the arguments are on by default. */
  isInteractive?(): boolean;
  /** Tells the user something that does not change the exit status. */
  warn(message: string): void;
}

/** Adds what actions need. */
export interface Host extends ParseContext {
  readonly stdout: Writer;
  readonly stderr: Writer;
}

/** The end of this millisecond, so that a file touched just before the search is not from the future. */
export function timeOfSearch(): Timestamp {
  const millis = Date.now();
  return { seconds: Math.floor(millis / 1000), nanoseconds: (millis % 1000) * 1_000_000 + 999_999 };
}

export function localZone({ environment }: ParseContext): TimeZone {
  return loadZones().loadZone(environment.TZ, environment.TZDIR);
}
