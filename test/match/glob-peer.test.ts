import { Minimatch } from "minimatch";
import { expect, test } from "vitest";
import { compileGlob, compileNameGlob } from "../../src/match/glob.ts";
import { decode } from "../support/index.ts";
import { matchName, matchPath, raw, samplePatterns, shortest, words } from "./samples.ts";

const NAMES = [
  ...words([..."abé"], 2),
  ..."BÉ😀\n*k7",
  "\u212a",
  "\udce9",
  ".a",
  "a.b",
  "a,b",
  "a|b",
  "(a)",
  "150",
];
const FOLDERS = ["", ...words(["a/", "B/", ".a/"], 3), "é/", "\udce9/", "\n/"];
const PATHS = FOLDERS.flatMap((folder) => [
  ...(folder ? [folder] : []),
  ...NAMES.map((name) => folder + name),
]);
const PIECES = [
  ..."aabB***??///é😀k|(),",
  "**",
  "**/",
  "**/",
  "/**",
  ".a",
  "\udce9",
  "[ab]",
  "[!a]",
  "[",
  "\\*",
  "\\",
  "{a,b}",
  "{*a,b*}",
  "{a/,}",
  "{1..200}",
  "@(a|b)",
  "@(a|)",
  "+(a|b)",
  "!(a)",
  "?(a)",
];

const foldersAbove = (path: string) =>
  Array.from(path.matchAll(/^|\/(?=.)/gs), (at) => path.slice(0, at.index + at[0].length));

test.each([false, true])("globs agree with minimatch when ignoreCase is %s", (ignoreCase) => {
  const paths = PATHS.map((text) => [text, raw(text)]);
  let matched = 0;
  // Two ranges would pass the limit on alternatives.
  const patterns = samplePatterns(PIECES, 5, 600).filter((pattern) => pattern.split("..").length <= 2);
  const disagreements = patterns.flatMap((pattern) => {
    const options = { dot: true, nocase: ignoreCase, nonegate: true };
    const authority = new Minimatch(decode(Buffer.from(pattern, "latin1")), options);
    const glob = compileGlob([pattern], { ignoreCase });
    const nameGlob = compileNameGlob(pattern, { ignoreCase });
    const wrong = paths.find(([text, path]) => {
      const expected = authority.match(text);
      if (expected) matched++;
      if (matchPath(glob.matches, path) !== expected) return true;
      if (!path.includes("/")) return matchName(nameGlob, path) !== expected;
      if (glob.matches("", path, 0, path.length) !== expected) return true;
      return expected && !foldersAbove(path).every(glob.mayMatchBelow);
    });
    return wrong === undefined ? [] : [JSON.stringify([pattern, wrong[0], authority.match(wrong[0])])];
  });
  expect(shortest(disagreements)).toEqual([]);
  expect(matched).toBeGreaterThan(1000);
});

test("a ! pattern takes out what minimatch matches, and all below it", () => {
  const patterns = samplePatterns(["a", "B", "*", "?", "/", "/", "**/", "/**", ".a", "{a,b}"], 4, 200);
  const paths = PATHS.filter((path) => !path.endsWith("/"));
  let [kept, takenOut] = [0, 0];
  const disagreements = patterns.slice(1).flatMap((negated, i) => {
    const [wanted, unwanted] = [`**/${patterns[i]}`, negated].map(
      (text) => new Minimatch(text, { dot: true }),
    );
    const glob = compileGlob([`!${negated}`, wanted.pattern], { ignoreCase: false });
    const wrong = paths.find((path) => {
      const expected =
        wanted.match(path) && ![...foldersAbove(path).slice(1), path].some((above) => unwanted.match(above));
      if (expected) kept++;
      else if (wanted.match(path)) takenOut++;
      return matchPath(glob.matches, raw(path)) !== expected;
    });
    return wrong === undefined ? [] : [JSON.stringify([wanted.pattern, negated, wrong])];
  });
  expect(shortest(disagreements)).toEqual([]);
  expect(Math.min(kept, takenOut)).toBeGreaterThan(100);
});
