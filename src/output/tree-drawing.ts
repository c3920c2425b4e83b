import { type Bytes, toBytes } from "../system/bytes.ts";
import { escapeControls } from "../system/quote.ts";
import type { Directory } from "../traversal/directory.ts";
import type { Entry } from "../traversal/entry.ts";
import type { Painter } from "./color/painter.ts";
import { readTarget } from "./lookups.ts";
import type { Writer } from "./writer.ts";

const UNICODE_LINES = { branch: "├── ", last: "└── ", through: "│   " } as const;
const ASCII_LINES = { branch: "|-- ", last: "`-- ", through: "|   " } as const;

export interface TreeStyle {
  readonly painter: Painter | undefined;
  readonly unicode: boolean;
  /** Siblings stay in the order they came in. Otherwise they are sorted by name. */
  readonly keepsOrder: boolean;
}

interface Branch {
  /** Undefined for a directory that did not match, and is drawn only as an ancestor of a match. */
  label: Bytes | undefined;
  children: Map<Bytes, Branch> | undefined;
}

function childOf(parent: Branch, name: Bytes): Branch {
  parent.children ??= new Map();
  const child = parent.children.get(name) ?? { label: undefined, children: undefined };
  parent.children.set(name, child);
  return child;
}

/** Gathers entries, and draws them under their roots with the directories between. */
export class TreeDrawing {
  private readonly style: TreeStyle;
  private readonly top: Branch = { label: undefined, children: undefined };
  private readonly branches = new WeakMap<Directory, Branch>();

  constructor(style: TreeStyle) {
    this.style = style;
  }

  add(entry: Entry): true {
    childOf(this.branchOf(entry.directory), entry.localPath).label = this.labelOf(entry);
    return true;
  }

  /** It keeps its own stack, since a tree may be deeper than the call stack. */
  print(out: Writer): void {
    const { painter, unicode, keepsOrder } = this.style;
    const lines = unicode ? UNICODE_LINES : ASCII_LINES;
    const [branch, last, through] = [lines.branch, lines.last, lines.through].map(toBytes);
    const levels = [{ indent: "", rest: [...(this.top.children ?? [])].reverse() }];
    for (let level = levels[0]; level !== undefined; level = levels.at(-1)) {
      const next = level.rest.pop();
      if (next === undefined) {
        levels.pop();
        continue;
      }
      const [name, { label, children }] = next;
      const [own, below] =
        levels.length === 1 ? ["", ""] : level.rest.length > 0 ? [branch, through] : [last, "    "];
      const text = label ?? painter?.directory(name).text ?? escapeControls(name);
      out.write(`${level.indent}${own}${text}\n` as Bytes);
      if (children === undefined) continue;
      const rest = keepsOrder ? [...children] : [...children].sort(([a], [b]) => (a < b ? -1 : 1));
      levels.push({ indent: level.indent + below, rest: rest.reverse() });
    }
  }

  private branchOf(directory: Directory): Branch {
    const unknown: Directory[] = [];
    let above = directory;
    for (; above.depth >= 0 && !this.branches.has(above); above = above.parent as Directory) {
      unknown.push(above);
    }
    let branch = this.branches.get(above) ?? this.top;
    for (const each of unknown.reverse()) {
      branch = childOf(branch, each.name);
      this.branches.set(each, branch);
    }
    return branch;
  }

  /** Names are escaped wherever the drawing goes, since a newline would break it. */
  private labelOf(entry: Entry): Bytes {
    const { painter } = this.style;
    const label = painter?.path(entry, entry.localPath).text ?? escapeControls(entry.localPath);
    const target = readTarget(entry);
    if (target === undefined) return label;
    return `${label} -> ${painter?.target(entry, target, target).text ?? escapeControls(target)}` as Bytes;
  }
}
