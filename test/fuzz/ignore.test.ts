import fc from "fast-check";
import { expect } from "vitest";
import { parseConfig, parseConfigParameters } from "../../src/ignore/config-syntax.ts";
import { mergeSplitIndex, parseIndex, parseTree } from "../../src/ignore/git-index.ts";
import { findInTable } from "../../src/ignore/git-refs.ts";
import { parseRules } from "../../src/ignore/parse-rules.ts";
import { RuleSet } from "../../src/ignore/rule-set.ts";
import { ANY_DIRECTORIES, matchesName } from "../../src/ignore/wildmatch.ts";
import { toBuffer } from "../../src/system/bytes.ts";
import { decodeSavedText } from "../../src/system/decode-text.ts";
import { fuzz, soup } from "./fuzz.ts";

const RULE_WORDS = "a b A . * * ** ? / / ! # [ ] [^ - [:alpha:] [: :] [ab] \\ \n \n \n \r"
  .split(" ")
  .concat(" ");
const CONFIG_WORDS = [
  "[",
  "]",
  "[core]",
  '[a "b"]',
  "key",
  "=",
  '"',
  "'",
  "\\",
  "\n",
  "\r\n",
  " ",
  "#",
  ";",
  "n",
];
const ENCODING_WORDS = ["\xef\xbb\xbf", "\xff\xfe", "\xfe\xff", "\0", "\0\0", "\n", "a", "\xd8", "\xff"];
const INDEX_WORDS = ["\0", "\0".repeat(31), "\0\0\0\x02", "\x40", "\x80", "\xff", "a", "link"];
const BITMAP_WORDS = ["\0\0\0\0", "\0\0\0\x01", "\0\0\0\x02", "\xff\xff\xff\xff"];
const REFTABLE_WORDS = ["\0", "\0\0", "\0\x23HEAD\0", "\x01", "\x80", "\xff", "r", "A"];

const names = fc.array(fc.stringMatching(/^[abA.-]{1,4}$/), { minLength: 1, maxLength: 4 });

function follows(steps, path) {
  const [step, ...rest] = steps;
  if (step === undefined || path.length === 0) return steps.length === path.length;
  if (step === ANY_DIRECTORIES) return follows(rest, path) || follows(steps, path.slice(1));
  return matchesName(step, path[0], 0, path[0].length) && follows(rest, path.slice(1));
}

fuzz(
  "the index of an ignore file picks the rule that trying each in turn does",
  fc.tuple(soup(RULE_WORDS, 60), names, fc.boolean(), fc.boolean()),
  ([content, path, isDirectory, ignoreCase]) => {
    let rules = RuleSet.parse(content, "file", ignoreCase);
    for (const directory of path.slice(0, -1)) rules = rules?.descend(directory);
    const plain = parseRules(content, "file", ignoreCase).findLast(
      ({ rule, steps }) => (isDirectory || !rule.directoriesOnly) && follows(steps, path),
    );
    expect(rules?.match(`/${path.at(-1)}/`, 1, path.at(-1).length + 1, isDirectory)).toEqual(plain?.rule);
  },
);

fuzz("git config is read or refused", soup(CONFIG_WORDS, 20), (text) => {
  parseConfigParameters(text);
  for (const { key } of parseConfig(text)) expect(key).toMatch(/(^|\.)[a-z][a-z0-9-]*$/);
});

fuzz("any bytes decode", soup(ENCODING_WORDS), (text) => {
  expect(decodeSavedText(toBuffer(text))).not.toMatch(/[\u0100-\uffff]/);
});

fuzz("a git index is read or refused", fc.tuple(fc.nat(5), fc.nat(3), soup(INDEX_WORDS, 40)), (parts) => {
  const [version, count, body] = parts;
  const header = `DIRC\0\0\0${String.fromCharCode(version, 0, 0, 0, count)}`;
  expect(parseIndex(toBuffer(header + body), 20).entries.length).toBe(count);
});

fuzz("a split index's bitmaps are read or refused", soup(BITMAP_WORDS, 12), (body) => {
  const shared = ["a", "b", "c"].map((path) => ({ path }));
  const merged = mergeSplitIndex([{ path: "" }], { bitmaps: toBuffer(body) }, shared);
  expect(merged.length).toBeLessThanOrEqual(4);
});

fuzz("a tree object is read or refused", soup(["40000 ", "100644 ", ...INDEX_WORDS], 20), (body) => {
  for (const { skippedObject } of parseTree(toBuffer(body), 20)) expect(skippedObject).toHaveLength(40);
});

fuzz("a reftable is read or refused", fc.tuple(fc.nat(90), soup(REFTABLE_WORDS, 30)), ([length, body]) => {
  const table = `REFT\x01${"\0".repeat(19)}r\0\0${String.fromCharCode(length)}${body}`;
  const value = findInTable(toBuffer(table), "HEAD", 20);
  expect(value?.target ?? value ?? "unlisted").toBeTypeOf("string");
});
