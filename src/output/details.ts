// A listing in the layout of `ls -lhd`.

import type { Bytes } from "../system/bytes.ts";
import { splitDevice } from "../system/mounts.ts";
import { escapeControls } from "../system/quote.ts";
import { FileType, type Stat, type Timestamp } from "../system/stat.ts";
import { DAY } from "../time/calendar.ts";
import type { TimeZone } from "../time/zone.ts";
import type { Entry } from "../traversal/entry.ts";
import { formatMode } from "./file-mode.ts";
import { accountLabel } from "./lookups.ts";
import { compileTimeFormat } from "./time-format.ts";
import type { Writer } from "./writer.ts";

const HALF_YEAR = (365.2425 * DAY) / 2;
/** Columns are fitted to this many rows at a time, so that a long listing streams. */
const ROWS_AT_ONCE = 4096;

/** Rounded up, with one decimal below 10. */
export function humanSize(bytes: number): string {
  let size = bytes;
  let unit = 0;
  for (; Math.ceil(size) >= 1024; unit++) size /= 1024;
  if (unit === 0) return String(size);
  const tenths = Math.ceil(size * 10);
  return `${tenths < 100 ? (tenths / 10).toFixed(1) : Math.ceil(size)}${" KMGTPE"[unit]}`;
}

function sizeOf(stat: Stat): string {
  if (stat.type !== FileType.BlockDevice && stat.type !== FileType.CharacterDevice) {
    return humanSize(Number(stat.size));
  }
  const { major, minor } = splitDevice(stat.specialDevice);
  return `${major}, ${minor}`;
}

export class Details {
  private readonly out: Writer;
  private readonly now: Timestamp;
  private readonly withClock: (time: Timestamp) => string;
  private readonly withYear: (time: Timestamp) => string;
  private readonly widths = [0, 0, 0, 0, 0, 0];
  private readonly rows: { cells: string[]; name: Bytes }[] = [];

  constructor(out: Writer, now: Timestamp, zone: TimeZone) {
    this.out = out;
    this.now = now;
    this.withClock = compileTimeFormat("%b %e %H:%M", zone);
    this.withYear = compileTimeFormat("%b %e  %Y", zone);
  }

  add(entry: Entry, name: Bytes): void {
    const stat = entry.stat();
    if (stat === undefined) return;
    const age = this.now.seconds - stat.modified.seconds;
    const cells = [
      formatMode(stat.mode),
      String(stat.links),
      escapeControls(accountLabel(entry, "userName", stat.uid)),
      escapeControls(accountLabel(entry, "groupName", stat.gid)),
      sizeOf(stat),
      (age >= 0 && age < HALF_YEAR ? this.withClock : this.withYear)(stat.modified),
    ];
    for (const [column, cell] of cells.entries())
      this.widths[column] = Math.max(this.widths[column] ?? 0, cell.length);
    if (this.rows.push({ cells, name }) === ROWS_AT_ONCE) this.flush();
  }

  flush(): void {
    for (const { cells, name } of this.rows.splice(0)) {
      const padded = cells.map((cell, column) => {
        const width = this.widths[column] ?? 0;
        return column === 2 || column === 3 ? cell.padEnd(width) : cell.padStart(width);
      });
      this.out.write(`${padded.join(" ")} ${name}\n` as Bytes);
    }
  }
}
