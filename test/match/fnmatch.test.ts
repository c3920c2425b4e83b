import { expect, test } from "vitest";
import { compileFnmatch, compilePathFnmatch } from "../../src/match/fnmatch.ts";
import { toBytes } from "../../src/system/bytes.ts";
import recorded from "../data/fnmatch.json";
import { matchName, matchPath, raw } from "./samples.ts";

test.each(recorded)(
  "$pattern on $name is $matches, as in glibc",
  ({ pattern, name, ignoreCase, matches }) => {
    const options = { ignoreCase, unicode: true };
    const bytes = toBytes(name);
    expect(compileFnmatch(toBytes(pattern), options)(`x${bytes}y`, 1, bytes.length + 1)).toBe(matches);
    const cut = bytes.lastIndexOf("/") + 1;
    expect(compilePathFnmatch(toBytes(pattern), options)(bytes.slice(0, cut), bytes, cut, bytes.length)).toBe(
      matches,
    );
  },
);

const UTF8 = { ignoreCase: false, unicode: true };

function bothMatch(pattern: string, name: string, options = UTF8) {
  const answer = matchName(compileFnmatch(raw(pattern), options), raw(name));
  expect(matchPath(compilePathFnmatch(raw(pattern), options), raw(name))).toBe(answer);
  return answer;
}

test("a wildcard takes one code point, and in the C locale one byte", () => {
  expect([bothMatch("?", "é"), bothMatch("??", "é"), bothMatch("*a?bc*", "aébcx")]).toEqual([
    true,
    false,
    true,
  ]);
  const bytes = { ...UTF8, unicode: false };
  expect([bothMatch("?", "é", bytes), bothMatch("??", "é", bytes)]).toEqual([false, true]);
});

test("a name or a pattern that is not UTF-8 is compared as bytes", () => {
  expect([bothMatch("???", "é\udce9"), bothMatch("??", "é\udce9")]).toEqual([true, false]);
  expect(bothMatch("\udcc3*", "é")).toBe(true);
  expect(bothMatch("?/?", "é/\udce9")).toBe(false);
});

test.each([
  ["[:[=😀=]", "\udc80", true],
  ["[[.é.]a]*", "a\udcff", false],
  ["[[.é.]a]*", "aé", true],
  ["\u212a*", "k\udcff", false],
  ["\u212a*", "ké", true],
])("%j is read as bytes from its start if %j is not UTF-8", (pattern, name, expected) => {
  expect(bothMatch(pattern, name, { ...UTF8, ignoreCase: true })).toBe(expected);
});

test.each([
  ["ä*", "Ärger.md", true],
  ["ß", "ẞ", true],
  ["i", "İ", true],
  ["*k", "a\u212a", true],
  ["σ", "ς", false],
  ["ss", "ß", false],
  ["[À-Ê]", "é", true],
])("ignoring case, %s on %s is %s", (pattern, name, expected) => {
  expect(bothMatch(pattern, name, { ...UTF8, ignoreCase: true })).toBe(expected);
});

test("a range goes by code point", () => {
  expect([bothMatch("[а-я]", "ж"), bothMatch("[а-я]", "z")]).toEqual([true, false]);
});

test("many stars and many open brackets answer at once", () => {
  expect(bothMatch(`${"*a".repeat(100)}*b*`, "a".repeat(255))).toBe(false);
  for (const piece of ["[", "[[.", "[[[.", "[[:a", "[a-"])
    expect(bothMatch(piece.repeat(30_000), "a")).toBe(false);
});
