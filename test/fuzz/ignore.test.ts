import fc from "fast-check";
import { expect } from "vitest";
import { parseConfig, parseConfigParameters } from "../../src/ignore/config-syntax.ts";
import { mergeSplitIndex, parseIndex, parseTree, toArray } from "../../src/ignore/git-index.ts";
import { findInTable } from "../../src/ignore/git-refs.ts";
import { parseRules } from "../../src/ignore/parse-rules.ts";
import { RuleSet } from "../../src/ignore/rule-set.ts";
import { ANY_DIRECTORIES, matchesName } from "../../src/ignore/wildmatch.ts";
import { toBuffer } from "../../src/system/bytes.ts";
import { decodeSavedText } from "../../src/system/decode-text.ts";
import { fuzz, nearly, soup } from "./fuzz.ts";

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
const LIKELY_RULES = fc
  .array(fc.stringMatching(/^!?\/?([ab*?]{1,2}\/|\*\*\/)?[abA.*?]{1,2}\*?\/?$/), { minLength: 2 })
  .map((lines) => lines.join("\n"));

function follows(steps, path) {
  const [step, ...rest] = steps;
  if (step === undefined || path.length === 0) return steps.length === path.length;
  if (step === ANY_DIRECTORIES) return follows(rest, path) || follows(steps, path.slice(1));
  return matchesName(step, path[0], 0, path[0].length) && follows(rest, path.slice(1));
}

fuzz(
  "the index of an ignore file picks the rule that trying each in turn does",
  fc.tuple(fc.oneof(soup(RULE_WORDS, 60), LIKELY_RULES), names, fc.boolean(), fc.boolean()),
  ([content, path, isDirectory, ignoreCase]) => {
    let rules = RuleSet.parse(content, "file", ignoreCase);
    for (const directory of path.slice(0, -1)) rules = rules?.descend(directory);
    const plain = parseRules(content, "file", ignoreCase).findLast(
      ({ rule, steps }) => (isDirectory || !rule.directoriesOnly) && follows(steps, path),
    );
    expect(rules?.match(`/${path.at(-1)}/`, 1, path.at(-1).length + 1, isDirectory)).toEqual(plain?.rule);
    return plain !== undefined;
  },
);

const CONFIGS = fc.stringMatching(/^\[(core|a "b")\]\n( ?[a-c]{1,3}( = "?[a-c]"?)?\n){1,3}$/);

fuzz(
  "git config is read or refused",
  fc.oneof(soup(CONFIG_WORDS, 20), nearly(CONFIGS, CONFIG_WORDS)),
  (text) => {
    const entries = parseConfig(text);
    for (const { key } of entries) expect(key).toMatch(/(^|\.)[a-z][a-z0-9-]*$/);
    return entries.length > 0;
  },
);

const PARAMETERS = fc.stringMatching(/^'[a-c]\.[a-c]{1,3}'='[a-c]{0,2}'( 'a\.b=[a-c]')?$/);

fuzz("git config from the environment is read or refused", nearly(PARAMETERS, CONFIG_WORDS), (text) => {
  return parseConfigParameters(text).length > 0;
});

fuzz("any bytes decode", soup(ENCODING_WORDS), (text) => {
  expect(decodeSavedText(toBuffer(text))).not.toMatch(/[\u0100-\uffff]/);
});

const HASH = "h".repeat(20);
const byte = String.fromCharCode;
const word = (low: number) => `\0\0\0${byte(low)}`;

const INDEXES = fc.tuple(fc.constantFrom(2, 3, 4), names).map(([version, paths]) => {
  const entries = paths.map((path) => {
    const fixed = `${"\0".repeat(40)}${HASH}\0${byte(path.length)}`;
    return version === 4
      ? `${fixed}\0${path}\0`
      : fixed + path + "\0".repeat(8 - ((fixed.length + path.length) % 8));
  });
  return `DIRC${word(version)}${word(paths.length)}${entries.join("")}${HASH}`;
});

fuzz("a git index is read or refused", nearly(INDEXES, INDEX_WORDS), (text) => {
  const data = toBuffer(text);
  expect(toArray(parseIndex(data, 20).entries)).toHaveLength(data.readUInt32BE(8));
});

/** A marker word and one literal word. */
const bitmap = (bits: number) => [64, 2, 2, 0, 0, bits, 0].map(word).join("");
const BITMAPS = fc
  .tuple(fc.nat(255), fc.constantFrom(0, 1, 2, 4, 128))
  .map((both) => both.map(bitmap).join(""));

fuzz("a split index's bitmaps are read or refused", nearly(BITMAPS, BITMAP_WORDS), (body) => {
  const shared = [..."abcdefgh"].map((path) => ({ path }));
  const merged = mergeSplitIndex([{ path: "" }], { bitmaps: toBuffer(body) }, shared);
  expect(merged.map(({ path }) => path).join("")).toMatch(/^a?b?c?d?e?f?g?h?$/);
});

const TREES = names.map((all) =>
  all.map((name, index) => `${index % 2 ? 40000 : 100644} ${name}\0${HASH}`).join(""),
);

fuzz("a tree object is read or refused", nearly(TREES, ["40000 ", ...INDEX_WORDS]), (body) => {
  const entries = parseTree(toBuffer(body), 20);
  for (const { skippedObject } of entries) expect(skippedObject).toHaveLength(40);
  return entries.length > 0;
});

/** One block, in which HEAD is a symbolic reference. */
const REFTABLES = names.map((all) => {
  const target = all.join("/");
  const block = `\0\x23HEAD\0${byte(target.length)}${target}\0\0\x1c\0\x01`;
  return `REFT\x01${"\0".repeat(19)}r\0\0${byte(28 + block.length)}${block}REFT`;
});

fuzz("a reftable is read or refused", nearly(REFTABLES, REFTABLE_WORDS), (table) => {
  const value = findInTable(toBuffer(table), "HEAD", 20);
  if (value === undefined) return false;
  expect(value.target ?? value).toBeTypeOf("string");
});
