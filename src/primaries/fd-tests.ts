// The tests that tsfd needs and find lacks.

import { lowerNameGlob } from "../match/glob-filter.ts";
import type { Matcher, PathMatcher } from "../match/matcher.ts";
import { compilePathSearchRegex, compileSearchRegex, lowerSearchRegex } from "../match/regex/search-regex.ts";
import { type Bytes, toBytes } from "../system/bytes.ts";
import { type Filter, negated, UNKNOWN } from "../system/filter.ts";
import { patternWithSlashes } from "../system/paths.ts";
import { compareTimes, type Timestamp } from "../system/stat.ts";
import { absolutePrefixes } from "../traversal/absolute.ts";
import type { Predicate } from "./context.ts";
import { localZone } from "./host.ts";
import { takeKeywords } from "./operands.ts";
import { defineTest, type Primary } from "./primary.ts";
import { lowerLater, testStat } from "./stat-predicates.ts";

const loadGlob = (): typeof import("../match/glob.ts") => require("../match/glob.ts");
const loadAge = (): typeof import("../time/age.ts") => require("../time/age.ts");

const MATCH_KEYWORDS = ["regex", "glob", "icase", "path", "bytes"] as const;
export type MatchKeyword = (typeof MATCH_KEYWORDS)[number];

interface Match {
  readonly how: readonly MatchKeyword[];
  readonly pattern: Bytes;
}

const PRIVATE_USE = 0xe000;

/** Globs match characters, so to match bytes, map each non-ASCII byte to a character that has no case. */
function bytesAsCharacters(bytes: string): Bytes {
  return toBytes(
    bytes.replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(PRIVATE_USE + byte.charCodeAt(0))),
  );
}

function compileName({ how, pattern }: Match): Matcher {
  const options = { ignoreCase: how.includes("icase"), unicode: !how.includes("bytes") };
  if (!how.includes("glob")) return compileSearchRegex(pattern, options);
  if (options.unicode) return loadGlob().compileNameGlob(pattern, options);
  const matches = loadGlob().compileNameGlob(bytesAsCharacters(pattern), options);
  return (text, start, end) => {
    const name = bytesAsCharacters(text.slice(start, end));
    return matches(name, 0, name.length);
  };
}

function compilePath({ how, pattern }: Match): PathMatcher {
  const options = { ignoreCase: how.includes("icase"), unicode: !how.includes("bytes") };
  if (!how.includes("glob")) return compilePathSearchRegex(pattern, options);
  const glob = patternWithSlashes(pattern).replace(/^!(?!\()/, "\\!") as Bytes;
  if (options.unicode) return loadGlob().compileGlob([glob], options).matches;
  const { matches } = loadGlob().compileGlob([bytesAsCharacters(glob)], options);
  return (directory, text, start, end) => {
    const name = bytesAsCharacters(text.slice(start, end));
    return matches(bytesAsCharacters(directory), name, 0, name.length);
  };
}

function compileMatch(match: Match): Predicate {
  if (!match.how.includes("path")) {
    const matches = compileName(match);
    return (entry) => matches(entry.text, entry.nameStart, entry.nameEnd);
  }
  const matches = compilePath(match);
  const prefixOf = absolutePrefixes();
  return (entry) => matches(prefixOf(entry), entry.text, entry.nameStart, entry.nameEnd);
}

function lowerMatch({ how, pattern }: Match): Filter {
  const options = { ignoreCase: how.includes("icase"), unicode: !how.includes("bytes") };
  if (how.includes("path")) return UNKNOWN;
  if (!how.includes("glob")) return lowerSearchRegex(pattern, options);
  return options.unicode ? lowerNameGlob(pattern, options) : UNKNOWN;
}

function justBefore({ seconds, nanoseconds }: Timestamp): Timestamp {
  return nanoseconds > 0
    ? { seconds, nanoseconds: nanoseconds - 1 }
    : { seconds: seconds - 1, nanoseconds: 999_999_999 };
}

function modifiedTest(side: "after" | "before"): Primary {
  const sign = side === "after" ? 1 : -1;
  return defineTest({
    names: [`-modified-${side}`],
    operand: "TIME",
    dialect: "tsfind",
    summary: `It was modified ${side} a date, or ${side} a span such as 2weeks ago.`,
    examines: "modified",
    needs: "stat",
    parse(args) {
      const { parseContext } = args;
      return loadAge().parseAgeOrDate(args.take("a date or a span"), parseContext.now, () =>
        localZone(parseContext),
      );
    },
    compile: (moment) => testStat((stat) => sign * compareTimes(stat.modified, moment) > 0),
    lower: (moment) =>
      side === "after" ? lowerLater("m", moment) : negated(lowerLater("m", justBefore(moment))),
  });
}

export const fdTests: readonly Primary[] = [
  defineTest({
    names: ["-match"],
    operand: "HOW,... PATTERN",
    completes: MATCH_KEYWORDS,
    dialect: "tsfind",
    summary:
      "Its name matches as in tsfd. HOW is regex or glob, and any of icase, path (absolute) and bytes.",
    examines: ({ how }: Match) => (how.includes("path") ? "fullPath" : "name"),
    needs: "name",
    takesPattern: true,
    // Matching can exceed its work limit on a name.
    mayFail: ({ how, pattern }: Match) => how.includes("glob") && pattern.includes("!("),
    parse: (args): Match => ({ how: takeKeywords(args, MATCH_KEYWORDS), pattern: args.take("a pattern") }),
    compile: compileMatch,
    lower: lowerMatch,
  }),
  modifiedTest("after"),
  modifiedTest("before"),
];
