// The lines of -ls, laid out as GNU find does: a column that once had to grow stays that wide.

import type { Bytes } from "../system/bytes.ts";
import { splitDevice } from "../system/mounts.ts";
import { ON_WINDOWS } from "../system/platform.ts";
import { escapeControls, octalEscape } from "../system/quote.ts";
import { FileType, type Stat, type Timestamp, type Whole } from "../system/stat.ts";
import { DAY, HOUR } from "../time/calendar.ts";
import type { TimeZone } from "../time/zone.ts";
import type { Entry } from "../traversal/entry.ts";
import type { Painter } from "./color/painter.ts";
import { formatMode } from "./file-mode.ts";
import { accountLabel, accountName, readTarget } from "./lookups.ts";
import { kibibytesUsed } from "./printf/fields.ts";
import { compileTimeFormat } from "./time-format.ts";

export interface ListingContext {
  readonly now: Timestamp;
  readonly zone: TimeZone;
  /** POSIX counts space in blocks of 512 bytes; the default is 1,024. */
  readonly posixBlocks: boolean;
}

const HALF_YEAR = 180 * DAY;

const ESCAPES: Readonly<Record<string, string>> = {
  "\\": "\\\\",
  " ": "\\ ",
  '"': '\\"',
  "\b": "\\b",
  "\f": "\\f",
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
};

export class LongListing {
  private readonly context: ListingContext;
  private readonly withClock: (time: Timestamp) => string;
  private readonly withYear: (time: Timestamp) => string;
  private readonly widths = {
    inode: 9,
    blocks: 6,
    links: 3,
    owner: 8,
    group: 8,
    major: 3,
    minor: 3,
    size: 8,
  };

  constructor(context: ListingContext) {
    this.context = context;
    this.withClock = compileTimeFormat("%b %e %H:%M", context.zone);
    this.withYear = compileTimeFormat("%b %e  %Y", context.zone);
  }

  /** A line with its newline, in which `path` stands for the entry. Undefined after a reported failure. */
  line(entry: Entry, path: Bytes, painter: Painter | undefined): Bytes | undefined {
    const stat = entry.stat();
    if (stat === undefined) return undefined;
    const blocks = this.context.posixBlocks ? stat.blocks : kibibytesUsed(stat);
    const space = `${this.right("inode", stat.inode)} ${this.right("blocks", blocks)}`;
    const access = `${formatMode(stat.mode)} ${this.right("links", stat.links)} ${this.owner(entry, stat)} ${this.group(entry, stat)}`;
    const shown = escapeName(path);
    const name = `${painter?.path(entry, shown).text ?? shown}${arrow(entry, painter)}`;
    return `${space} ${access} ${this.size(stat)} ${this.time(stat.modified)} ${name}\n` as Bytes;
  }

  private right(column: keyof LongListing["widths"], value: Whole): string {
    const text = String(value).padStart(this.widths[column]);
    this.widths[column] = text.length;
    return text;
  }

  private left(column: "owner" | "group", name: Bytes): string {
    const text = escapeControls(name).padEnd(this.widths[column]);
    this.widths[column] = text.length;
    return text;
  }

  private owner(entry: Entry, { uid }: Stat): string {
    const name = accountName(entry, "userName", uid);
    if (name !== undefined) return this.left("owner", name);
    // GNU find does not fit a number to the column, and then counts the space after it as part of it.
    const text = String(uid).padEnd(8);
    this.widths.owner = Math.max(this.widths.owner, text.length + 1);
    return text;
  }

  private group(entry: Entry, { gid }: Stat): string {
    return this.left("group", accountLabel(entry, "groupName", gid));
  }

  private size(stat: Stat): string {
    const { type } = stat;
    if (type !== FileType.BlockDevice && type !== FileType.CharacterDevice)
      return this.right("size", stat.size);
    const { major, minor } = splitDevice(stat.specialDevice);
    return `${this.right("major", major)}, ${this.right("minor", minor)}`;
  }

  private time(time: Timestamp): string {
    const age = this.context.now.seconds - time.seconds;
    return age <= HALF_YEAR && age >= -HOUR ? this.withClock(time) : this.withYear(time);
  }
}

function arrow(entry: Entry, painter: Painter | undefined): string {
  const target = readTarget(entry);
  if (target === undefined) return "";
  const shown = escapeName(target);
  return ` -> ${painter?.target(entry, target, shown).text ?? shown}`;
}

function escapeName(name: Bytes): Bytes {
  // On Windows a backslash is a separator, and no name holds a quote or a control character.
  if (ON_WINDOWS) return escapeControls(name);
  return name.replace(/[^!#-[\]-~]/g, (byte) => ESCAPES[byte] ?? octalEscape(byte)) as Bytes;
}
