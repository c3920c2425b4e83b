import fc from "fast-check";
import { expect } from "vitest";
import { REGEX_TYPES } from "../../src/match/regex/dialects.ts";
import { compilePosixRegex } from "../../src/match/regex/posix.ts";
import { compilePathSearchRegex, compileSearchRegex } from "../../src/match/regex/search-regex.ts";
import { NO_BYTES, toBytes } from "../../src/system/bytes.ts";
import { matchName, matchPath } from "../match/samples.ts";
import { fuzz, soup } from "./fuzz.ts";

const LETTERS = [..."abB/ \n", "é", "😀"].map(toBytes);
const COMMON = [
  ...LETTERS,
  ..."..**+?|()[]{},^$-\\",
  "{2}",
  "{1,9}",
  "(a|b)",
  "(.*)",
  "[^a]",
  "[:alpha:]",
  "\\b",
  "\\w",
  "\\<",
];
const POSIX = [
  ...COMMON,
  "\\(",
  "\\)",
  "\\|",
  "\\{",
  "\\}",
  "\\(.*\\)",
  "\\1",
  "\\2",
  "[.",
  ".]",
  "[=",
  "=]",
];
const SEARCH = [
  ...COMMON,
  "(?",
  "(?i)",
  "(?-u)",
  "(?x)",
  "(?mR)",
  "(?P<",
  ">",
  "&&",
  "--",
  "~~",
  "\\p{",
  "\\pL",
  "\\x",
  "\\x{",
  "\\xe9",
  "#",
];
const options = fc.record({ ignoreCase: fc.boolean(), unicode: fc.boolean() });
const paths = fc.array(soup(LETTERS, 6), { maxLength: 4 });

fuzz(
  "a POSIX regex gives a message, or one answer wherever the path is cut",
  fc.tuple(
    fc.oneof(
      soup(POSIX),
      soup(POSIX, 3).map((pattern) => `.*${pattern}.*`),
    ),
    fc.constantFrom(...REGEX_TYPES),
    options,
    paths,
  ),
  ([pattern, type, how, samples]) => {
    const matches = compilePosixRegex(pattern, type, how);
    for (const path of samples)
      expect(matchPath(matches, path)).toBe(matches(NO_BYTES, path, 0, path.length));
    return samples.some((path) => matchPath(matches, path));
  },
);

fuzz(
  "a search regex gives a message, or one answer wherever the path is cut",
  fc.tuple(soup(SEARCH), options, paths),
  ([pattern, how, samples]) => {
    const [asName, asPath] = [compileSearchRegex(pattern, how), compilePathSearchRegex(pattern, how)];
    for (const path of samples) expect(matchPath(asPath, path)).toBe(matchName(asName, path));
    return samples.some((path) => matchName(asName, path));
  },
);
