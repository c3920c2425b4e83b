// The rules of one ignore file, merged into a tree with one pattern for a name on each edge. A directory
// of the walk stands at some nodes of that tree. A rule for another branch of the file system is
// dropped on the way down, and costs nothing there.

import type { Bytes } from "../system/bytes.ts";
import { EdgeKind, type RuleLayer, type RuleTable } from "../system/filter.ts";
import { NameIndex } from "./name-index.ts";
import { parseRules, type Rule } from "./parse-rules.ts";
import { type TableEdge, writeRuleTable } from "./rule-table.ts";
import { ANY_DIRECTORIES, type NamePattern } from "./wildmatch.ts";

class Node {
  /** Reached by `**`, so it holds for all directories below. */
  readonly lasting: boolean;
  anyDirectories: Node | undefined = undefined;
  /** The rules that end with the name of any entry here, and those that end with a directory's. */
  rules: NameIndex<Rule> | undefined = undefined;
  directoryRules: NameIndex<Rule> | undefined = undefined;
  children: NameIndex<Node> | undefined = undefined;
  /** Its place in the file's table, once there is one. */
  number = 0;
  private childBySource: Map<string, Node> | undefined = undefined;

  constructor(lasting: boolean) {
    this.lasting = lasting;
  }

  childFor(pattern: NamePattern): Node {
    this.childBySource ??= new Map();
    let child = this.childBySource.get(pattern.source);
    if (!child) {
      child = new Node(false);
      this.childBySource.set(pattern.source, child);
      this.children ??= new NameIndex();
      this.children.add(pattern, child);
    }
    return child;
  }

  addRule(pattern: NamePattern, rule: Rule): void {
    const kind = rule.directoriesOnly ? "directoryRules" : "rules";
    this[kind] ??= new NameIndex();
    this[kind].add(pattern, rule);
  }
}

function later(best: Rule | undefined, rule: Rule): Rule {
  return best && best.line > rule.line ? best : rule;
}

function reach(reached: Set<Node> | undefined, node: Node): Set<Node> {
  const nodes = reached ?? new Set();
  if (node.rules || node.directoryRules || node.children) nodes.add(node);
  return node.anyDirectories ? nodes.add(node.anyDirectories) : nodes;
}

function tableOf(top: Node): RuleTable | undefined {
  const nodes = [top];
  const edges: TableEdge[] = [];
  const add = (node: Node): number => {
    node.number = nodes.push(node) - 1;
    return node.number;
  };
  for (const { number: node, anyDirectories, rules, directoryRules, children } of nodes) {
    if (anyDirectories) add(anyDirectories);
    for (const { pattern, value } of children?.patterns ?? [])
      edges.push({ node, kind: EdgeKind.Child, value: add(value), pattern });
    for (const [kind, index] of [
      [EdgeKind.Rule, rules],
      [EdgeKind.DirectoryRule, directoryRules],
    ] as const)
      for (const { pattern, value } of index?.patterns ?? [])
        edges.push({ node, kind, value: 2 * value.line + Number(value.negated), pattern });
  }
  const tableNodes = nodes.map(({ lasting, anyDirectories }) => ({
    lasting,
    anyDirectories: anyDirectories?.number,
  }));
  return writeRuleTable(tableNodes, edges);
}

/** An ignore file's text, and the top of its tree. */
interface Source {
  readonly content: Bytes;
  readonly top: Node;
  /** Written when it is first wanted. */
  written?: { readonly table: RuleTable | undefined };
}

/** An ignore file's rules as they apply in one directory. It never changes, so directories share it. */
export class RuleSet {
  private readonly source: Source;
  private readonly nodes: readonly Node[];
  private readonly lasting: boolean;

  private constructor(nodes: readonly Node[], source: Source) {
    this.source = source;
    this.nodes = nodes;
    this.lasting = nodes.every((node) => node.lasting);
  }

  private static at(nodes: Iterable<Node>, source: Source): RuleSet | undefined {
    const list = [...nodes];
    return list.length > 0 ? new RuleSet(list, source) : undefined;
  }

  /** The rules for the directory that they are relative to, or nothing if there are none. */
  static parse(content: Bytes, file: Bytes, ignoreCase: boolean): RuleSet | undefined {
    const top = new Node(false);
    for (const { rule, steps } of parseRules(content, file, ignoreCase)) {
      let node = top;
      for (const [index, step] of steps.entries()) {
        if (step === ANY_DIRECTORIES) {
          node.anyDirectories ??= new Node(true);
          node = node.anyDirectories;
        } else if (index < steps.length - 1) node = node.childFor(step);
        else node.addRule(step, rule);
      }
    }
    return RuleSet.at(reach(undefined, top), { content, top });
  }

  /** Whether `nearer`, a file just read, has the same text and so overrides all of these rules that still apply. */
  isRepeatedBy(nearer: RuleSet): boolean {
    const { nodes, source } = this;
    return (
      nodes.length === 1 && nodes[0] === source.top.anyDirectories && source.content === nearer.source.content
    );
  }

  /** These rules for a scanner's threads. Undefined if they would be slow on them. */
  toLayer(): RuleLayer | undefined {
    const { source } = this;
    source.written ??= { table: tableOf(source.top) };
    const { table } = source.written;
    return table && { table, nodes: this.nodes.map(({ number }) => number) };
  }

  /** The rule that decides on the entry named `text[start..end)`, if any does. */
  match(text: Bytes, start: number, end: number, isDirectory: boolean): Rule | undefined {
    let best: Rule | undefined;
    for (let index = 0; index < this.nodes.length; index++) {
      const { rules, directoryRules } = this.nodes[index] as Node;
      if (rules) best = rules.reduce(text, start, end, later, best);
      if (isDirectory && directoryRules) best = directoryRules.reduce(text, start, end, later, best);
    }
    return best;
  }

  /** The rules for the subdirectory `name`, or nothing if none can match in or below it. */
  descend(name: Bytes): RuleSet | undefined {
    let reached: Set<Node> | undefined;
    for (const { children } of this.nodes) {
      if (children) reached = children.reduce(name, 0, name.length, reach, reached);
    }
    if (!reached && this.lasting) return this;
    const nodes = reached ?? new Set();
    for (const node of this.nodes) if (node.lasting) nodes.add(node);
    return RuleSet.at(nodes, this.source);
  }
}
