import fc from "fast-check";
import { expect } from "vitest";
import { splitShellWords } from "../../src/syntax/shell-words.ts";
import { toBuffer } from "../../src/system/bytes.ts";
import { fillChunks } from "../../src/template/brace-template.ts";
import { parseJsonData } from "../../src/template/data.ts";
import { decodeLossless, encodeLossless, readTemplateText } from "../../src/template/encoding.ts";
import { NameTemplate, rootScope } from "../../src/template/file-names.ts";
import { HandlebarsTemplate } from "../../src/template/handlebars.ts";
import { fuzz, nearly, soup } from "./fuzz.ts";

const data = { a: "<x>", n: 0, z: null, lines: "p\nq", list: [1, { a: [2, 3] }, [4]], o: { a: "in" } };
const HANDLEBARS = [
  ..."{{ }} {{{ }}} {{{{ }}}} {{# {{/ {{^ {{> {{! {{* {{& {{else}} -- ~ ( ) [ ] . ../ @ = \" ' \\ |".split(
    " ",
  ),
  ..."a o z list lines this lookup if each with root index branch constructor __proto__ null true".split(" "),
  ...["{{a}}", "{{list}}", "{{list.a}}", "{{lines}}", "{{@index.lines}}", "{{lookup list ", "{{else if a}}"],
  ...[
    "{{#each list}}",
    "{{#each o as |a n|}}",
    "{{/each}}",
    "{{#if a}}",
    "{{/if}}",
    "{{#o}}",
    "{{/o}}",
    " ",
    "\n",
  ],
];
const LEAKED = /\[object |\[native code]|undefined/;

fuzz("a Handlebars template gives text or a message", soup(HANDLEBARS, 8), (source) => {
  const { text } = readTemplateText(toBuffer(source));
  expect(new HandlebarsTemplate(text).render(rootScope(data), "markup")).not.toMatch(LEAKED);
});

fuzz("a name gives branches or a message", soup(HANDLEBARS, 5), (name) => {
  for (const branch of new NameTemplate(decodeLossless(name), data).branches(rootScope(data))) {
    expect(branch?.name ?? "").not.toMatch(LEAKED);
  }
});

fuzz(
  "the filter changes nothing but placeholders",
  soup([..."{}a.-\n\xe9", "{a}", "\xc3\xa9", "\xf0\x9f"]),
  (text) => {
    expect(encodeLossless(decodeLossless(text))).toBe(text);
    // That is a placeholder too, for one character of the value.
    if (/\{a\.\d/.test(text)) return false;
    const filled = Buffer.concat([...fillChunks([toBuffer(text)], { a: "{a}" })]);
    expect(filled.toString("latin1")).toBe(text);
  },
);

const JSON_WORDS = [...'{}[]:,"\\\n', '"a"', '{"a":', "null", "\xef\xbb\xbf"];
const OBJECTS = fc.jsonValue({ maxDepth: 2 }).map((a) => JSON.stringify({ a }));

fuzz("data gives an object or a message", fc.oneof(soup(JSON_WORDS), nearly(OBJECTS, JSON_WORDS)), (json) => {
  expect(parseJsonData(json, "data")).toBeTypeOf("object");
});

fuzz("shell words, quoted again, split the same", soup([..."ab '\"\\\n\t$"]), (text) => {
  const words = splitShellWords(text);
  expect(splitShellWords(words.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" "))).toEqual(words);
});
