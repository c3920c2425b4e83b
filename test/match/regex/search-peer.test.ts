import { expect, test } from "vitest";
import { compilePathSearchRegex, compileSearchRegex } from "../../../src/match/regex/search-regex.ts";
import { needs } from "../../support/index.ts";
import {
  makeFolders,
  matchName,
  matchPath,
  raw,
  runWithBytes,
  samplePatterns,
  shortest,
  unlessRefused,
  words,
} from "../samples.ts";

const NAMES = [
  ...words([..."abB"], 3),
  ...words([..."aéÉ٣1 \n-]&_😀", "\udce9"], 2),
  ..."kKſςΣ^#",
  "\u212a",
  "a.b",
  "a\nb",
].map(raw);

const ATOMS = [
  ..."aaabB..^^$$é ks#σ\n",
  ..."wWdDsSbBAz.-n".split("").map((letter) => `\\${letter}`),
  "\\xe9",
  "\\x{c9}",
  "\\pL",
  "\\p{Lu}",
  "\\P{Greek}",
];
const OPERATORS = [
  ..."**++??||()",
  "*?",
  "{2}",
  "{1,2}",
  "{2,}",
  "{",
  "}",
  "(a|b)",
  "(?:",
  "(?P<n>a)",
  "(?i)",
  "(?-i)",
  "(?i:b)",
  "(?m)",
  "(?-s)",
  "(?x)",
  "(?-u:.)",
  "(?-u:\\xe9)",
  "(?-u:\\W)",
  "(?-u:[^a])",
];
const MEMBERS = [
  ..."abBé-]^& ",
  "a-z",
  "à-ÿ",
  "&&",
  "--",
  "~~",
  "[^a]",
  "[ab]",
  "[:alpha:]",
  "[:^upper:]",
  "\\w",
  "\\D",
  "\\pL",
  "\\]",
];

test.each([
  ["patterns", "--case-sensitive", samplePatterns([...ATOMS, ...OPERATORS], 5, 120)],
  ["patterns", "--ignore-case", samplePatterns([...ATOMS, ...OPERATORS], 4, 80)],
  ["brackets", "--case-sensitive", samplePatterns(MEMBERS, 4, 60).map((members) => `^[${members}]$`)],
  ["brackets", "--ignore-case", samplePatterns(MEMBERS, 4, 40).map((members) => `^[${members}]$`)],
])("random %s agree with fd %s", async (_, flag, patterns) => {
  needs("fd", "xargs");
  const root = await makeFolders(NAMES);
  const options = { ignoreCase: flag === "--ignore-case", unicode: true };
  let matched = 0;
  const disagreements = patterns.flatMap((pattern) => {
    const output = runWithBytes(["fd", "-u0", "-j1", flag, "--", pattern], root);
    const matches = unlessRefused(() => compileSearchRegex(pattern, options));
    if (!output || !matches) {
      const agree = !matches && !output;
      return agree ? [] : [`${JSON.stringify(pattern)} is ${output ? "taken" : "refused"} by fd`];
    }
    const found = new Set(output.map((path) => path.replace(/^\.\/|\/$/g, "")));
    matched += Math.sign(found.size);
    const asPath = compilePathSearchRegex(pattern, options);
    const wrong = NAMES.find(
      (name) => matchName(matches, name) !== found.has(name) || matchPath(asPath, name) !== found.has(name),
    );
    return wrong === undefined ? [] : [JSON.stringify([pattern, wrong, found.has(wrong)])];
  });
  expect(shortest(disagreements)).toEqual([]);
  expect(matched).toBeGreaterThan(patterns.length / 10);
});
