// The limits in docs/limits.md, tried past their values. None depends on the back end.
import { expect, test } from "vitest";
import { file, makeTree, type TreeSpec } from "../support/index.ts";

const MEBIBYTE = 1024 * 1024;
const times = (count: number, word: string) => Array(count).fill(word);
const find = (...args: string[]) => ["tsfind", "t", ...args];
const fill = (data = "{}") => ["tscp", "--json", data, "t", "copy"];
const template = (text: string) => ({ "t/f.tpl": text });
const list = (length: number) => JSON.stringify({ a: Array.from({ length }, (_, index) => index) });
const eachOfA = (depth: number, body: string) =>
  "{{#each @root.a}}".repeat(depth) + body + "{{/each}}".repeat(depth);
const inRepository = (files: TreeSpec) => ({ "t/.git/HEAD": "ref: refs/heads/main\n", ...files });

const CASES: [limit: string, command: string[], message: RegExp, files?: TreeSpec][] = [
  ["parentheses", find(...times(1001, "("), "-true", ...times(1001, ")")), /nest more than 1000/],
  ["a number", find("-links", `${2n ** 64n}`), /too large/],
  ["a depth", find("-maxdepth", `${2 ** 31}`), /too large/],
  ["threads", ["tsfind", "-j65537"], /1 to 65536/],
  ["a root in a list", ["tsfind", "-files0-from", "list"], /too long/, { list: "x".repeat(2 * MEBIBYTE) }],
  ["a width", find("-printf", "%1000001p"), /limited to 1000000/],
  ["a date's length", find("-newermt", "today".padEnd(1001)), /limited to 1000 bytes/],
  ["a date's distance", find("-newermt", `@${2 ** 53}`), /out of range/],
  ["a regex's nesting", ["tsfd", "(".repeat(251) + ")".repeat(251)], /nested over 250/],
  ["a regex's count", find("-regextype", "egrep", "-regex", "a{32768}"), /over 32767/],
  ["a regex's size", find("-regextype", "egrep", "-regex", "(a{1000}){301}"), /over 300000 parts/],
  [
    "back-references",
    find("-regex", "t/\\(a*\\)*\\(a*\\)*\\1\\2"),
    /over 1000000 steps/,
    { [`t/${"a".repeat(99)}b`]: "" },
  ],
  ["a glob's length", ["tsfd", "-g", "a".repeat(65_537)], /too long/],
  ["a glob's braces", ["tsfd", "-g", "{a,".repeat(101) + "}".repeat(101)], /over 100 pairs/],
  ["a glob's alternatives", ["tsfd", "-g", "{1..5001}"], /over 5000 alternatives/],
  ["a glob's expansion", ["tsfd", "-g", `{1..1000}${"a".repeat(121)}`], /over 120000 characters/],
  ["extglobs", ["tsfd", "-g", "@(a|b)".repeat(257)], /too many extglobs/],
  [
    "an ignore file",
    find("-gitignore"),
    /larger than the limit/,
    inRepository({ "t/.gitignore": file({ size: 4 * MEBIBYTE + 1 }) }),
  ],
  [
    "git's includes",
    find("-gitignore"),
    /Too many includes/,
    inRepository({ "t/.git/config": "[include]\npath = config\n" }),
  ],
  [
    "template data",
    ["tscp", "--data", "big", "t", "copy"],
    /bytes at most/,
    { big: file({ size: 64 * MEBIBYTE + 1 }) },
  ],
  ["a dotted name", ["tscp", "--set", `${"a.".repeat(200)}a=1`, "t", "copy"], /more than 200 parts/],
  ["a template's size", fill(), /bytes at most/, { "t/f.tpl": file({ size: 16 * MEBIBYTE + 1 }) }],
  ["a template's nesting", fill(), /more than 200 deep/, template(eachOfA(201, ""))],
  ["a template's blanks", fill(), /4096 blank/, template(`${" ".repeat(4097)}{{a}}`)],
  ["a template's steps", fill(list(200)), /5000000 steps/, template(eachOfA(3, ""))],
  ["a template's output", fill(list(100)), /67108864 characters/, template(eachOfA(2, "x".repeat(7000)))],
  ["a filled name", fill(`{"a": "${"x".repeat(256)}"}`), /longer than 255/, { "t/{{a}}": "" }],
];

test.each(CASES)(
  "past the limit on %s there is a refusal",
  async (_, [program, ...args], message, files?) => {
    const tree = await makeTree({ "t/plain": "", ...files });
    const result = await tree.run(program, args);
    expect(result).toFail(message);
  },
);
