import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { toBytes } from "../../src/system/bytes.ts";
import { quote, shellQuote } from "../../src/system/quote.ts";
import { propertyOptions } from "../support/index.ts";

test.each([
  [toBytes("résumé 写真 😀"), "'résumé 写真 😀'"],
  ["a\nb\x07\x7f", "'a\\nb\\x07\\x7f'"],
  ["\xe9\xc0\x80", "'\\xe9\\xc0\\x80'"],
  [toBytes("\u202egpj"), "'\\xe2\\x80\\xaegpj'"],
])("quote(%j)", (name, shown) => {
  expect(quote(name)).toBe(shown);
});

test.each([
  ["./a-1.c", "./a-1.c"],
  ["--a=b", "--a=b"],
  ["", "''"],
  ["~", "'~'"],
  // zsh would replace it with the path of the program.
  ["=ls", "'=ls'"],
])("shellQuote(%j)", (word, quoted) => {
  expect(shellQuote(word)).toBe(quoted);
});

test("bash reads a quoted word back as the same bytes", () => {
  const byte = fc.oneof(fc.integer({ min: 1, max: 255 }), fc.constantFrom(...Buffer.from("'\\ a7$")));
  const word = fc.array(byte, { maxLength: 6 }).map((codes) => String.fromCharCode(...codes));
  const words = fc.sample(word, propertyOptions(1000));
  const input = Buffer.from(`printf '%s\\0' ${words.map(shellQuote).join(" ")}`, "latin1");
  expect(execFileSync("bash", { input, encoding: "latin1" }).split("\0").slice(0, -1)).toEqual(words);
});
