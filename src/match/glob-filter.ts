// Globs as filters for a scanner's threads. Each agrees with the function of glob.ts that its comment names.
import type { Bytes } from "../system/bytes.ts";
import { allOf, type Filter, matchesText, type Subject, UNKNOWN } from "../system/filter.ts";
import { type GlobOptions, isNegated, partsForName } from "./glob.ts";
import { approximatePart } from "./glob-names.ts";
import { type Part, parseGlob } from "./glob-parser.ts";
import { isLiteral } from "./glob-states.ts";
import { ANYTHING, choice, type Node, sequence } from "./regex/ast.ts";
import { buildAutomaton } from "./regex/automaton.ts";

/** With more parts than this, a table would take longer to build than it saves. */
const MAX_PARTS = 200;

const SLASH: Node = { kind: "byte", test: (code) => code === 0x2f };
const ANY_DIRECTORIES = choice([sequence([]), sequence([ANYTHING, SLASH])]);

/** Collects the ways in which a path can match. */
class Alternatives {
  private readonly nodes: Node[] = [];
  private readonly ignoreCase: boolean;
  private isExact = true;

  constructor(ignoreCase: boolean) {
    this.ignoreCase = ignoreCase;
  }

  /** Adds the paths that match all these parts. */
  addEntry(row: readonly Part[]): void {
    const last = row.at(-1);
    if (last === undefined || isLiteral(last, "")) return;
    const directories = row
      .slice(0, -1)
      .map((part) => (part.kind === "globstar" ? ANY_DIRECTORIES : sequence([this.nodeOf(part), SLASH])));
    this.nodes.push(sequence([...directories, last.kind === "globstar" ? ANYTHING : this.nodeOf(last)]));
  }

  /** Adds the directories that match all these parts. A final globstar may match zero names. */
  addDirectory(row: readonly Part[]): void {
    this.addEntry(row);
    if (row.at(-1)?.kind === "globstar") this.addDirectory(row.slice(0, -1));
  }

  toFilter(subject: Subject): Filter {
    if (this.nodes.length === 0) return false;
    const matches = matchesText(subject, buildAutomaton({ root: choice(this.nodes), unicode: true }));
    return this.isExact ? matches : allOf(matches, UNKNOWN);
  }

  private nodeOf(part: Part): Node {
    const { node, isExact } = approximatePart(part, this.ignoreCase);
    this.isExact &&= isExact;
    return node;
  }
}

function lowerRows(patterns: readonly Bytes[], add: (paths: Alternatives, row: Part[]) => void): Filter {
  if (patterns.some(isNegated)) return UNKNOWN;
  const rows = patterns.flatMap((pattern) => parseGlob(pattern, false));
  if (rows.reduce((sum, { length }) => sum + length, 0) > MAX_PARTS) return UNKNOWN;
  const paths = new Alternatives(false);
  for (const row of rows)
    add(
      paths,
      row.filter((part, index) => index === row.length - 1 || !isLiteral(part, ".")),
    );
  return paths.toFilter("relativePath");
}

/** The filter for `Glob.matches` on a name in a directory. */
export function lowerGlob(patterns: readonly Bytes[]): Filter {
  return lowerRows(patterns, (paths, row) => paths.addEntry(row));
}

/** The filter for `Glob.matches` on a directory's path with a final slash. */
export function lowerDirectoryGlob(patterns: readonly Bytes[]): Filter {
  return lowerRows(patterns, (paths, row) => {
    const last = row.at(-1);
    paths.addEntry(row);
    if (last?.kind === "globstar" || isLiteral(last, "")) paths.addDirectory(row.slice(0, -1));
  });
}

/** The filter for `Glob.mayMatchBelow`. */
export function lowerMayMatchBelow(patterns: readonly Bytes[]): Filter {
  return lowerRows(patterns, (paths, row) => {
    for (const [index, part] of row.entries()) {
      if (index === row.length - 1 && isLiteral(part, "")) return;
      paths.addDirectory(row.slice(0, part.kind === "globstar" ? index + 1 : index));
      // The globstar has added every directory below, so the parts after it add nothing.
      if (part.kind === "globstar") return;
    }
  });
}

/** The filter for `compileNameGlob`. */
export function lowerNameGlob(pattern: Bytes, { ignoreCase }: GlobOptions): Filter {
  const parts = partsForName(pattern, ignoreCase);
  if (parts.length > MAX_PARTS) return UNKNOWN;
  const names = new Alternatives(ignoreCase);
  for (const part of parts) names.addEntry([part]);
  return names.toFilter("name");
}
