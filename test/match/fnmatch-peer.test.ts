import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compileFnmatch, compilePathFnmatch } from "../../src/match/fnmatch.ts";
import { isUtf8 } from "../../src/system/bytes.ts";
import { makeTree, needs } from "../support/index.ts";
import {
  askFind,
  makeFolders,
  matchName,
  matchPath,
  raw,
  samplePatterns,
  shortest,
  words,
} from "./samples.ts";

const PIECES = [
  ..."***??[[]]!^-\\aabB.:=/éÉ",
  "\udce9",
  "[a-b]",
  "[!a]",
  "[:alpha:]",
  "[[:upper:]]",
  "[:no:]",
  "[.a.]",
  "[=a=]",
];
const NAMES = [
  ...words([..."abBé"], 3),
  ...words([..."a[]^\\:=É😀\n", "\udce9"], 2),
  "a-",
  "a.b",
  "a!",
  "[a-",
  "[!a",
];
const PATHS = [
  ...NAMES,
  ...words(["a/", "é/", "B/", "\udce9/"], 2).flatMap((folder) =>
    words([..."abé"], 2).map((name) => folder + name),
  ),
];

const CASES = ["-name", "-iname", "-path", "-ipath"].flatMap((primary) => [
  [primary, "C.UTF-8"],
  [primary, "C"],
]);

function expectAgreement(primary, locale, paths, patterns, answers) {
  const disagreements = patterns.flatMap((pattern, i) => {
    // glibc tries bytes after characters fail, so that `??` matches "é". We try only characters.
    const [asCharacters, asBytes] = [locale !== "C", false].map((unicode) => {
      const options = { ignoreCase: primary.startsWith("-i"), unicode };
      return primary.endsWith("path")
        ? matchPath.bind(null, compilePathFnmatch(pattern, options))
        : matchName.bind(null, compileFnmatch(pattern, options));
    });
    const wrong = paths.find(
      (path) => asCharacters(path) !== answers[i]?.has(path) && !(answers[i]?.has(path) && asBytes(path)),
    );
    return wrong === undefined ? [] : [JSON.stringify([pattern, wrong, answers[i]?.has(wrong)])];
  });
  expect(shortest(disagreements)).toEqual([]);
  expect(answers.filter((found) => found?.size).length).toBeGreaterThan(patterns.length / 20);
}

const pathsFor = (primary) => (primary.endsWith("path") ? PATHS : NAMES).map(raw);

// Some builds of GNU find call glibc's fnmatch, and others, such as conda-forge's, bring gnulib's. That one
// lacks `[.a.]` and `[=a=]`, reads an unclosed bracket differently, and never matches bytes that are not
// valid in the locale. We follow glibc, so find is asked only where the two agree.
const hasOddBracket = (pattern) =>
  /\[[.=]/.test(pattern) ||
  (pattern.lastIndexOf("[") > pattern.lastIndexOf("]") - 3 && pattern.includes("["));

test.each(CASES)("%s agrees with GNU find in the locale %s", async (primary, locale) => {
  needs("find", "xargs");
  const isValid = (text) => locale === "C" || isUtf8(text);
  const paths = pathsFor(primary).filter(isValid);
  const patterns = samplePatterns(PIECES, 6, 1500).filter((each) => isValid(each) && !hasOddBracket(each));
  const answers = askFind(await makeFolders(paths), paths, ["-nowarn", primary], patterns, locale);
  expectAgreement(primary, locale, paths, patterns, answers);
});

test.each(CASES)("%s agrees with glibc's fnmatch in the locale %s", async (primary, locale) => {
  needs("glibc", "cc");
  const program = join((await makeTree()).root, "fnmatch");
  execFileSync("cc", ["-o", program, join(import.meta.dirname, "libc-fnmatch.c")]);
  const paths = pathsFor(primary);
  const patterns = samplePatterns(PIECES, 6, 1500);
  const output = execFileSync(program, primary.startsWith("-i") ? ["-i"] : [], {
    input: Buffer.from([...paths, "", ...patterns, ""].join("\0"), "latin1"),
    env: { LC_ALL: locale },
    encoding: "latin1",
    maxBuffer: 2 ** 28,
  });
  const answers = output.split("\n").map((line) => new Set(paths.filter((_, i) => line[i] === "1")));
  expectAgreement(primary, locale, paths, patterns, answers);
});
