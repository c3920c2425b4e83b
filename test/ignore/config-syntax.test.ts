import { expect, test } from "vitest";
import { parseConfig, parseConfigParameters } from "../../src/ignore/config-syntax.ts";

const pairs = (settings) => settings.map(({ key, value }) => [key, value]);

test("reads sections, quotes, escapes, comments and continued lines", () => {
  const text = '; note\n[Core] Bare\r\n\tA-b = x  y # z\n[inc "It\\"s"]\np=" a;\\t"\\\nb\n[old.Style]\nq =';
  expect(pairs(parseConfig(text))).toEqual([
    ["core.bare", undefined],
    ["core.a-b", "x  y"],
    ['inc.It"s.p', " a;\tb"],
    ["old.style.q", ""],
  ]);
});

test.each(["[core", 'a = "open', "a = C:\\Users", "1a = b", "a b"])("refuses %j, with its line", (line) => {
  expect(() => parseConfig(`[core]\n${line}\n`)).toThrow("Line 2 is not valid git config");
});

test("reads what `git -c` hands down", () => {
  expect(pairs(parseConfigParameters(`'core.excludesFile'='it'\\''s' 'a.b'=`))).toEqual([
    ["core.excludesfile", "it's"],
    ["a.b", undefined],
  ]);
});
