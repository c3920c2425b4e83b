// Splits a pattern of fast-glob's into one segment for each name of a path. minimatch parses a segment, and is
// loaded only for one that has more than literals, `*`, `?` and plain alternatives.
import { toBytes } from "../../system/bytes.ts";
import { InputError } from "../../system/errors.ts";
import { type Part, parseGlob } from "../glob-parser.ts";
import { type Group, isText, spell, type Token, tokenize } from "./tokens.ts";

export interface Dialect {
  readonly ignoreCase: boolean;
  readonly extglob: boolean;
  readonly globstar: boolean;
  /** Refuses a `|` outside any group, and never matches a directory by an empty name in it. */
  readonly isStrict?: boolean;
  /** Every wildcard skips a leading dot, as in a shell. In fast-glob `!(a)` and `[!a]*` match ".git". */
  readonly hidesDotNames?: boolean;
}

export interface Segment {
  readonly part: Part;
  /** It starts with `*` or `?`, or under `hidesDotNames` with any wildcard. Only such a segment skips names that start with a dot. */
  readonly startsWild: boolean;
  /** It matches "". A directory is also tried with a final slash, which gives its path an empty last name. */
  readonly matchesEmpty: boolean;
  /** It starts with `*` or `.*`, and so never matches the names "." and "..". Other wildcards can. */
  readonly skipsDotEntries: boolean;
}

type Test = (name: string) => boolean;

const MAX_ROWS = 5_000;

const STAR: Token = { kind: "stars", count: 1 };
const GLOBSTAR: Segment = {
  part: { kind: "globstar" },
  startsWild: true,
  matchesEmpty: true,
  skipsDotEntries: true,
};
const ANY_NAME: Segment = { ...GLOBSTAR, part: { kind: "wild", source: "*", test: () => true } };

function isGlobstar(tokens: readonly Token[]): boolean {
  return tokens.length === 1 && tokens[0]?.kind === "stars" && tokens[0].count === 2;
}

function holds(tokens: readonly Token[], test: (token: Token) => boolean): boolean {
  return tokens.some(
    (token) => test(token) || (token.kind === "group" && holds(token.alternatives.flat(), test)),
  );
}

function spansNames(token: Token): token is Group {
  return token.kind === "group" && holds([token], (inner) => isText(inner, "/"));
}

/** Writes out the alternatives of each group that holds a slash. */
function withoutSpanningGroups(tokens: readonly Token[], rows: Token[][] = []): Token[][] {
  const index = tokens.findIndex(spansNames);
  if (index < 0) {
    if (rows.push([...tokens]) > MAX_ROWS)
      throw new InputError(`its groups make over ${MAX_ROWS} alternatives`);
    return rows;
  }
  const { operator, alternatives } = tokens[index] as Group;
  if (operator !== "@" && operator !== "?") {
    throw new InputError(
      "a group that repeats or negates cannot hold a slash; use '**' or the option 'ignore'",
    );
  }
  for (const alternative of operator === "?" ? [...alternatives, []] : alternatives) {
    withoutSpanningGroups(tokens.toSpliced(index, 1, ...alternative), rows);
  }
  return rows;
}

function minimatchTest(tokens: readonly Token[], ignoreCase: boolean): Test {
  // minimatch treats an empty or "." pattern or name specially. An "x" before both avoids that.
  const source = toBytes(`x${spell(tokens)}`);
  let part: Part | undefined;
  return (name) => {
    part ??= parseGlob(source, ignoreCase)[0]?.[0] as Part;
    return part.kind === "wild" ? part.test(`x${name}`) : part.kind === "literal" && part.text === `x${name}`;
  };
}

function looksAhead(token: Token): token is Group {
  return token.kind === "group" && (token.operator === "!" || token.operator.length > 1);
}

/**
 * picomatch reads `!(a)` as a negative lookahead and then `*`. So unless it ends the pattern, it rejects every
 * name that starts with "a". minimatch has no syntax for that, so lookaheads are matched here.
 */
function compileTest(tokens: readonly Token[], endsPattern: boolean, ignoreCase: boolean): Test {
  const index = tokens.findIndex(looksAhead);
  if (index < 0) return minimatchTest(tokens, ignoreCase);
  const { operator, alternatives } = tokens[index] as Group;
  const rest = tokens.slice(index + 1);
  const ahead: Token[] = [{ kind: "group", operator: "@", alternatives }];
  const isExtglob = operator === "!";
  if (isExtglob && endsPattern && holds(ahead, ({ kind }) => kind === "stars")) {
    // In a pattern such as `!(*.d).ts`, picomatch includes the extension in the lookahead.
    const isSuffix = rest.length > 1 && isText(rest[0], ".") && !holds(rest.slice(1), (t) => isText(t, "."));
    if (isSuffix) ahead.push(...rest);
  }
  if (!(isExtglob && endsPattern && rest.length === 0)) ahead.push(STAR);
  const matchesBefore = minimatchTest(tokens.slice(0, index), ignoreCase);
  const matchesAhead = compileTest(ahead, false, ignoreCase);
  const matchesAfter = compileTest(isExtglob ? [STAR, ...rest] : rest, endsPattern, ignoreCase);
  const test: Test = (name) => {
    for (let at = 0; at <= (index === 0 ? 0 : name.length); at++) {
      const after = name.slice(at);
      if (!matchesBefore(name.slice(0, at)) || matchesAhead(after) !== (operator === "?=")) continue;
      if (matchesAfter(after)) return true;
    }
    return false;
  };
  // Each lookahead tries every offset in the name, so without this cache several would take exponential time.
  const known = new Map<string, boolean>();
  return (name) => {
    if (known.size > 1_000) known.clear();
    if (!known.has(name)) known.set(name, test(name));
    return known.get(name) as boolean;
  };
}

function mayBeEmpty(tokens: readonly Token[]): boolean {
  return tokens.every((token) => {
    if (token.kind !== "group") return token.kind === "stars";
    return (token.operator !== "@" && token.operator !== "+") || token.alternatives.some(mayBeEmpty);
  });
}

/** Whether the pattern spells out a dot with which a name may start, as `.a*`, `[.]a` and `(.a|b)` do. */
function spellsLeadingDot([first, ...rest]: readonly Token[]): boolean {
  if (first?.kind === "one") return first.source === "[\\.]";
  if (first?.kind !== "group") return isText(first, ".");
  if (first.operator === "!") return false;
  if (first.operator === "?!") return spellsLeadingDot(rest);
  return first.alternatives.some(spellsLeadingDot) || (mayBeEmpty([first]) && spellsLeadingDot(rest));
}

function segmentOf(
  tokens: readonly Token[],
  endsPattern: boolean,
  { ignoreCase, isStrict, hidesDotNames }: Dialect,
): Segment {
  const [first] = tokens;
  if (tokens.every((token) => token.kind === "text")) {
    const text = tokens.map((token) => token.text).join("");
    if (!ignoreCase || text.toLowerCase() === text.toUpperCase()) {
      return {
        part: { kind: "literal", text },
        startsWild: false,
        matchesEmpty: text === "",
        skipsDotEntries: false,
      };
    }
  }
  const test = compileTest(tokens, endsPattern, ignoreCase);
  // With a lookahead, `source` only supplies the literal suffix, which rejects most names before `test` runs.
  const last = tokens.findLastIndex(looksAhead);
  const source = last < 0 ? spell(tokens) : `!()${spell(tokens.slice(last + 1))}`;
  const needsCharacter = first?.kind === "stars" && first.count === 1;
  return {
    part: { kind: "wild", source, test },
    startsWild: hidesDotNames
      ? !spellsLeadingDot(tokens)
      : first?.kind === "stars" || (first?.kind === "one" && first.source === "?"),
    matchesEmpty: !isStrict && !needsCharacter && mayBeEmpty(tokens) && (last < 0 || test("")),
    skipsDotEntries: tokens[isText(first, ".") ? 1 : 0]?.kind === "stars",
  };
}

function withoutLastGlobstars(row: readonly Segment[]): Segment[] {
  return row.slice(0, row.findLastIndex((segment) => segment !== GLOBSTAR) + 1);
}

function rowsOf(tokens: readonly Token[], dialect: Dialect): Segment[][] {
  const names: Token[][] = [[]];
  for (const token of tokens) {
    if (isText(token, "/")) names.push([]);
    else names.at(-1)?.push(token);
  }
  const row = names.map((name, index) =>
    dialect.globstar && isGlobstar(name) ? GLOBSTAR : segmentOf(name, index === names.length - 1, dialect),
  );
  // In `a/**/!(b)` the last name may be empty, and picomatch then makes the slash before it optional.
  const mayStopShort = row.length > 2 && row.at(-2) === GLOBSTAR && row.at(-1)?.part.kind === "wild";
  if (mayStopShort && row.at(-1)?.matchesEmpty && !dialect.isStrict)
    return [row, withoutLastGlobstars(row.slice(0, -1))].filter((each) => each.length > 0);
  if (row.at(-1) !== GLOBSTAR) return [row];
  // `a/**` matches "a" itself, even if that is a file. `a*/**` does not.
  const head = withoutLastGlobstars(row);
  const beforeGlobstar = names[head.length - 1]?.at(-1);
  const below = [...head, GLOBSTAR, ANY_NAME];
  return beforeGlobstar === undefined || beforeGlobstar.kind === "stars" ? [below] : [below, head];
}

/** picomatch has fast paths for a few common patterns, which differ slightly from its general rules. */
function withShortcuts(written: string, { globstar, isStrict }: Dialect): string[] {
  if (written === "**/**" || written === "**/**/**") return ["**"];
  const pattern = written.replace(/^(?:\.\/)+/, "");
  const [, stars, name = "", extensions] = /^(\*\*\/)?(\*\*|\*\.\*|\.\*|\*)((?:\.\w+)*)$/.exec(pattern) ?? [];
  if (name === "**") return [globstar && extensions && !stars ? `**/*${extensions}` : pattern];
  if (name === "") return [pattern];
  // `*.*` needs a character after the dot, which a directory's final slash can be.
  const dotted = isStrict ? ["*.?*"] : ["*.?*", "*./"];
  const endings = name === "*.*" && !extensions ? dotted : [name + extensions];
  return endings.flatMap((last) => (!stars ? [last] : globstar ? [stars + last] : [last, stars + last]));
}

/** The pattern's alternatives. Its braces must have been expanded. No row ends in a globstar. */
export function parseSegments(pattern: string, dialect: Dialect): Segment[][] {
  return withShortcuts(pattern, dialect)
    .flatMap((each) => {
      const alternatives = tokenize(each, dialect.extglob);
      if (!dialect.isStrict || alternatives.length === 1) return alternatives;
      throw new InputError("it has a '|' outside any group; escape it, or give two patterns");
    })
    .flatMap((tokens) => withoutSpanningGroups(tokens))
    .flatMap((tokens) => rowsOf(tokens, dialect));
}
