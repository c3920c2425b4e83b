import { expect, test } from "vitest";
import { compileGlob, compileNameGlob, escapeGlob } from "../../src/match/glob.ts";
import { InputError } from "../../src/system/errors.ts";
import { matchName, matchPath, raw } from "./samples.ts";

const glob = (...patterns: string[]) => compileGlob(patterns.map(raw), { ignoreCase: false });
const select = (patterns: string[], paths: string[]) => {
  const { matches } = glob(...patterns);
  return paths.filter((path) => matchPath(matches, raw(path)));
};

test("wildcards take dotfiles, newlines and bytes that are not UTF-8", () => {
  const paths = [".git/.x.c", "a\nb/x.c", "\udce9/\udcff.c", "/absolute/x.c"];
  expect(select(["**/*.c"], [...paths, "x.h"])).toEqual(paths);
  expect(select(["[\udce9]"], ["\udce9", "\udce8", "é", "\ufffd"])).toEqual(["\udce9"]);
});

test("a wildcard takes one code point", () => {
  expect(select(["?.t"], ["é.t", "😀.t", "ab.t"])).toEqual(["é.t", "😀.t"]);
  expect(matchName(compileNameGlob(raw("ä*"), { ignoreCase: true }), raw("Ärger.md"))).toBe(true);
});

test("a leading ./ is dropped, and # is no comment", () => {
  expect(select(["./src/*", "{./a,./b}", "#*#", "!./src/x"], ["src/y", "src/x", "b", "#c#", "c"])).toEqual([
    "src/y",
    "b",
    "#c#",
  ]);
});

test("! takes out a path and all below it, wherever it stands", () => {
  const paths = ["a.js", "a.test.js", "lib/b.js", "lib/node_modules/c.js"];
  expect(select(["!**/node_modules", "**/*.js", "!*.test.js"], paths)).toEqual(["a.js", "lib/b.js"]);
  expect(select(["!lib"], paths)).toEqual(["a.js", "a.test.js"]);
  expect(select(["!(a.js)"], paths)).toEqual(["a.test.js"]);
  expect(select([], paths)).toEqual([]);
});

test("only folders that can hold a match are worth reading", () => {
  const { mayMatchBelow } = glob("src/**/*.ts", "docs/*.md", "!**/vendor/**");
  const folders = ["", "src/", "src/a/b/", "src/vendor/", "docs/", "docs/old/", "test/"];
  expect(folders.filter((folder) => mayMatchBelow(raw(folder)))).toEqual(["", "src/", "src/a/b/", "docs/"]);
});

test("a pattern that ends in a slash matches a path that does", () => {
  expect(select(["dist/"], ["dist", "dist/", "dist/a"])).toEqual(["dist/"]);
});

test("10,000 levels of folders need no recursion", () => {
  expect(select(["**/a/**/b"], [`${"a/".repeat(10_000)}b`])).toHaveLength(1);
});

test.each([
  ["{a,b}".repeat(13), "over 5000 alternatives"],
  [`{,a}${"{,}".repeat(20)}`, "over 5000 alternatives"],
  ["{1..999999999}", "over 5000 alternatives"],
  [`${"x".repeat(5000)}{1..4000}`, "characters"],
  [`${"{a,".repeat(2000)}b${"}".repeat(2000)}`, "pairs of braces"],
  ["a".repeat(70_000), "too long"],
  ["@(a)".repeat(300), "too many extglobs"],
])("refusal %#", (pattern, message) => {
  expect(() => glob(pattern)).toThrow(InputError);
  expect(() => glob(pattern)).toThrow(message);
});

test.each(["a*b?", "[x]", "{a,b}", "{1..3}", "!a", "#a", "+(a|b)", "a\\b", "a\\{b,c}", "a/{b}/$c"])(
  "escapeGlob(%j) matches that path alone",
  (path) => {
    expect(select([escapeGlob(path)], [path, "a", "x", "1", "ab", "axby"])).toEqual([path]);
  },
);
