import { expect, test } from "vitest";
import type { RegexType } from "../../../src/match/regex/dialects.ts";
import { compilePosixRegex } from "../../../src/match/regex/posix.ts";
import { InputError } from "../../../src/system/errors.ts";
import { matchPath, raw, words } from "../samples.ts";

function compile(pattern: string, type: RegexType = "posix-extended", ignoreCase = false) {
  const matches = compilePosixRegex(raw(pattern), type, { ignoreCase, unicode: true });
  return (path: string) => matchPath(matches, raw(path));
}

test.each([
  ["emacs", ".*[0-9]\\.jpg", "./a/b1.jpg", true],
  ["emacs", "b1", "./a/b1", false],
  ["emacs", ".*\\.\\(c\\|h\\)", "a/x.h", true],
  ["emacs", "a\\{2\\}", "a{2}", true],
  ["emacs", "a.b", "a\nb", false],
  ["findutils-default", "a.b", "a\nb", true],
  ["posix-basic", "a\\{2\\}+", "aa+", true],
  ["posix-extended", ".*/([^/]+)/\\1", "./src/main/main", true],
  ["posix-extended", ".*/([^/]+)/\\1", "./src/main/mail", false],
  ["posix-extended", "(a*)*\\1b", "aab", true],
  ["posix-extended", ".*", "caf\udce9", false],
  ["posix-extended", "caf\udce9", "caf\udce9", true],
  ["posix-extended", "[а-я]+", "жук", true],
  ["awk", "(a)\\1\\w", "a1w", true],
  ["egrep", "a\nb", "b", true],
] as const)("%s: %j on %j is %s", (type, pattern, path, expected) => {
  expect(compile(pattern, type)(path)).toBe(expected);
});

test("an escaped letter ignores case like any other", () => {
  expect(["a", "A"].map(compile("\\a", "emacs", true))).toEqual([true, true]);
});

test.each([
  ["(a", "'(' has no matching ')'"],
  ["[a", "'[' has no matching ']'"],
  ["*.c", "'*' has nothing before it to repeat"],
  ["a{2,1}", "a count is written"],
  ["a{32768}", "a count cannot be over 32767"],
  ["(a)|\\1", "refers to no group"],
  ["[[:nope:]]", "no character class 'nope'"],
  ["a\\", "ends in a backslash"],
  ["((a{999}){999}){999}", "too large"],
  ["(((){999}){999}){999}", "too large"],
  ["(".repeat(50_000), "nested over 250 deep"],
  [`a${"*".repeat(50_000)}`, "nested over 250 deep"],
])("refusal %#", (pattern, message) => {
  expect(() => compile(pattern)).toThrow(InputError);
  expect(() => compile(pattern)).toThrow(message);
});

test("patterns that make a backtracker blow up answer at once", () => {
  for (const pattern of ["(a*)*b", "b(a*)*.*", "(a|aa)+b.*", "(a*)*\\1b"]) {
    expect(compile(pattern)("a".repeat(200))).toBe(false);
  }
});

test("back-references that need too much work are an error, not a hang", () => {
  const matches = compile("(.*)(.*)(.*)(.*)(.*)x\\1\\2\\3\\4\\5");
  expect(() => matches(`${"a".repeat(100)}xb`)).toThrow(/back-references need over/);
});

test.each([".*a[ab/]{14}c.*", ".*c[ab/]{14}a[ab/]*"])(
  "%s stays right when its states overflow the cache",
  (pattern) => {
    const matches = compile(pattern, "posix-extended");
    const expected = new RegExp(`^${pattern}$`);
    const halves = words(["a", "b"], 7).filter(({ length }) => length === 7);
    const paths = halves.flatMap((folder) =>
      halves.flatMap((name) => [`${folder}/${name}c`, `c${folder}/${name}`]),
    );
    expect(paths.filter((path) => matches(path) !== expected.test(path))).toEqual([]);
    expect(paths.some(matches)).toBe(true);
  },
);
