// What a tree is described with. A string or Buffer is a file's content, and an object is a folder.
// A key may be a path ("a/b/c"): the folders on the way are made.

/** Seconds since the epoch, a Date, or nanoseconds as a bigint. */
export type Time = number | Date | bigint;

export interface Attributes {
  mode?: number;
  /** Setting an owner needs root. */
  uid?: number;
  gid?: number;
  mtime?: Time;
  atime?: Time;
}

type Shape =
  | { kind: "file"; content: string | Buffer; size?: number | bigint }
  | { kind: "folder"; children: TreeSpec }
  | { kind: "link" | "hardLink"; target: string | Buffer }
  | { kind: "fifo" | "socket" }
  | { kind: "device"; type: "b" | "c"; major: number; minor: number };

export class EntrySpec {
  readonly shape: Shape;
  readonly attributes: Attributes;

  constructor(shape: Shape, attributes: Attributes = {}) {
    this.shape = shape;
    this.attributes = attributes;
  }
}

export interface TreeSpec {
  [name: string]: string | Buffer | EntrySpec | TreeSpec;
}

/** `size` extends the file with a hole, so a huge one costs nothing. */
export function file(options: Attributes & { content?: string | Buffer; size?: number | bigint } = {}) {
  const { content = "", size, ...attributes } = options;
  return new EntrySpec({ kind: "file", content, size }, attributes);
}

export function folder(children: TreeSpec = {}, attributes?: Attributes) {
  return new EntrySpec({ kind: "folder", children }, attributes);
}

export function link(target: string | Buffer, attributes?: Omit<Attributes, "mode">) {
  return new EntrySpec({ kind: "link", target }, attributes);
}

/** For a tree that many tests share, of which few are about its links. On Windows it is an empty file. */
export function linkOrFile(target: string) {
  return process.platform === "win32" ? file() : link(target);
}

/** `target` is a path from the tree's root, to an entry that comes earlier in the literal. */
export function hardLink(target: string | Buffer) {
  return new EntrySpec({ kind: "hardLink", target });
}

export function fifo(attributes?: Attributes) {
  return new EntrySpec({ kind: "fifo" }, attributes);
}

export function socket(attributes?: Attributes) {
  return new EntrySpec({ kind: "socket" }, attributes);
}

/** Needs root. `device("c", 1, 3)` is a copy of /dev/null. */
export function device(type: "b" | "c", major: number, minor: number, attributes?: Attributes) {
  return new EntrySpec({ kind: "device", type, major, minor }, attributes);
}

/** `levels` folders called `name`, one in the other, with `bottom` in the last. It may pass PATH_MAX. */
export function nested(levels: number, name: string, bottom: TreeSpec = {}): TreeSpec {
  let spec = bottom;
  for (let level = 0; level < levels; level++) spec = { [name]: spec };
  return spec;
}

/** `count` empty files, named by their number. */
export function manyFiles(count: number, name = (index: number) => `f${index}`): TreeSpec {
  return Object.fromEntries(Array.from({ length: count }, (_, index) => [name(index), ""]));
}
