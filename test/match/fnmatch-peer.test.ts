import { expect, test } from "vitest";
import { compileFnmatch, compilePathFnmatch } from "../../src/match/fnmatch.ts";
import { needs } from "../support/index.ts";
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

test.each(CASES)("%s agrees with GNU find in the locale %s", async (primary, locale) => {
  needs("find", "xargs");
  const isPath = primary.endsWith("path");
  const paths = (isPath ? PATHS : NAMES).map(raw);
  const patterns = samplePatterns(PIECES, 6, 1500);
  const answers = askFind(await makeFolders(paths), paths, ["-nowarn", primary], patterns, locale);
  const disagreements = patterns.flatMap((pattern, i) => {
    // glibc 2.36 tries bytes after characters fail, so that `??` matches "é". We try only characters.
    const [asCharacters, asBytes] = [locale !== "C", false].map((unicode) => {
      const options = { ignoreCase: primary.startsWith("-i"), unicode };
      return isPath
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
});
