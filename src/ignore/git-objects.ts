// Reads single objects from a repository, loose or packed, as gitformat-pack(5) lays them out. A sparse
// checkout leaves ignore files and whole directories of the index there.

import type { Bytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { joinPath, resolvePath } from "../system/paths.ts";
import { ByteReader, damaged } from "./byte-reader.ts";
import { type Disk, parsing, type ReadRange } from "./disk.ts";
import { UnknownAnswer } from "./unknown-answer.ts";

const LARGEST_OBJECT = 64 * 1024 * 1024;
/** Git's own limits. */
const DEEPEST_ALTERNATE = 5;
const LONGEST_DELTA_CHAIN = 4095;

const PACK_INDEX_SIGNATURE = "\xfftOc\0\0\0\x02";
const FAN_OUT_SIZE = 256 * 4;
const LONGEST_OBJECT_HEADER = 64;
const OFFSET_DELTA = 6;
const NAME_DELTA = 7;

export class GitObjects {
  private readonly disk: Disk;
  private readonly directory: Bytes;
  private stores: Bytes[] | undefined;

  constructor(disk: Disk, directory: Bytes) {
    this.disk = disk;
    this.directory = directory;
  }

  /** Parses the content of the object whose name is `hex`. */
  read<Result>(hex: string, parse: (content: Buffer) => Result): Result {
    this.stores ??= this.withAlternates(this.directory, 0);
    for (const store of this.stores) {
      const content = this.readLoose(store, hex) ?? this.readPacked(store, Buffer.from(hex, "hex"));
      if (content) return parsing(this.directory, () => parse(content));
    }
    throw new UnknownAnswer(this.directory, `The object ${hex}, which is not checked out, is missing`);
  }

  private withAlternates(store: Bytes, depth: number): Bytes[] {
    const list = depth < DEEPEST_ALTERNATE ? this.disk.readText(joinPath(store, "info/alternates")) : "";
    const others = (list?.split("\n") ?? []).filter((line) => line !== "" && !line.startsWith("#"));
    return [
      store,
      ...others.flatMap((line) => this.withAlternates(resolvePath(store, line as Bytes), depth + 1)),
    ];
  }

  private readLoose(store: Bytes, hex: string): Buffer | undefined {
    const file = joinPath(store, `${hex.slice(0, 2)}/${hex.slice(2)}`);
    const compressed = this.disk.read(file, LARGEST_OBJECT);
    const object = compressed && parsing(file, () => inflate(compressed));
    return object?.subarray(object.indexOf(0) + 1);
  }

  private readPacked(store: Bytes, name: Buffer): Buffer | undefined {
    for (const file of this.disk.list(joinPath(store, "pack"))) {
      if (!file.endsWith(".idx")) continue;
      const index = joinPath(store, `pack/${file}`);
      const pack = `${index.slice(0, -".idx".length)}.pack` as Bytes;
      const locate = (wanted: Buffer): number | undefined =>
        parsing(index, () => this.disk.readRanges(index, (read) => findOffset(read, wanted)));
      const offset = locate(name);
      if (offset === undefined) continue;
      const content = parsing(pack, () =>
        this.disk.readRanges(pack, (read) => unpack(read, offset, name.length, locate)),
      );
      if (content) return content;
    }
    return undefined;
  }
}

function inflate(compressed: Buffer): Buffer {
  // Few searches come here, and node:zlib takes time to load.
  const { inflateSync } = require("node:zlib") as typeof import("node:zlib");
  try {
    return inflateSync(compressed, { maxOutputLength: LARGEST_OBJECT });
  } catch {
    throw new InputError(`An object is damaged, or larger than the limit of ${LARGEST_OBJECT} bytes`);
  }
}

/** Where a pack holds the object `name`, by a binary search of the pack's index. */
function findOffset(read: ReadRange, name: Buffer): number | undefined {
  const integerAt = (position: number, length = 4): number =>
    new ByteReader(read(position, length)).integer(length);
  const fanOut = PACK_INDEX_SIGNATURE.length;
  if (read(0, fanOut).toString("latin1") !== PACK_INDEX_SIGNATURE)
    throw new InputError("Only version 2 of a pack's index is supported");
  const names = fanOut + FAN_OUT_SIZE;
  const count = integerAt(names - 4);
  // Names, checksums, offsets and large offsets each have a table.
  const offsets = names + count * (name.length + 4);
  for (let low = 0, high = count; low < high; ) {
    const middle = Math.floor((low + high) / 2);
    const order = read(names + middle * name.length, name.length).compare(name);
    if (order < 0) low = middle + 1;
    else if (order > 0) high = middle;
    else {
      const offset = integerAt(offsets + 4 * middle);
      return offset < 2 ** 31 ? offset : integerAt(offsets + 4 * count + 8 * (offset - 2 ** 31) + 2, 6);
    }
  }
  return undefined;
}

function unpack(
  read: ReadRange,
  start: number,
  hashSize: number,
  locate: (name: Buffer) => number | undefined,
): Buffer {
  const deltas: Buffer[] = [];
  for (let offset = start; offset > 0 && deltas.length <= LONGEST_DELTA_CHAIN; ) {
    const header = new ByteReader(read(offset, LONGEST_OBJECT_HEADER));
    const first = header.integer(1);
    const type = (first >> 4) & 7;
    const size = (first & 0xf) + (first & 0x80 ? 16 * header.size() : 0);
    let base: number | undefined;
    if (type === OFFSET_DELTA) base = offset - header.varint();
    else if (type === NAME_DELTA) base = locate(header.bytes(hashSize)) ?? 0;
    // The compressed length is not recorded. Deflate adds far less than this to any input.
    const content = inflate(read(offset + header.position, Math.min(2 * size + 1024, LARGEST_OBJECT)));
    if (content.length !== size) break;
    if (base === undefined) return deltas.reduceRight(applyDelta, content);
    deltas.push(content);
    offset = base;
  }
  throw damaged();
}

function applyDelta(base: Buffer, delta: Buffer): Buffer {
  const reader = new ByteReader(delta);
  const [baseSize, size] = [reader.size(), reader.size()];
  if (baseSize !== base.length || size > LARGEST_OBJECT) throw damaged();
  // Each bit of `present` says whether the next byte of a little-endian number is there.
  const sparseNumber = (present: number): number => {
    let value = 0;
    for (let byte = 0; present >> byte; byte++) {
      if (present & (1 << byte)) value += reader.integer(1) * 256 ** byte;
    }
    return value;
  };
  const parts: Buffer[] = [];
  while (!reader.isAtEnd) {
    const instruction = reader.integer(1);
    if (instruction < 0x80) parts.push(reader.bytes(instruction));
    else {
      const from = sparseNumber(instruction & 0xf);
      parts.push(base.subarray(from, from + (sparseNumber((instruction >> 4) & 7) || 0x10000)));
    }
  }
  if (parts.reduce((sum, part) => sum + part.length, 0) !== size) throw damaged();
  return Buffer.concat(parts);
}
