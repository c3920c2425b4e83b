// Writes the tree of one ignore file as the table that a scanner's threads run. system/filter.ts has the format.
import { type RuleTable, RuleToken } from "../system/filter.ts";
import { ANY_BYTE, isLiteral, type NamePattern, STAR } from "./wildmatch.ts";

const HEADER_WORDS = 3;
const EDGE_WORDS = 5;
const SET_WORDS = 8;
/** Threads try every pattern that does not end in two literal bytes. With more in one place, an index is quicker. */
const MOST_UNINDEXED = 300;

export interface TableNode {
  readonly lasting: boolean;
  readonly anyDirectories: number | undefined;
}

export interface TableEdge {
  readonly node: number;
  readonly kind: number;
  readonly value: number;
  readonly pattern: NamePattern;
}

function isCrowded(edges: readonly TableEdge[]): boolean {
  if (edges.length <= MOST_UNINDEXED) return false;
  const chainLengths = new Map<string, number>();
  for (const { node, pattern } of edges) {
    if (pattern.tokens.every(isLiteral)) continue;
    const tail = pattern.tokens.slice(-2);
    const key = `${node} ${tail.every(isLiteral) ? tail : ""}`;
    const length = (chainLengths.get(key) ?? 0) + 1;
    if (length > MOST_UNINDEXED) return true;
    chainLengths.set(key, length);
  }
  return false;
}

/** Undefined for rules that threads would be slow on. */
export function writeRuleTable(
  nodes: readonly TableNode[],
  edges: readonly TableEdge[],
): RuleTable | undefined {
  if (isCrowded(edges)) return undefined;
  const words = [Number(edges[0]?.pattern.ignoreCase === true), nodes.length, edges.length];
  for (const { lasting, anyDirectories = -1 } of nodes) words.push(Number(lasting), anyDirectories + 1);
  let place = HEADER_WORDS + 2 * nodes.length + EDGE_WORDS * edges.length;
  for (const { node, kind, value, pattern } of edges) {
    words.push(node, kind, value, place, pattern.tokens.length);
    place += pattern.tokens.length;
  }
  const sets: Uint8Array[] = [];
  for (const { pattern } of edges) {
    for (const token of pattern.tokens) {
      if (typeof token !== "number")
        words.push(RuleToken.FirstSet + place + SET_WORDS * (sets.push(token) - 1));
      else words.push(token === STAR ? RuleToken.Star : token === ANY_BYTE ? RuleToken.AnyByte : token);
    }
  }
  const table = new Uint32Array(place + SET_WORDS * sets.length);
  table.set(words);
  for (const members of sets) {
    for (let byte = members.indexOf(1); byte >= 0; byte = members.indexOf(1, byte + 1))
      table[place + (byte >> 5)] = (table[place + (byte >> 5)] as number) | (1 << byte);
    place += SET_WORDS;
  }
  return table;
}
