// Matches one name against parts of globs. Handing a name to minimatch means slicing and decoding it, so
// parts that hold only literals, `*`, `?` and `@(a|b)` share one DFA, and the rest check their tail first.
import { sliceBytes } from "../system/bytes.ts";
import { anyCharacter } from "./characters.ts";
import { fromGlobCharacter, type Part, toGlobText } from "./glob-parser.ts";
import type { Matcher } from "./matcher.ts";
import { ANYTHING, character, choice, type Node, sequence } from "./regex/ast.ts";
import { nameMatcher } from "./regex/dfa-matcher.ts";
import { rangeClass } from "./regex/search-classes.ts";

// Syntax that is left to minimatch, including the private-use characters with which it marks a numeric range.
const SPECIAL = /[\\[\]()|\ue000-\uf8ff]/;

/** Whether a name, which must not be empty, matches any of the parts. */
export function compileParts(parts: readonly Part[], ignoreCase: boolean): Matcher {
  const nodes: Node[] = [];
  const matchers: Matcher[] = [];
  for (const part of parts) {
    if (part.kind === "globstar") return () => true;
    if (part.kind === "literal") {
      nodes.push(literalName(part.text));
      continue;
    }
    const node = translate(part.source, ignoreCase);
    if (node === undefined) matchers.push(askMinimatch(part.source, part.test, ignoreCase));
    else nodes.push(node);
  }
  if (nodes.length > 0) matchers.unshift(nameMatcher({ root: choice(nodes), unicode: true }));
  if (matchers.length <= 1) return matchers[0] ?? (() => false);
  return (text, start, end) => {
    for (const matches of matchers) if (matches(text, start, end)) return true;
    return false;
  };
}

/** The regex nodes that `*` and `?` translate to. */
type Wildcards = Readonly<Record<"*" | "?", Node>>;

const IN_NAME: Wildcards = { "*": ANYTHING, "?": character(anyCharacter) };
const isNotSlash = (code: number): boolean => code !== 0x2f;
const IN_PATH: Wildcards = {
  "*": { kind: "repeat", item: { kind: "byte", test: isNotSlash }, min: 0, max: Number.POSITIVE_INFINITY },
  "?": character(isNotSlash),
};

/** A regex for one name inside a path. If it is not exact, it matches more names than the part does. */
export function approximatePart(part: Part, ignoreCase: boolean): { node: Node; isExact: boolean } {
  if (part.kind === "globstar") return { node: IN_PATH["*"], isExact: true };
  if (part.kind === "literal") return { node: literalName(part.text), isExact: true };
  const node = translate(part.source, ignoreCase, IN_PATH);
  return {
    node: node ?? wildcards(`*${tailOf(part.source)}`, ignoreCase, IN_PATH),
    isExact: node !== undefined,
  };
}

function literalName(name: string): Node {
  return sequence(Array.from(name, (text) => literal(text, false)));
}

function literal(text: string, ignoreCase: boolean): Node {
  const code = fromGlobCharacter(text);
  return character(rangeClass(code, code, { ignoreCase, unicode: true }));
}

function wildcards(source: string, ignoreCase: boolean, written = IN_NAME): Node {
  const nodeOf = (text: string): Node =>
    text === "*" || text === "?" ? written[text] : literal(text, ignoreCase);
  return sequence(Array.from(source, nodeOf));
}

/** minimatch itself writes `@(a|b)` when it merges the alternatives of `{a,b}`. */
function translate(source: string, ignoreCase: boolean, written = IN_NAME): Node | undefined {
  const alternatives = /^@\((.+)\)$/s.exec(source)?.[1]?.split("|") ?? [source];
  if (alternatives.some((text) => SPECIAL.test(text))) return undefined;
  return choice(alternatives.map((text) => wildcards(text, ignoreCase, written)));
}

/** Plain text that every match ends in. */
function tailOf(source: string): string {
  return /(?<![\w.-])[\w.-]*$/.exec(source)?.[0] ?? "";
}

function askMinimatch(source: string, test: (name: string) => boolean, ignoreCase: boolean): Matcher {
  const mayMatch = nameMatcher({ root: wildcards(`*${tailOf(source)}`, ignoreCase), unicode: true });
  return (text, start, end) => mayMatch(text, start, end) && test(toGlobText(sliceBytes(text, start, end)));
}
