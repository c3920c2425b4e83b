import { expect, test } from "vitest";
import { RuleSet } from "../../src/ignore/rule-set.ts";
import { matchesPath } from "../../src/ignore/wildmatch.ts";

/** A path that ends in a slash is a folder's. */
function decide(content, path, ignoreCase = false) {
  const names = path.replace(/\/$/, "").split("/");
  const name = names.pop();
  const rules = names.reduce(
    (set, folder) => set?.descend(folder),
    RuleSet.parse(content, "file", ignoreCase),
  );
  return rules?.match(name, 0, name.length, path.endsWith("/"));
}

test.each([
  ["*.o", ["a.o", ".o", "x/y/a.o/"], ["a.oo", "a.O"]],
  ["/a", ["a", "a/"], ["x/a"]],
  ["a/", ["a/", "x/a/"], ["a"]],
  ["a/*/c", ["a/b/c"], ["a/c", "a/b/b/c", "x/a/b/c"]],
  ["a/**/c", ["a/c", "a/b/b/c"], ["c", "ac"]],
  ["a/**", ["a/b", "a/b/c"], ["a/"]],
  ["a**/c", ["a/c", "ab/c"], ["ac", "ab/x/c"]],
  ["*.{a,b}", ["x.{a,b}"], ["x.a"]],
  ["?", ["a", "\xe9"], ["\xc3\xa9"]],
  ["[!a-c][[:digit:]]", ["d1"], ["b1", "dd"]],
  ["[a", [], ["[a", "a"]],
  ["a\\", [], ["a", "a\\"]],
  ["a\\  ", ["a "], ["a", "a  "]],
  ["#a\n\\#b\n\\!c", ["#b", "!c"], ["#a"]],
  ["a\r\nb\r", ["a", "b"], ["a\r"]],
  ["a\rb\r", ["a", "b"], []],
])("%j matches %j and not %j", (content, matched, missed) => {
  expect([...matched, ...missed].filter((path) => decide(content, path))).toEqual(matched);
});

test("the last rule that matches decides, and knows where it stands", () => {
  const rule = decide("*.log\n\n!note*  \n/other\n", "notes.log");
  expect(rule).toEqual({ file: "file", line: 3, text: "!note*", negated: true, directoriesOnly: false });
});

test("case folds in ASCII when it is ignored", () => {
  expect(decide("Build/*.O", "bUILD/a.o", true)).toBeDefined();
  expect(decide("\xc3\x84", "\xc3\xa4", true)).toBeUndefined();
});

test("rules are dropped where they cannot match, and shared where nothing changes", () => {
  expect(RuleSet.parse("/a/b\n", "file", false).descend("x")).toBeUndefined();
  const anywhere = RuleSet.parse("*.o\n", "file", false);
  expect(anywhere.descend("x")).toBe(anywhere);
});

test("many stars do not blow up", () => {
  expect(decide(`${"*a".repeat(100)}b`, "a".repeat(255))).toBeUndefined();
  expect(decide(`${"**/a/".repeat(100)}b`, `${"a/".repeat(300)}c`)).toBeUndefined();
});

test("a whole path is matched name by name", () => {
  expect(matchesPath("/home/*/work/**", "/home/me/work/a/.git", false)).toBe(true);
  expect(matchesPath("**/work/**", "/work/.git", false)).toBe(true);
  expect(matchesPath("/home/*/.git", "/home/me/work/.git", false)).toBe(false);
});

test("a nearer copy of a file repeats its rules, unless a path from the outer folder still counts", () => {
  const parse = (content) => RuleSet.parse(content, "file", false);
  const content = "*.o\n/a/**/b\n";
  expect(parse(content).descend("c").isRepeatedBy(parse(content))).toBe(true);
  expect(parse(content).descend("a").isRepeatedBy(parse(content))).toBe(false);
  expect(parse(content).descend("c").isRepeatedBy(parse("*.c\n"))).toBe(false);
});
