import type { Stats } from "node:fs";
import { TYPE_NAMES } from "../output/file-mode.ts";
import { type Bytes, NO_BYTES, sliceBytes, toBuffer, toText } from "../system/bytes.ts";
import type { Entry } from "../traversal/entry.ts";
import { WalkError } from "../traversal/walk-error.ts";
import type { EntryType, WalkEntry } from "./walk-api.ts";

/** What an entry asks of the walk that made it. */
export interface Origin {
  stat(entry: WalkEntry, path: Bytes): Stats | WalkError;
  skip(entry: WalkEntry): boolean;
  skipSiblings(entry: WalkEntry): boolean;
}

/** Its fields are plain data, so that it can be logged, spread and sent as JSON. */
class FoundEntry implements WalkEntry {
  declare readonly path: string;
  declare readonly name: string;
  declare readonly depth: number;
  declare readonly type: EntryType;
  declare readonly afterContents: boolean;
  readonly #origin: Origin;
  readonly #rawPath: Bytes;
  #stats: Stats | WalkError | undefined;

  constructor(origin: Origin, cursor: Entry, rawPath: Bytes, path: string, name: string) {
    this.path = path;
    this.name = name;
    this.depth = cursor.depth;
    this.type = TYPE_NAMES[cursor.type];
    this.afterContents = cursor.afterContents;
    this.#origin = origin;
    this.#rawPath = rawPath;
  }

  get pathBytes(): Buffer {
    return toBuffer(this.#rawPath);
  }

  stat(): Stats {
    this.#stats ??= this.#origin.stat(this, this.#rawPath);
    if (this.#stats instanceof WalkError) throw this.#stats;
    return this.#stats;
  }

  skip(): boolean {
    return this.#origin.skip(this);
  }

  skipSiblings(): boolean {
    return this.#origin.skipSiblings(this);
  }
}

function isAsciiRange(text: Bytes, start: number, end: number): boolean {
  let bits = 0;
  for (let at = start; at < end; at++) bits |= text.charCodeAt(at);
  return bits < 0x80;
}

/** Copies the traversal's moving entry. ASCII bytes are their own text, so such a path is not decoded. */
export class EntryMaker {
  private readonly origin: Origin;
  private directory: Entry["directory"] | undefined = undefined;
  private rawPrefix = NO_BYTES;
  private prefix = "";
  private prefixIsAscii = true;

  constructor(origin: Origin) {
    this.origin = origin;
  }

  make(cursor: Entry): WalkEntry {
    const { directory, text, start, end } = cursor;
    if (directory.depth < 0) return this.makeAt(cursor, cursor.path, cursor.name);
    if (directory !== this.directory) {
      this.directory = directory;
      this.rawPrefix = directory.prefix;
      this.prefix = toText(this.rawPrefix);
      this.prefixIsAscii = this.prefix === this.rawPrefix;
    }
    const rawPath = (this.rawPrefix + text.slice(start, end)) as Bytes;
    // V8 joins the path for this slice. Until then it points into the listing of many directories, and keeps it.
    const rawName = sliceBytes(rawPath, this.rawPrefix.length);
    const isAscii = isAsciiRange(text, start, end);
    const name = isAscii ? rawName : toText(rawName);
    const path = isAscii && this.prefixIsAscii ? rawPath : this.prefix + name;
    return new FoundEntry(this.origin, cursor, rawPath, path, name);
  }

  /** The same entry under another path. */
  makeAt(cursor: Entry, path: Bytes, name: Bytes): WalkEntry {
    return new FoundEntry(this.origin, cursor, path, toText(path), toText(name));
  }
}
