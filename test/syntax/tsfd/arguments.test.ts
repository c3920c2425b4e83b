import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseArguments } from "../../../src/syntax/tsfd/command-line.ts";
import { tsfdHelp } from "../../../src/syntax/tsfd/help.ts";
import { OPTION_GROUPS } from "../../../src/syntax/tsfd/options.ts";

const parse = (line) => parseArguments(line.split(" "));

test.each([
  ["-HItf x -d=2", { hidden: true, ignore: false, types: ["f"], maxDepth: 2, operands: ["x"] }],
  ["-uu --no-hidden", { hidden: false, ignore: false }],
  ["-S -1k --size=+2k", { sizes: ["-1k", "+2k"] }],
  ["-- -H -", { hidden: false, operands: ["-H", "-"] }],
  [
    "-x a -H ; b -x c -- d",
    {
      hidden: false,
      commands: [
        ["a", "-H"],
        ["c", "--", "d"],
      ],
      operands: ["b"],
    },
  ],
  ["--exec=a b", { commands: [["a"]], operands: ["b"] }],
  ["--hyperlink never", { hyperlink: "auto", operands: ["never"] }],
  ["--exact-depth 3", { minDepth: 3, maxDepth: 3 }],
  ["-g --regex -s -i", { syntax: "regex", letterCase: "ignored" }],
])("%s", (line, settings) => {
  expect(parse(line)).toMatchObject(settings);
});

test.each([
  ["-d", "-d needs a value"],
  ["-e -H", "-e needs a value"],
  ["-d x", "'x' is not a whole number"],
  ["-j0", "of 1 or more"],
  ["-t q", "'q' is not one of f (file)"],
  ["--hidden=yes", "takes no value"],
  ["-x ;", "needs a command"],
  ["-Z", "put '--' before a pattern"],
  ["-x a ; -X b", "cannot be used together"],
  ["-l -0", "cannot be used together"],
])("%s is refused", (line, message) => {
  expect(() => parse(line)).toThrow(message);
});

test("each option has one record, and is in the help and the manual", () => {
  const names = OPTION_GROUPS.flatMap(({ options }) => options.flatMap((option) => option.names));
  expect(new Set(names).size).toBe(names.length);
  for (const text of [tsfdHelp(), readFileSync("docs/tsfd.md", "utf8")]) {
    const words = text.match(/--?\w[\w-]*/g);
    expect(names.filter((name) => !words.includes(name))).toEqual([]);
  }
});
