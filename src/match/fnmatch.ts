// The patterns of -name and -path: `*` and `?` match "/" and a leading ".".
//
// Stars cut a pattern into runs of fixed length. The first run is anchored to the start of the name and the
// last to its end, which decides most names in a comparison or two. Each run between them takes the
// leftmost position that fits, with no backtracking, so the work is at most pattern × name.
//
// As in glibc, a pattern and a name are compared as characters when both are UTF-8, and else as bytes.

import type { Bytes } from "../system/bytes.ts";
import { type Filter, matchesText, type Subject, UNKNOWN } from "../system/filter.ts";
import {
  asciiOnly,
  byteCode,
  type CharTest,
  characterAt,
  decode,
  isUtf8Range,
  toLower,
  toUpper,
  widthOf,
} from "./characters.ts";
import { parseFnmatch, type Runs, type Token } from "./fnmatch-parser.ts";
import type { Matcher, MatchOptions, PathMatcher } from "./matcher.ts";
import { ANYTHING, character, type Node, sequence } from "./regex/ast.ts";
import { buildAutomaton } from "./regex/automaton.ts";
import { pathMatcher } from "./regex/dfa-matcher.ts";

export function compileFnmatch(pattern: Bytes, options: MatchOptions): Matcher {
  const { ignoreCase } = options;
  const compile = (unicode: boolean): Matcher => {
    const runs = parseFnmatch(decode(pattern, unicode), ignoreCase);
    return asciiMatcher(runs, ignoreCase, (text, start, end) =>
      matchRuns(runs, ignoreCase, load(text, start, end, unicode && isUtf8Range(text, start, end))),
    );
  };
  if (!options.unicode || !isUtf8Range(pattern, 0, pattern.length)) return compile(false);
  const asCharacters = compile(true);
  if (!/[\x80-\xff]/.test(pattern)) return asCharacters;
  // `[[=é=]]` parses differently as bytes, so check that the whole name is UTF-8 before comparing any of it.
  const asBytes = compile(false);
  return (text, start, end) => (isUtf8Range(text, start, end) ? asCharacters : asBytes)(text, start, end);
}

/** Uses the DFA, so that the directory's path is read once for all the names in it. */
export function compilePathFnmatch(pattern: Bytes, options: MatchOptions): PathMatcher {
  const { ignoreCase } = options;
  const compile = (unicode: boolean): PathMatcher =>
    pathMatcher({ root: toNode(parseFnmatch(decode(pattern, unicode), ignoreCase), ignoreCase), unicode });
  const asBytes = compile(false);
  const bytesWillDo = !ignoreCase && !/[?[]/.test(pattern);
  if (bytesWillDo || !options.unicode || !isUtf8Range(pattern, 0, pattern.length)) return asBytes;
  const asCharacters = compile(true);
  // Both usually answer within a few bytes, so check that the path is UTF-8 only when they disagree.
  return (directory, text, start, end) => {
    const answer = asCharacters(directory, text, start, end);
    if (answer === asBytes(directory, text, start, end)) return answer;
    return isUtf8Range(text, start, end) && isUtf8Range(directory, 0, directory.length) ? answer : !answer;
  };
}

/** The pattern as a filter. It answers "unknown" where a wildcard or a bracket meets a non-ASCII character. */
export function lowerFnmatch(subject: Subject, pattern: Bytes, options: MatchOptions): Filter {
  const { ignoreCase } = options;
  const bytesWillDo = !ignoreCase && !/[?[]/.test(pattern);
  const unicode = options.unicode && !bytesWillDo && isUtf8Range(pattern, 0, pattern.length);
  const codes = decode(pattern, unicode);
  // These patterns mean something else as bytes, and a table stops before it knows whether the name is UTF-8.
  const dependsOnName = (code: number): boolean =>
    code >= 0x80 && (pattern.includes("[") || toLower(code) < 0x80);
  if (unicode && codes.some(dependsOnName)) return UNKNOWN;
  return matchesText(
    subject,
    buildAutomaton({ root: toNode(parseFnmatch(codes, ignoreCase), ignoreCase), unicode }),
  );
}

function accepts(token: Token, ignoreCase: boolean, code: number): boolean {
  return typeof token === "number" ? token === (ignoreCase ? toLower(code) : code) : token(code);
}

function toNode(runs: Runs, ignoreCase: boolean): Node {
  const nodeOf = (token: Token): Node => {
    const test: CharTest = (code) => accepts(token, ignoreCase, code);
    return character(typeof token === "number" && token < 0x80 ? asciiOnly(test) : test);
  };
  return sequence(runs.flatMap((run) => [ANYTHING, ...run.map(nodeOf)]).slice(1));
}

/** Each token's ASCII characters, as four words of 32 bits. */
function asciiSets(tokens: readonly Token[], ignoreCase: boolean): number[] {
  const sets = new Array<number>(tokens.length * 4).fill(0);
  tokens.forEach((token, index) => {
    const add = (code: number): void => {
      const word = index * 4 + (code >> 5);
      sets[word] = (sets[word] as number) | (1 << code);
    };
    if (typeof token !== "number") {
      for (let code = 0; code < 0x80; code++) if (token(code)) add(code);
    } else if (token < 0x80) {
      add(token);
      if (ignoreCase) add(toUpper(token));
    }
  });
  return sets;
}

function union(sets: readonly number[]): number[] {
  return [0, 1, 2, 3].map((word) => sets.reduce((all, bits, i) => (i % 4 === word ? all | bits : all), 0));
}

function lacks(sets: readonly number[], token: number, byte: number): boolean {
  return (((sets[token * 4 + (byte >> 5)] as number) >> byte) & 1) === 0;
}

/** Matches byte by byte, and falls back to `general` at the first non-ASCII byte. */
function asciiMatcher(runs: Runs, ignoreCase: boolean, general: Matcher): Matcher {
  const tokens = runs.flat();
  const sets = asciiSets(tokens, ignoreCase);
  const total = tokens.length;
  const hasStar = runs.length > 1;
  const head = runs[0]?.length ?? 0;
  const tail = hasStar ? (runs.at(-1)?.length ?? 0) : 0;
  const middle = runs.slice(1, -1).map((run) => run.length);
  const inMiddle = union(sets.slice(head * 4, (total - tail) * 4));
  return (text, start, end) => {
    if (end - start < total) return false;
    for (let i = 1; i <= tail; i++) {
      const byte = text.charCodeAt(end - i);
      if (byte >= 0x80) return general(text, start, end);
      if (lacks(sets, total - i, byte)) return false;
    }
    for (let i = 0; i < head; i++) {
      const byte = text.charCodeAt(start + i);
      if (byte >= 0x80) return general(text, start, end);
      if (lacks(sets, i, byte)) return false;
    }
    if (!hasStar) return end - start === total;
    let at = start + head;
    let token = head;
    for (let run = 0; run < middle.length; run++) {
      const length = middle[run] as number;
      const lastPlace = end - (total - token);
      for (let i = length - 1; i >= 0; i--) {
        if (at > lastPlace) return false;
        const byte = text.charCodeAt(at + i);
        if (byte >= 0x80) return general(text, start, end);
        if (lacks(sets, token + i, byte)) {
          // If no middle token accepts this byte, no match can include it, so skip past it.
          at += lacks(inMiddle, 0, byte) ? i + 1 : 1;
          i = length;
        }
      }
      at += length;
      token += length;
    }
    return true;
  };
}

/** The decoded characters of the current name. The array is reused, so that matching does not allocate. */
const name: number[] = [];

/** Fills `name`, and gives its length. */
function load(text: Bytes, start: number, end: number, unicode: boolean): number {
  let length = 0;
  for (let at = start; at < end; ) {
    const code = unicode ? characterAt(text, at, end) : byteCode(text.charCodeAt(at));
    name[length++] = code;
    at += widthOf(code);
  }
  return length;
}

function fits(run: readonly Token[], ignoreCase: boolean, at: number): boolean {
  for (let i = 0; i < run.length; i++) {
    if (!accepts(run[i] as Token, ignoreCase, name[at + i] as number)) return false;
  }
  return true;
}

function matchRuns(runs: Runs, ignoreCase: boolean, length: number): boolean {
  const head = runs[0] as Token[];
  if (runs.length === 1) return head.length === length && fits(head, ignoreCase, 0);
  const tail = runs[runs.length - 1] as Token[];
  const end = length - tail.length;
  if (head.length > end || !fits(tail, ignoreCase, end) || !fits(head, ignoreCase, 0)) return false;
  let at = head.length;
  for (let i = 1; i < runs.length - 1; i++) {
    const run = runs[i] as Token[];
    while (at + run.length <= end && !fits(run, ignoreCase, at)) at++;
    at += run.length;
    if (at > end) return false;
  }
  return true;
}
