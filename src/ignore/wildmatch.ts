// Git's wildcards. They differ from fnmatch's: `?` and a bracket take one byte, case folds in ASCII
// only, and a malformed pattern matches nothing. A pattern is cut at its slashes, so that a walk can
// match one name at a time and never builds a path.

import type { Bytes } from "../system/bytes.ts";

export const STAR = -1;
export const ANY_BYTE = -2;

/** A literal byte, STAR, ANY_BYTE, or a bracket as a table of the bytes it takes. */
type Token = number | Uint8Array;

/** The pattern for one name. Two with the same `source` match the same names. */
export interface NamePattern {
  readonly source: string;
  readonly tokens: readonly Token[];
  readonly ignoreCase: boolean;
}

/** `**` between slashes: any number of directories, or none. */
export const ANY_DIRECTORIES = "**";

export type Step = NamePattern | typeof ANY_DIRECTORIES;

const CLASSES: ReadonlyMap<string, RegExp> = new Map([
  ["alnum", /[0-9A-Za-z]/],
  ["alpha", /[A-Za-z]/],
  ["blank", /[ \t]/],
  ["cntrl", /[^ -~\x80-\xff]/],
  ["digit", /[0-9]/],
  ["graph", /[!-~]/],
  ["lower", /[a-z]/],
  ["print", /[ -~]/],
  ["punct", /[!-/:-@[-`{-~]/],
  ["space", /[ \t\n\r]/],
  ["upper", /[A-Z]/],
  ["xdigit", /[0-9A-Fa-f]/],
]);

export function lowerCase(byte: number): number {
  return byte >= 0x41 && byte <= 0x5a ? byte + 0x20 : byte;
}

export function isLiteral(token: Token | undefined): token is number {
  return typeof token === "number" && token >= 0;
}

/** Cuts a pattern into steps, of which the last is a name. Gives nothing for a malformed pattern. */
export function parseWildmatch(pattern: string, ignoreCase: boolean): Step[] | undefined {
  const steps: Step[] = [];
  let tokens: Token[] = [];
  let start = 0;
  const endName = (end: number): void => {
    const source = pattern.slice(start, end);
    const anyDirectories = /^\*\*+$/.test(source);
    // Only a plain slash after `**` lets it stand for no name at all.
    if (anyDirectories && steps.at(-1) !== ANY_DIRECTORIES) steps.push(ANY_DIRECTORIES);
    if (!anyDirectories || pattern[end] !== "/") steps.push({ source, tokens, ignoreCase });
    tokens = [];
  };
  for (let at = 0; at < pattern.length; at++) {
    const char = pattern[at];
    if (char === "/" || (char === "\\" && pattern[at + 1] === "/")) {
      endName(at);
      if (char === "\\") at++;
      start = at + 1;
    } else if (char === "\\") {
      if (++at === pattern.length) return undefined;
      tokens.push(pattern.charCodeAt(at));
    } else if (char === "[") {
      const members = new Uint8Array(256);
      at = parseBracket(pattern, at + 1, ignoreCase, members);
      if (at < 0) return undefined;
      tokens.push(members);
    } else if (char === "*") {
      if (tokens.at(-1) !== STAR) tokens.push(STAR);
    } else if (char === "?") {
      tokens.push(ANY_BYTE);
    } else {
      tokens.push(ignoreCase ? lowerCase(pattern.charCodeAt(at)) : pattern.charCodeAt(at));
    }
  }
  endName(pattern.length);
  return steps;
}

/** Fills `members`, and gives the place of the closing `]`, or -1 for a malformed bracket. */
function parseBracket(pattern: string, start: number, ignoreCase: boolean, members: Uint8Array): number {
  // Git folds the case of ranges and classes, but not of single members.
  const addFolded = (byte: number): void => {
    members[byte] = 1;
    if (ignoreCase) members[lowerCase(byte)] = 1;
  };
  const negated = pattern[start] === "!" || pattern[start] === "^";
  let at = negated ? start + 1 : start;
  let rangeStart = -1;
  let close = -1;
  do {
    if (close < at + 2) close = pattern.indexOf("]", at + 2);
    if (pattern[at] === "-" && rangeStart >= 0 && pattern[at + 1] !== "]") {
      at += pattern[at + 1] === "\\" ? 2 : 1;
      for (let byte = rangeStart; byte <= pattern.charCodeAt(at); byte++) addFolded(byte);
      rangeStart = -1;
    } else if (pattern.startsWith("[:", at) && close > at + 2 && pattern[close - 1] === ":") {
      const named = CLASSES.get(pattern.slice(at + 2, close - 1));
      if (!named) return -1;
      for (let byte = 0; byte < 0x80; byte++) if (named.test(String.fromCharCode(byte))) addFolded(byte);
      at = close;
      rangeStart = -1;
    } else {
      if (pattern[at] === "\\") at++;
      rangeStart = pattern.charCodeAt(at);
      members[rangeStart] = 1;
    }
    if (++at >= pattern.length) return -1;
    if (close < 0) close = pattern.length;
  } while (pattern[at] !== "]");
  if (negated) for (let byte = 0; byte < 256; byte++) members[byte] = members[byte] ? 0 : 1;
  return at;
}

/** Matches the name `text[start..end)`. It backtracks only to the latest star, so it never takes exponential time. */
export function matchesName(pattern: NamePattern, text: Bytes, start: number, end: number): boolean {
  const { tokens, ignoreCase } = pattern;
  const count = tokens.length;
  let next = 0;
  let afterStar = -1;
  let starEnd = 0;
  for (let at = start; at < end; ) {
    if (next < count) {
      const token = tokens[next++] as Token;
      if (token === STAR) {
        if (next === count) return true;
        afterStar = next;
        starEnd = at;
        continue;
      }
      const byte = ignoreCase ? lowerCase(text.charCodeAt(at++)) : text.charCodeAt(at++);
      if (typeof token === "number" ? token === byte || token === ANY_BYTE : token[byte] === 1) continue;
    }
    if (afterStar < 0) return false;
    next = afterStar;
    at = ++starEnd;
  }
  return next === count || (next === count - 1 && tokens[next] === STAR);
}

/** Matches a whole path, for a pattern that is used only once. */
export function matchesPath(pattern: string, path: Bytes, ignoreCase: boolean): boolean {
  const names = path.split("/") as Bytes[];
  // The numbers of names that the steps so far can take up, in rising order.
  let taken = [0];
  for (const step of parseWildmatch(pattern, ignoreCase) ?? []) {
    const fewest = taken[0];
    if (fewest === undefined) return false;
    const fits = (name: Bytes | undefined): boolean =>
      name !== undefined && matchesName(step as NamePattern, name, 0, name.length);
    taken =
      step === ANY_DIRECTORIES
        ? [...names.keys()].slice(fewest)
        : taken.filter((count) => fits(names[count])).map((count) => count + 1);
  }
  return taken.includes(names.length);
}
