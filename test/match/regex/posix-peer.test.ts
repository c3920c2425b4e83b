import { expect, test } from "vitest";
import { REGEX_TYPES, type RegexType } from "../../../src/match/regex/dialects.ts";
import { compilePosixRegex } from "../../../src/match/regex/posix.ts";
import type { Bytes } from "../../../src/system/bytes.ts";
import { needs } from "../../support/index.ts";
import {
  askFind,
  makeFolders,
  matchPath,
  raw,
  samplePatterns,
  shortest,
  unlessRefused,
  words,
} from "../samples.ts";

const PATHS = [
  ...words([..."abB"], 3),
  ...words([..."aé \n*+?{}|^$\\1]"], 2),
  ...[
    "a/a",
    "a/b",
    "é/é",
    "ab/ab",
    "aaaa",
    "a(",
    "a)",
    "(a)",
    "a{1}",
    "a{1,",
    "É",
    "a-",
    "w",
    ":]",
    "a\nb",
    "\udce9",
    "a\udce9",
  ],
].map(raw);

const BOTH_SPELLINGS = [..."()|+?{}", "{1}", "{1,2}", "{,2}", "{2,}", "(a)", "(a|b)", "(.*)"].flatMap(
  (text) => [text, text.replace(/[()|+?{}]/g, "\\$&")],
);
const BRACKETS = [
  "[",
  "[^",
  "]",
  "-",
  "[ab]",
  "[^a]",
  "[a-b]",
  "[b-a]",
  "[\\]",
  "[[:alpha:]]",
  "[[:upper:]]",
  "[:no:]",
  "[.a.]",
  "[=a=]",
];
const ESCAPES = [..."wWsSbB<>`'1*.\\"].map((letter) => `\\${letter}`);
const PIECES = [..."aaaabb..***^^$$/,1é\n", ".*", ".*", ...BOTH_SPELLINGS, ...BRACKETS, ...ESCAPES];

function isOutsideComparison(pattern: string, path: string, locale: string): boolean {
  // glibc does not always let a repeated group end on an empty round for the sake of a back-reference.
  if (/\*\\?\)\\?[*+{].*\\1/s.test(pattern)) return true;
  // glibc takes a byte that is not UTF-8 for the Latin-1 letter when it looks for the edge of a word.
  return locale !== "C" && /\\[bB<>]/.test(pattern) && path.includes("\xe9");
}

async function compare(type: RegexType, primary: string, locale: string, patterns: Bytes[]) {
  needs("find", "xargs");
  const root = await makeFolders(PATHS);
  const options = { ignoreCase: primary === "-iregex", unicode: locale !== "C" };
  const ask = (batch: Bytes[]) => askFind(root, PATHS, ["-regextype", type, primary], batch, locale);
  const compile = (pattern: Bytes) => unlessRefused(() => compilePosixRegex(pattern, type, options));
  const accepted = patterns.filter(compile);
  expect(accepted.length).toBeGreaterThan(patterns.length / 4);
  const answers = ask(accepted);
  const disagreements = accepted.flatMap((pattern, i) => {
    const [matches, found] = [compile(pattern), answers[i]];
    // glibc's C.UTF-8 refuses a range with an end outside ASCII.
    if (!found || !matches)
      return /-\xc3|\xa9-/.test(pattern) ? [] : [`${JSON.stringify(pattern)} is refused by find`];
    const wrong = PATHS.find(
      (path) => matchPath(matches, path) !== found.has(path) && !isOutsideComparison(pattern, path, locale),
    );
    return wrong === undefined ? [] : [JSON.stringify([pattern, wrong, found.has(wrong)])];
  });
  // Each refusal costs a process, so only some are checked.
  const refused = patterns.filter((pattern, i) => i % 8 === 0 && !compile(pattern));
  for (const pattern of refused)
    if (ask([pattern])[0]) disagreements.push(`${JSON.stringify(pattern)} is taken by find`);
  expect(shortest(disagreements)).toEqual([]);
  expect(answers.filter((found) => found?.size).length).toBeGreaterThan(accepted.length / 20);
}

test.each(REGEX_TYPES)("-regextype %s agrees with GNU find", async (type) => {
  await compare(type, "-regex", "C.UTF-8", samplePatterns(PIECES, 5, 800));
});

test.each([
  ["emacs", "-iregex", "C.UTF-8"],
  ["posix-extended", "-iregex", "C.UTF-8"],
  ["posix-basic", "-regex", "C"],
  ["posix-extended", "-iregex", "C"],
] as const)("-regextype %s %s agrees with GNU find in the locale %s", async (type, primary, locale) => {
  await compare(type, primary, locale, samplePatterns(PIECES, 5, 800));
});

test("groups and back-references agree with GNU find", async () => {
  const pieces = [
    "(a)",
    "(.)",
    "(.*)",
    "(a|b)",
    "(a|ab)",
    "([ab]+)",
    "(a)?",
    "\\1",
    "\\1",
    "\\2",
    "\\1*",
    ".*",
    "/",
    "b",
    "|",
  ];
  await compare("posix-extended", "-iregex", "C.UTF-8", samplePatterns(pieces, 5, 800));
});
