// Matches one name against parts of globs. Handing a name to minimatch means slicing and decoding it, so
// parts that hold only literals, `*`, `?` and `@(a|b)` share one DFA, and the rest check their tail first.
import { sliceBytes } from "../system/bytes.ts";
import { anyCharacter } from "./characters.ts";
import { fromGlobCharacter, type Part, toGlobText } from "./glob-parser.ts";
import type { Matcher } from "./matcher.ts";
import { ANYTHING, character, choice, type Node, sequence } from "./regex/ast.ts";
import { nameMatcher } from "./regex/compile.ts";
import { rangeClass } from "./regex/search-classes.ts";

// Syntax that is left to minimatch. It marks a numeric range with a character for private use.
const SPECIAL = /[\\[\]()|\ue000-\uf8ff]/;

/** Whether a name, which must not be empty, matches any of the parts. */
export function compileParts(parts: readonly Part[], ignoreCase: boolean): Matcher {
  const nodes: Node[] = [];
  const matchers: Matcher[] = [];
  for (const part of parts) {
    if (part.kind === "globstar") return () => true;
    if (part.kind === "literal") {
      nodes.push(sequence(Array.from(part.text, (text) => literal(text, false))));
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

function literal(text: string, ignoreCase: boolean): Node {
  const code = fromGlobCharacter(text);
  return character(rangeClass(code, code, { ignoreCase, unicode: true }));
}

function wildcards(source: string, ignoreCase: boolean): Node {
  const nodeOf = (text: string): Node =>
    text === "*" ? ANYTHING : text === "?" ? character(anyCharacter) : literal(text, ignoreCase);
  return sequence(Array.from(source, nodeOf));
}

/** minimatch itself writes `@(a|b)` when it merges the alternatives of `{a,b}`. */
function translate(source: string, ignoreCase: boolean): Node | undefined {
  const alternatives = /^@\((.+)\)$/s.exec(source)?.[1]?.split("|") ?? [source];
  if (alternatives.some((text) => SPECIAL.test(text))) return undefined;
  return choice(alternatives.map((text) => wildcards(text, ignoreCase)));
}

function askMinimatch(source: string, test: (name: string) => boolean, ignoreCase: boolean): Matcher {
  const tail = /(?<![\w.-])[\w.-]*$/.exec(source)?.[0] ?? "";
  const mayMatch = nameMatcher({ root: wildcards(`*${tail}`, ignoreCase), unicode: true });
  return (text, start, end) => mayMatch(text, start, end) && test(toGlobText(sliceBytes(text, start, end)));
}
