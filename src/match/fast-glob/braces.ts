// Expands braces as fast-glob does. Unlike minimatch it keeps escapes, and splits nothing inside [] or ().

const MAX_RANGE = 1_000;
const MAX_ALTERNATIVES = 100_000;

const RANGE = /^(?:-?\d+\.\.-?\d+|[a-zA-Z]\.\.[a-zA-Z])(?:\.\.-?\d+)?$/;
/** An escape or a bracket expression, inside which braces and commas are literal; or one of `{}(),`. */
const TOKEN = /\\.|\[(?:\[:\w+:\]|\\.|[^\]\\])*\]|[{}(),]/gs;

interface Braces {
  readonly open: number;
  readonly commas: number[];
  close: number;
  parentheses: number;
}

/** The pairs of braces that are closed, in the order in which they open. */
function findBraces(pattern: string): Braces[] {
  const all: Braces[] = [];
  const open: Braces[] = [];
  for (const { 0: token, index } of pattern.matchAll(TOKEN)) {
    const inner = open.at(-1);
    if (token === "{") {
      const braces = { open: index, commas: [], close: -1, parentheses: 0 };
      all.push(braces);
      open.push(braces);
    } else if (inner === undefined) continue;
    else if (token === "(") inner.parentheses++;
    else if (inner.parentheses > 0) inner.parentheses -= Number(token === ")");
    else if (token === ",") inner.commas.push(index);
    else if (token === "}") (open.pop() as Braces).close = index;
  }
  return all.filter(({ close }) => close >= 0);
}

function expandRange(range: string): string[] {
  const { braceExpand } = require("minimatch") as typeof import("minimatch");
  const items = braceExpand(`{${range}}`, { braceExpandMax: MAX_RANGE + 1 });
  if (items.length > MAX_RANGE) throw new RangeError(`the range {${range}} has over ${MAX_RANGE} items`);
  return items;
}

/** Undefined for braces that are literal, as in `{a}`. */
function alternativesOf(pattern: string, { open, commas, close }: Braces): string[] | undefined {
  if (commas.length === 0) {
    const body = pattern.slice(open + 1, close);
    return RANGE.test(body) ? expandRange(body) : undefined;
  }
  const starts = [open, ...commas];
  return starts.flatMap((start, index) => expand(pattern.slice(start + 1, commas[index] ?? close)));
}

function expand(pattern: string): string[] {
  let results = [""];
  let done = 0;
  let literalUntil = 0;
  for (const braces of findBraces(pattern)) {
    if (braces.open < Math.max(done, literalUntil)) continue;
    // As in a shell, `${` starts a variable.
    if (pattern[braces.open - 1] === "$") literalUntil = braces.close;
    const alternatives = braces.open < literalUntil ? undefined : alternativesOf(pattern, braces);
    if (alternatives === undefined) continue;
    if (results.length * alternatives.length > MAX_ALTERNATIVES) {
      throw new RangeError(`the pattern's braces make over ${MAX_ALTERNATIVES} alternatives`);
    }
    const before = pattern.slice(done, braces.open);
    results = results.flatMap((head) => alternatives.map((alternative) => head + before + alternative));
    done = braces.close + 1;
  }
  return results.map((head) => head + pattern.slice(done));
}

/** The alternatives come once each, the shortest first. */
export function expandBraces(pattern: string): string[] {
  if (!pattern.includes("{")) return [pattern];
  return [...new Set(expand(pattern))].sort((a, b) => a.length - b.length);
}
