import type { Context } from "../../primaries/context.ts";
import type { SortKey, SortOrder } from "../../query/settings.ts";
import type { Bytes } from "../../system/bytes.ts";
import { withSlashes } from "../../system/paths.ts";
import type { Whole } from "../../system/stat.ts";
import type { Directory } from "../../traversal/directory.ts";
import type { Entry } from "../../traversal/entry.ts";

const loadDiskUse = (): typeof import("../../primaries/trees/disk-use.ts") =>
  require("../../primaries/trees/disk-use.ts");

/** A path as its last name and its parent, so that deep paths share their start and compare quickly. */
interface PathNode {
  /** For a root, its whole path, with NUL for each slash. */
  readonly name: string;
  readonly depth: number;
  readonly parent: PathNode | undefined;
  /** An ancestor, chosen so that any other is a logarithmic number of jumps away (skew-binary pointers). */
  readonly jump: PathNode | undefined;
  /** The name in the form that the `natural` order compares, cached on first use. */
  numbered?: string;
}

/** An entry's sort key. `major` is undefined if its stat failed. */
export interface Rank {
  readonly major: Whole | string | undefined;
  readonly minor: number;
  readonly path: PathNode;
}

const nodes = new WeakMap<Directory, PathNode>();

function childOf(parent: PathNode | undefined, name: string): PathNode {
  if (parent === undefined)
    return {
      name: withSlashes(name as Bytes)
        .replace(/\/$/, "")
        .split("/")
        .join("\0"),
      depth: 0,
      parent,
      jump: undefined,
    };
  const { jump } = parent;
  const isEven = jump?.jump !== undefined && parent.depth - jump.depth === jump.depth - jump.jump.depth;
  return { name, depth: parent.depth + 1, parent, jump: isEven ? jump.jump : parent };
}

function nodeOf(directory: Directory): PathNode | undefined {
  const missing: Directory[] = [];
  let known = directory;
  for (; known.depth >= 0 && !nodes.has(known); known = known.parent as Directory) missing.push(known);
  let node = nodes.get(known);
  for (const next of missing.reverse()) {
    node = childOf(node, next.name);
    nodes.set(next, node);
  }
  return node;
}

function ancestorAt(node: PathNode, depth: number): PathNode {
  let at = node;
  while (at.depth > depth) at = ((at.jump as PathNode).depth >= depth ? at.jump : at.parent) as PathNode;
  return at;
}

type Spell = (node: PathNode) => string;

function wholePath(node: PathNode, spell: Spell): string {
  const names: string[] = [];
  for (let at: PathNode | undefined = node; at !== undefined; at = at.parent) names.push(spell(at));
  return names.reverse().join("\0");
}

function order<Value extends Whole | string>(a: Value, b: Value): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Compares name by name, each as `spell` gives it, so that a directory's contents come straight after it. */
function comparePaths(a: PathNode, b: PathNode, spell: Spell): number {
  const depth = Math.min(a.depth, b.depth);
  let left = ancestorAt(a, depth);
  let right = ancestorAt(b, depth);
  while (left.parent !== right.parent) {
    const canJump = left.jump !== right.jump;
    left = (canJump ? left.jump : left.parent) as PathNode;
    right = (canJump ? right.jump : right.parent) as PathNode;
  }
  const first = spell(left);
  const second = spell(right);
  if (first === second && left.depth === depth) return a.depth - b.depth;
  const rootsNest = left.depth === 0 && (first.startsWith(`${second}\0`) || second.startsWith(`${first}\0`));
  return first === second || rootsNest
    ? order(wholePath(a, spell), wholePath(b, spell))
    : order(first, second);
}

function asWritten(node: PathNode): string {
  return node.name;
}

/** Gives each run of digits a prefix that grows with its length, so that plain order is that of the numbers. */
function withNumbersInOrder(node: PathNode): string {
  node.numbered ??= node.name.replace(
    /0*(\d+)/g,
    (_, digits: string) => `0${String.fromCharCode(digits.length)}${digits}`,
  );
  return node.numbered;
}

const MAJORS: Readonly<Record<SortKey, (entry: Entry, context: Context) => Rank["major"]>> = {
  path: () => 0,
  natural: () => 0,
  name: (entry) => entry.name,
  size: (entry) => entry.stat()?.size,
  du: (entry, context) => loadDiskUse().diskUseOf(context).bytesOf(entry),
  mtime: (entry) => entry.stat()?.modified.seconds,
  depth: (entry) => entry.depth,
};

export function rankOf(entry: Entry, key: SortKey, context: Context): Rank {
  const minor = key === "mtime" ? (entry.stat()?.modified.nanoseconds ?? 0) : 0;
  return {
    major: MAJORS[key](entry, context),
    minor,
    path: childOf(nodeOf(entry.directory), entry.localPath),
  };
}

/** In either direction, ties are ordered by path, and entries whose stat failed come last. */
export function compareRanks({ key, reversed }: SortOrder): (a: Rank, b: Rank) => number {
  const sign = reversed ? -1 : 1;
  const byKey = (a: Rank, b: Rank): number => {
    if (key === "path") return sign * comparePaths(a.path, b.path, asWritten);
    if (key === "natural") return sign * comparePaths(a.path, b.path, withNumbersInOrder);
    if (a.major === undefined || b.major === undefined)
      return Number(a.major === undefined) - Number(b.major === undefined);
    return sign * (order(a.major, b.major) || a.minor - b.minor);
  };
  return (a, b) => byKey(a, b) || comparePaths(a.path, b.path, asWritten);
}
