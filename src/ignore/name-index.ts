// Finds which of many patterns match a name, without trying them all. Each pattern is filed under one
// run of literal bytes that every match must hold: at the name's start, at its end or anywhere in it.
// A name is then tested only against the few patterns whose run it contains.

import type { Bytes } from "../system/bytes.ts";
import { isLiteral, lowerCase, matchesName, type NamePattern } from "./wildmatch.ts";

/** Longer keys cost memory and tell few more names apart. */
const LONGEST_KEY = 24;

/** With this many patterns under a key, a run in mid-name is worth the search at every offset. */
const CROWDED = 2;

interface Filed<Value> {
  readonly pattern: NamePattern;
  readonly value: Value;
}

class Trie<Value> {
  /** The byte of `children[0]`. Most nodes have one child, so the array starts at the lowest in use. */
  private lowest = 0;
  private children: (Trie<Value> | undefined)[] = [];
  filed: Filed<Value>[] | undefined = undefined;

  child(byte: number): Trie<Value> | undefined {
    const slot = byte - this.lowest;
    return slot >= 0 && slot < this.children.length ? this.children[slot] : undefined;
  }

  crowdAt(key: readonly number[]): number {
    let node: Trie<Value> | undefined = this;
    for (const byte of key) node = node?.child(byte);
    return node?.filed?.length ?? 0;
  }

  file(key: readonly number[], filed: Filed<Value>): void {
    let node: Trie<Value> = this;
    for (const byte of key) node = node.child(byte) ?? node.addChild(byte);
    if (node.filed) node.filed.push(filed);
    else node.filed = [filed];
  }

  private addChild(byte: number): Trie<Value> {
    const child = new Trie<Value>();
    if (this.children.length === 0) {
      this.lowest = byte;
      this.children = [child];
      return child;
    }
    for (; this.lowest > byte; this.lowest--) this.children.unshift(undefined);
    while (this.children.length < byte - this.lowest) this.children.push(undefined);
    this.children[byte - this.lowest] = child;
    return child;
  }
}

/** Folds the values of the patterns that match into one result. It may see a value more than once. */
export type Reducer<Value, Result> = (result: Result, value: Value) => Result;

class Tries<Value> {
  private readonly heads = new Trie<Value>();
  /** Keyed from the last byte backwards. */
  private readonly tails = new Trie<Value>();
  private middles: Trie<Value> | undefined = undefined;
  private readonly unkeyed: Filed<Value>[] = [];
  private ignoreCase = false;

  add(filed: Filed<Value>): void {
    const { pattern } = filed;
    this.ignoreCase = pattern.ignoreCase;
    const runs: number[][] = [[]];
    for (const token of pattern.tokens) {
      if (isLiteral(token)) runs.at(-1)?.push(token);
      else runs.push([]);
    }
    let best: { trie: Trie<Value>; key: number[]; crowd: number } | undefined;
    const consider = (trie: Trie<Value>, key: number[]): void => {
      if (key.length === 0) return;
      const crowd = trie.crowdAt(key);
      if (!best || crowd < best.crowd || (crowd === best.crowd && key.length > best.key.length)) {
        best = { trie, key, crowd };
      }
    };
    consider(this.heads, (runs[0] ?? []).slice(0, LONGEST_KEY));
    consider(this.tails, (runs.at(-1) ?? []).slice(-LONGEST_KEY).reverse());
    if (!best || best.crowd >= CROWDED) {
      for (const run of runs.slice(1, -1).filter((middle) => middle.length > 0)) {
        this.middles ??= new Trie();
        consider(this.middles, run.slice(0, LONGEST_KEY));
      }
    }
    if (best) best.trie.file(best.key, filed);
    else this.unkeyed.push(filed);
  }

  reduce<Result>(
    text: Bytes,
    start: number,
    end: number,
    reducer: Reducer<Value, Result>,
    initial: Result,
  ): Result {
    let result = tryEach(this.unkeyed, text, start, end, reducer, initial);
    const { ignoreCase, middles } = this;
    // One search from the end, one from the start, and with `middles` one from each offset.
    const searches = middles ? end - start : 0;
    for (let search = -2; search < searches; search++) {
      let node = search === -2 ? this.tails : search === -1 ? this.heads : middles;
      const direction = search === -2 ? -1 : 1;
      let at = search === -2 ? end - 1 : search === -1 ? start : start + search;
      for (; node && at >= start && at < end; at += direction) {
        node = node.child(ignoreCase ? lowerCase(text.charCodeAt(at)) : text.charCodeAt(at));
        if (node?.filed) result = tryEach(node.filed, text, start, end, reducer, result);
      }
    }
    return result;
  }
}

/** Its tries are built when it is first asked, since a walk reaches few parts of a long ignore file. */
export class NameIndex<Value> {
  readonly patterns: Filed<Value>[] = [];
  private tries: Tries<Value> | undefined = undefined;

  add(pattern: NamePattern, value: Value): void {
    this.patterns.push({ pattern, value });
  }

  /** Reduces over the patterns that match the name `text[start..end)`, with no allocation for the name. */
  reduce<Result>(
    text: Bytes,
    start: number,
    end: number,
    reducer: Reducer<Value, Result>,
    initial: Result,
  ): Result {
    if (this.tries === undefined) {
      this.tries = new Tries();
      for (const filed of this.patterns) this.tries.add(filed);
    }
    return this.tries.reduce(text, start, end, reducer, initial);
  }
}

function tryEach<Value, Result>(
  candidates: readonly Filed<Value>[],
  text: Bytes,
  start: number,
  end: number,
  reducer: Reducer<Value, Result>,
  initial: Result,
): Result {
  let result = initial;
  for (let index = 0; index < candidates.length; index++) {
    const { pattern, value } = candidates[index] as Filed<Value>;
    if (matchesName(pattern, text, start, end)) result = reducer(result, value);
  }
  return result;
}
