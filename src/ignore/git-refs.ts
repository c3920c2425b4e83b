// Where HEAD leads, in a repository that keeps its references as files or in reftables.

import type { Bytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { joinPath } from "../system/paths.ts";
import { quote } from "../system/quote.ts";
import { FileType } from "../system/stat.ts";
import { ByteReader, damaged } from "./byte-reader.ts";
import { type Disk, LARGEST_DATA_FILE, parsing } from "./disk.ts";
import type { Repository } from "./repository.ts";
import { UnknownAnswer } from "./unknown-answer.ts";

/** Git's own limit, which also ends a cycle of symbolic references. */
const LONGEST_CHAIN = 5;
const REF_BLOCK = "r".charCodeAt(0);
const ValueType = { Deletion: 0, Symbolic: 3 } as const;

type RefValue = "absent" | "object" | { readonly target: Bytes };

export interface Head {
  /** The last reference on the way, such as "refs/heads/main". It is "HEAD" if that is detached. */
  readonly name: Bytes;
  /** False on a branch that has no commit yet. */
  readonly hasCommit: boolean;
}

export function readHead(disk: Disk, { directories, refStorage, hashSize }: Repository): Head {
  if (refStorage !== "files" && refStorage !== "reftable")
    throw new UnknownAnswer(
      directories.shared,
      `The reference storage ${quote(refStorage)} is not supported`,
    );
  let name = "HEAD" as Bytes;
  for (let step = 0; step < LONGEST_CHAIN; step++) {
    const directory = step === 0 ? directories.own : directories.shared;
    const value =
      refStorage === "files"
        ? findInFiles(disk, directory, name)
        : findInStack(disk, directory, name, hashSize);
    if (typeof value === "string") return { name, hasCommit: value === "object" };
    name = value.target;
  }
  throw new UnknownAnswer(joinPath(directories.own, "HEAD"), "Too many symbolic references");
}

function findInFiles(disk: Disk, directory: Bytes, name: Bytes): RefValue {
  const file = joinPath(directory, name);
  const linked = disk.typeOf(file, false) === FileType.Symlink ? disk.readLink(file) : undefined;
  if (linked?.startsWith("refs/")) return { target: linked };
  const line = disk.firstLine(file);
  if (line.startsWith("ref:")) return { target: line.replace(/^ref:[ \t]*|[ \t]+$/g, "") as Bytes };
  if (line !== "") return "object";
  const packed = disk.read(joinPath(directory, "packed-refs"), LARGEST_DATA_FILE);
  return packed?.includes(` ${name}\n`, 0, "latin1") ? "object" : "absent";
}

/** The newest table that knows of the reference decides. */
function findInStack(disk: Disk, directory: Bytes, name: Bytes, hashSize: number): RefValue {
  const tables = disk.readText(joinPath(directory, "reftable/tables.list"))?.split("\n") ?? [];
  for (const table of tables.filter((line) => line !== "").reverse()) {
    const file = joinPath(directory, `reftable/${table}`);
    const data = disk.read(file, LARGEST_DATA_FILE);
    if (!data) throw new UnknownAnswer(file, "The table of references is missing");
    const value = parsing(file, () => findInTable(data, name, hashSize));
    if (value) return value;
  }
  if (name === "HEAD") throw new UnknownAnswer(joinPath(directory, "reftable"), "HEAD is missing");
  return "absent";
}

/** The format is that of Documentation/technical/reftable in git's source. */
export function findInTable(data: Buffer, wanted: string, hashSize: number): RefValue | undefined {
  const reader = new ByteReader(data);
  if (reader.text(4) !== "REFT") throw damaged();
  const version = reader.integer(1);
  if (version !== 1 && version !== 2) throw new InputError(`Reftable version ${version} is not supported`);
  reader.position = version === 1 ? 24 : 28;
  // The first block's length includes the file's header.
  for (let start = 0; reader.integer(1) === REF_BLOCK; start = reader.position) {
    const end = start + reader.integer(3);
    if (end < reader.position + 2) throw damaged();
    const restartCount = new ByteReader(data, end - 2).integer(2);
    for (let name = ""; reader.position < end - 2 - 3 * restartCount; ) {
      const kept = name.slice(0, reader.varint());
      const lengthAndType = reader.varint();
      name = kept + reader.text(Math.floor(lengthAndType / 8));
      const value = readValue(reader, lengthAndType % 8, hashSize);
      if (name >= wanted) return name === wanted ? value : undefined;
    }
    reader.position = end;
    while (data[reader.position] === 0) reader.position++;
  }
  return undefined;
}

/** The types between a deletion and a symbolic reference are the number of object names that follow. */
function readValue(reader: ByteReader, type: number, hashSize: number): RefValue {
  // The number of the update that wrote it.
  reader.varint();
  if (type > ValueType.Symbolic) throw damaged();
  if (type === ValueType.Symbolic) return { target: reader.text(reader.varint()) };
  reader.skip(type * hashSize);
  return type === ValueType.Deletion ? "absent" : "object";
}
