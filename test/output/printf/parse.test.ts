import { expect, test } from "vitest";
import { MAX_WIDTH, parseFormat } from "../../../src/output/printf/parse.ts";
import { toBytes } from "../../../src/system/bytes.ts";
import { InputError } from "../../../src/system/errors.ts";

const parse = (format: string) => parseFormat(toBytes(format));

test("text, escapes and %% become one piece", () => {
  expect(parse("a\\t\\1011\\0\\777%%\\\\")).toEqual({
    pieces: [{ kind: "text", text: "a\tA1\0\xff%\\" }],
    flushes: false,
    warnings: [],
  });
});

test("a directive keeps its flags, width and precision", () => {
  expect(parse("%-010.p%.3WY").pieces).toEqual([
    { kind: "field", letter: "p", padding: { flags: "-0", width: 10, precision: 0 } },
    { kind: "time", time: "birth", layout: "%Y", padding: { flags: "", width: 0, precision: 3 } },
  ]);
});

test("\\c ends the format", () => {
  expect(parse("a\\c%")).toMatchObject({ pieces: [{ text: "a" }], flushes: true });
});

test.each(["\\q", "\\", "\\8", "%q", "%5-", "%T", "%*"])("%s is kept, with one warning", (format) => {
  expect(parse(format)).toMatchObject({
    pieces: [{ kind: "text", text: format }],
    warnings: [expect.stringContaining(format)],
  });
});

test.each(["%", "a%-5.", "%{", "%[", "%(", `%${MAX_WIDTH + 1}p`, `%.${"9".repeat(30)}p`])(
  "%s is refused",
  (format) => {
    expect(() => parse(format)).toThrow(InputError);
  },
);
