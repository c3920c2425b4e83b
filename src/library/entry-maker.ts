import type { Stats } from "node:fs";
import { TYPE_NAMES } from "../output/file-mode.ts";
import { type Bytes, NO_BYTES, sliceBytes, toBuffer, toText } from "../system/bytes.ts";
import type { Entry } from "../traversal/entry.ts";
import { WalkError } from "../traversal/walk-error.ts";
import type { EntryType, WalkEntry } from "./walk-api.ts";

/** The methods that a WalkEntry delegates to the walk that made it. */
export interface EntryOwner {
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
  readonly #owner: EntryOwner;
  readonly #rawPath: Bytes;
  #stats: Stats | WalkError | undefined;

  constructor(owner: EntryOwner, cursor: Entry, rawPath: Bytes, path: string, name: string) {
    this.path = path;
    this.name = name;
    this.depth = cursor.depth;
    this.type = TYPE_NAMES[cursor.type];
    this.afterContents = cursor.afterContents;
    this.#owner = owner;
    this.#rawPath = rawPath;
  }

  get pathBytes(): Buffer {
    return toBuffer(this.#rawPath);
  }

  stat(): Stats {
    this.#stats ??= this.#owner.stat(this, this.#rawPath);
    if (this.#stats instanceof WalkError) throw this.#stats;
    return this.#stats;
  }

  skip(): boolean {
    return this.#owner.skip(this);
  }

  skipSiblings(): boolean {
    return this.#owner.skipSiblings(this);
  }
}

function isAsciiRange(text: Bytes, start: number, end: number): boolean {
  let bits = 0;
  for (let at = start; at < end; at++) bits |= text.charCodeAt(at);
  return bits < 0x80;
}

/** Copies the traversal's reused Entry into a WalkEntry. An ASCII path needs no decoding. */
export class EntryMaker {
  private readonly owner: EntryOwner;
  private directory: Entry["directory"] | undefined = undefined;
  private rawPrefix = NO_BYTES;
  private prefix = "";
  private prefixIsAscii = true;

  constructor(owner: EntryOwner) {
    this.owner = owner;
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
    // Slicing makes V8 flatten `rawPath`, which would otherwise keep a whole batch of listings in memory.
    const rawName = sliceBytes(rawPath, this.rawPrefix.length);
    const isAscii = isAsciiRange(text, start, end);
    const name = isAscii ? rawName : toText(rawName);
    const path = isAscii && this.prefixIsAscii ? rawPath : this.prefix + name;
    return new FoundEntry(this.owner, cursor, rawPath, path, name);
  }

  /** The same entry under another path. */
  makeAt(cursor: Entry, path: Bytes, name: Bytes): WalkEntry {
    return new FoundEntry(this.owner, cursor, path, toText(path), toText(name));
  }
}
