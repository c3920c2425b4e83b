// A pattern's table may give no answer, but never another answer than its matcher.
import fc from "fast-check";
import { expect, test } from "vitest";
import { compileFnmatch, compilePathFnmatch, lowerFnmatch } from "../../src/match/fnmatch.ts";
import { compileGlob, compileNameGlob } from "../../src/match/glob.ts";
import {
  lowerDirectoryGlob,
  lowerGlob,
  lowerMayMatchBelow,
  lowerNameGlob,
} from "../../src/match/glob-filter.ts";
import { compilePosixRegex, lowerPosixRegex } from "../../src/match/regex/posix.ts";
import { compileSearchRegex, lowerSearchRegex } from "../../src/match/regex/search-regex.ts";
import { Answer, type Filter, START_STATE } from "../../src/system/filter.ts";
import { bytes, propertyOptions } from "../support/index.ts";
import { raw, unlessRefused } from "./samples.ts";

/** Undefined where the filter does not know. */
function run(filter: Filter, text: string): boolean | undefined {
  if (typeof filter === "boolean") return filter;
  if (filter.kind === "and") return run(filter.operands[0], text) && run(filter.operands[1], text);
  if (filter.kind !== "text") return undefined;
  const { backward, columns, rows, width } = filter.automaton;
  let state = START_STATE;
  for (const byte of backward ? Buffer.from(text, "latin1").reverse() : Buffer.from(text, "latin1"))
    if (state >= START_STATE) state = rows[state * width + columns[byte]];
  if (state >= START_STATE) state = rows[state * width];
  return state === Answer.Unknown ? undefined : state === Answer.Yes;
}

const joined = (pieces: string[], maxLength: number) =>
  fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength }).map((chosen) => raw(chosen.join("")));

/** With the characters that fold to ASCII letters, and bytes that are no character. */
const LETTERS = [
  ..."aaakkKsi..1 \n",
  "é",
  "É",
  "\u212a",
  "ſ",
  "İ",
  "ı",
  "写",
  bytes("\xff"),
  bytes("\xc3"),
  bytes("\xaa"),
];
const name = joined(LETTERS, 3).filter((text) => text !== "." && text !== "..");
const path = fc.array(name, { minLength: 1, maxLength: 3 }).map((names) => names.join("/"));
const { seed, numRuns } = propertyOptions(400);
const NAMES = fc.sample(name, { seed, numRuns: 150 });
const PATHS = fc.sample(path, { seed, numRuns: 150 });

const FNMATCH = [..."***?akKsi./é", "\u212a", "[ak]", "[!a]", "[[:alpha:]]", "[[=é=]]", "\\*", bytes("\xff")];
const SEARCH = [
  ..."akKsi.^$*+?|é",
  "\\.",
  "\\b",
  "\\B",
  "\\w",
  "[a-k]",
  "[^a]",
  "(a|k)",
  "(?-u:.)",
  "(?m)",
  "(?-u:\\xC3)",
  "\\b{start-half}",
];
const POSIX = [".*", ".*", ..."akKsi./^$*+|é", "\\<", "\\b", "\\w", "[a-k]", "[^/]", "(a|k)", "a{2}"];
const GLOB = [..."**?ak.é///", "**", "**/", "**/", "/**", "{a,k}", "[ak]", "@(a|k*)", "+(a)", "./"];

const onName = (matches) => (text) => matches(text, 0, text.length);
const onPath = (matches) => (text) => {
  const start = text.lastIndexOf("/") + 1;
  return matches(text.slice(0, start), text, start, text.length);
};
const glob = (pattern) => compileGlob([pattern], { ignoreCase: false });

const KINDS = {
  "-name": [FNMATCH, NAMES, (p, o) => onName(compileFnmatch(p, o)), (p, o) => lowerFnmatch("name", p, o)],
  "-path": [FNMATCH, PATHS, (p, o) => onPath(compilePathFnmatch(p, o)), (p, o) => lowerFnmatch("path", p, o)],
  "tsfd's regex": [SEARCH, NAMES, (p, o) => onName(compileSearchRegex(p, o)), lowerSearchRegex],
  "-regex": [
    POSIX,
    PATHS,
    (p, o) => onPath(compilePosixRegex(p, "posix-extended", o)),
    (p, o) => lowerPosixRegex(p, "posix-extended", o),
  ],
  "tsfd's glob": [GLOB, NAMES, (p, o) => onName(compileNameGlob(p, o)), lowerNameGlob],
  "-glob": [GLOB, PATHS, (p) => onPath(glob(p).matches), (p) => lowerGlob([p])],
  "-glob on a directory": [
    GLOB,
    PATHS,
    (p) =>
      (
        (matches) => (text) =>
          matches(`${text}/`, "", 0, 0)
      )(glob(p).matches),
    (p) => lowerDirectoryGlob([p]),
  ],
  "a glob's reach": [GLOB, PATHS, (p) => glob(p).mayMatchBelow, (p) => lowerMayMatchBelow([p])],
};

test.each(Object.keys(KINDS))("%s", (kind) => {
  const [pieces, texts, compile, lower] = KINDS[kind];
  const answers = { true: 0, false: 0, undefined: 0 };
  const options = fc.record({ ignoreCase: fc.boolean(), unicode: fc.boolean() });
  const property = fc.property(joined(pieces, 5), options, (pattern, chosen) => {
    const matches = unlessRefused(() => compile(pattern, chosen));
    if (matches === undefined) return;
    const filter = lower(pattern, chosen);
    for (const text of texts) {
      const answer = run(filter, text);
      answers[`${answer}`]++;
      if (answer !== undefined && answer !== matches(text))
        expect.fail(`${answer} for ${JSON.stringify(text)}`);
    }
  });
  fc.assert(property, { seed, numRuns });
  expect(answers.true).toBeGreaterThan(numRuns / 2);
  expect(answers.false).toBeGreaterThan(answers.undefined);
});

test("a name past ASCII is decided unless a wildcard would have to take one of its characters", () => {
  const answer = (pattern: string, text: string) =>
    run(lowerFnmatch("name", raw(pattern), { ignoreCase: true, unicode: true }), raw(text));
  expect([answer("*note*", "é-NOTES"), answer("*note*", "写真"), answer("a?", "aé")]).toEqual([
    true,
    false,
    undefined,
  ]);
});

test("a table stays small for a regex whose DFA is huge, and still decides what it can", () => {
  const filter = lowerSearchRegex(raw("a[ab]{20}c"), { ignoreCase: false, unicode: true });
  expect([run(filter, "xyz"), run(filter, `${"ab".repeat(10)}bc`)]).toEqual([false, undefined]);
});
