import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { splitShellWords } from "../../src/syntax/shell-words.ts";
import { propertyOptions } from "../support/index.ts";

test("nothing is expanded, and nothing is an operator", () => {
  const words = ["(", "*.c", "$HOME", "~", "`id`", "#", "a;b", "|", "{a,b}", ")"];
  expect(splitShellWords(words.join(" "))).toEqual(words);
});

test.each([
  ["a 'b", "the ' at column 3"],
  ['"a\\"', 'the " at column 1'],
  ["a\\", "a backslash ends"],
])("%s is refused", (text, message) => {
  expect(() => splitShellWords(text)).toThrow(message);
});

test("quoting is the shell's", () => {
  const run = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 4 });
  const piece = fc.oneof(
    run("a", " ", "\t", "\\ ", "\\\\", "\\'", '\\"', "\\a", "\\\n"),
    run("a", " ", "\\", '"', "\n", "$").map((text) => `'${text}'`),
    run("a", " ", "'", "\n", "\\a", "\\\\", '\\"', "\\$", "\\`", "\\\n").map((text) => `"${text}"`),
  );
  const lines = fc.sample(
    fc.array(piece, { maxLength: 5 }).map((pieces) => pieces.join("")),
    propertyOptions(500),
  );
  const input = lines.map((line) => `printf '%s\\0' start ${line} ; printf '\\1'\n`).join("");
  const answers = String(execFileSync("sh", { input })).split("\x01").slice(0, -1);
  expect(lines.map(splitShellWords)).toEqual(answers.map((answer) => answer.split("\0").slice(1, -1)));
});
