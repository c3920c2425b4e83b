import { expect, test } from "vitest";
import {
  compilePathSearchRegex,
  compileSearchRegex,
  escapeRegex,
  patternHasUppercase,
} from "../../../src/match/regex/search-regex.ts";
import { InputError } from "../../../src/system/errors.ts";
import { matchName, matchPath, raw } from "../samples.ts";

const UTF8 = { ignoreCase: false, unicode: true };
const search = (pattern: string, name: string, options = UTF8) =>
  matchName(compileSearchRegex(raw(pattern), options), raw(name));

test.each([
  ["[0-9]\\.jpg$", "a1.jpg", "a1.jpg\n"],
  ["^a.b$", "a\nb", "a\udce9b"],
  ["b", "\udce9b\udce9", "a"],
  ["^(?-u:.)$", "\udce9", "é"],
  ["(?-u:\\xa9)$", "é", "©x"],
  ["(?i)σ", "ς", "s"],
  ["(?i)^[^k]$", "a", "\u212a"],
  ["^\\w+$", "naïve_日本", "a-b"],
  ["\\bé", "a é", "aé"],
  ["\\<a\\>", "b a", "ba"],
  ["\\p{greek}", "λ", "l"],
  ["\\p{Uppercase Letter}", "É", "é"],
  ["\\p{sc!=Han}", "a", "日"],
  ["[[:alpha:]]", "a", "é"],
  ["[\\w&&[^\\d]--_]", "a", "1_"],
  ["(?x) a b # comment", "ab", "a b"],
  ["(?<year>\\d{4})-.*?\\/", "2024-x/", "24-x/"],
  ["(?mR)^b$", "a\r\nb\r\n", "ab\r\n"],
  ["\\x{1F600}\\u00e9", "😀é", "😀e"],
])("%j finds %j and not %j", (pattern, found, missed) => {
  expect([search(pattern, found), search(pattern, missed)]).toEqual([true, false]);
});

test("without Unicode a character is a byte", () => {
  const bytes = { ...UTF8, unicode: false };
  expect(["^..$", "^é$", "^\\xc3", "^.$", "\\w"].map((pattern) => search(pattern, "é", bytes))).toEqual([
    true,
    true,
    true,
    false,
    false,
  ]);
});

test("a search can span the folder and the name, as the folders change", () => {
  const paths = ["/a/src/x.c", "/a/src/b/x.c", "/a/srd/x.c", "/a/src/x.h", "/b/src/x.c", "src/x.c"];
  for (const pattern of ["/src/[^/]*\\.c$", "/src/[^/]*\\.c", "^/a/src"]) {
    const matches = compilePathSearchRegex(raw(pattern), UTF8);
    expect(paths.filter((path) => matchPath(matches, path))).toEqual(
      paths.filter((path) => new RegExp(pattern).test(path)),
    );
  }
});

test.each([
  ["*.c", "nothing before it to repeat"],
  ["(?=a)", "look-ahead"],
  ["(a)\\1", "back-references"],
  ["\\p{Nope}", "no Unicode class 'Nope'"],
  ["\\x{110000}", "no Unicode character"],
  ["\\q", "'\\q' is not an escape"],
  ["(?z)", "flags are written"],
  ["a{9999999999}", "too large"],
  ["[".repeat(50_000), "nested over 250 deep"],
])("refusal %#", (pattern, message) => {
  expect(() => search(pattern, "")).toThrow(InputError);
  expect(() => search(pattern, "")).toThrow(message);
});

test("only a capital that is asked for counts as upper case", () => {
  const asks = (pattern: string) => patternHasUppercase(raw(pattern));
  expect(["A", "É", "[A-Z]", "\\x41", "\\p{Lu}", "[[:upper:]]"].filter((pattern) => !asks(pattern))).toEqual(
    [],
  );
  expect(["a", "\\S\\W\\D\\B\\A", "\\w", "\\pL", "\\x6F", "(?P<Name>a)", "(?U)a"].filter(asks)).toEqual([]);
});

test("an escaped literal matches itself and nothing else", () => {
  const literal = `${String.fromCharCode(...Array.from({ length: 127 }, (_, i) => i + 1))}é\udce9`;
  const matches = compileSearchRegex(escapeRegex(raw(literal)), UTF8);
  expect([literal, literal.replace(".", "x")].map((name) => matchName(matches, raw(name)))).toEqual([
    true,
    false,
  ]);
});
