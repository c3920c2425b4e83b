import { compileGlob, leavesRoot } from "../match/glob.ts";
import { lowerDirectoryGlob, lowerGlob, lowerMayMatchBelow } from "../match/glob-filter.ts";
import { type Bytes, NO_BYTES } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { allOf, anyOf, type Filter, hasType } from "../system/filter.ts";
import { hasTop, patternWithSlashes } from "../system/paths.ts";
import { quote } from "../system/quote.ts";
import { FileType } from "../system/stat.ts";
import type { Entry } from "../traversal/entry.ts";
import type { Predicate } from "./context.ts";
import { takeNonEmpty } from "./operands.ts";
import { defineTest, type Primary } from "./primary.ts";

/** The operand of -glob. The command gives one pattern, and the library any number. */
export interface PathGlobs {
  readonly patterns: readonly Bytes[];
  /** Every directory is matched with a slash at its end, so that `dist/**` takes in `dist` itself. */
  readonly slashesDirectories?: boolean;
}

export function checkBelowRoot(pattern: Bytes): Bytes {
  if (!leavesRoot(pattern) && !hasTop(pattern)) return pattern;
  throw new InputError(`${quote(pattern)} can never match: patterns are relative to the root`);
}

function withSlash(directory: Entry): Bytes {
  return `${directory.relativePath}/` as Bytes;
}

/** A root's relative path is empty, so a root that is not a directory is matched by its name. */
function compileMatch(globs: PathGlobs): Predicate {
  const { patterns } = globs;
  const glob = compileGlob(patterns, { ignoreCase: false });
  const slashed = slashedPatterns(globs);
  const forDirectories =
    slashed.length === 0
      ? undefined
      : slashed.length === patterns.length
        ? glob
        : compileGlob(slashed, { ignoreCase: false });
  const { matches, matchesAnywhere } = glob;
  return (entry) => {
    const { directory, text, nameStart, nameEnd } = entry;
    const isDirectory = entry.type === FileType.Directory;
    if (directory.depth < 0) return !isDirectory && matches(NO_BYTES, text, nameStart, nameEnd);
    if (isDirectory && forDirectories?.matches(withSlash(entry), NO_BYTES, 0, 0)) return true;
    if (isDirectory && forDirectories === glob) return false;
    // This avoids building the directory's path.
    if (matchesAnywhere) return matchesAnywhere(text, nameStart, nameEnd);
    return matches(directory.relativePrefix, text, nameStart, nameEnd);
  };
}

function slashedPatterns({ patterns, slashesDirectories }: PathGlobs): readonly Bytes[] {
  return slashesDirectories ? patterns : patterns.filter((pattern) => pattern.endsWith("/"));
}

function lowerMatch(globs: PathGlobs): Filter {
  const slashed = slashedPatterns(globs);
  const asDirectory = slashed.length > 0 && allOf(hasType(FileType.Directory), lowerDirectoryGlob(slashed));
  return anyOf(asDirectory, lowerGlob(globs.patterns));
}

function compileBelow({ patterns }: PathGlobs): Predicate {
  const { mayMatchBelow } = compileGlob(patterns, { ignoreCase: false });
  return (directory) => {
    try {
      return mayMatchBelow(withSlash(directory));
    } catch (error) {
      // If matching exceeds its work limit here, the test itself reports that later.
      if (error instanceof InputError) return true;
      throw error;
    }
  };
}

function hintAtAnyDepth({ patterns: [pattern] }: PathGlobs): string | undefined {
  if (pattern === undefined || /\/|\*\*|^!/.test(pattern)) return undefined;
  return `${quote(pattern)} matches only directly below a root; for any depth, write ${quote(`**/${pattern}` as Bytes)}`;
}

export const globTests: readonly Primary[] = [
  defineTest<PathGlobs>({
    names: ["-glob"],
    operand: "GLOB",
    dialect: "tsfind",
    summary: "Its path below the root matches, as in 'src/**/*.{ts,tsx}'. Other folders are not read.",
    needs: "name",
    examines: "relativePath",
    takesPattern: true,
    parse: (args) => ({ patterns: [checkBelowRoot(patternWithSlashes(takeNonEmpty(args, "a glob")))] }),
    compile: compileMatch,
    limitsDescent: ({ patterns }) => !patterns.some((pattern) => pattern.startsWith("**/")),
    compileBelow,
    lower: lowerMatch,
    lowerBelow: ({ patterns }) => lowerMayMatchBelow(patterns),
    hint: hintAtAnyDepth,
  }),
];
