import { expect, test } from "vitest";
import { parseBsdColors, parseLsColors } from "../../../src/output/color/scheme.ts";
import { compileSuffixes } from "../../../src/output/color/suffixes.ts";
import { toBytes } from "../../../src/system/bytes.ts";
import { InputError } from "../../../src/system/errors.ts";

test("LS_COLORS changes the defaults, and its escapes are read", () => {
  const { codes, suffixes } = parseLsColors(toBytes("::lc=\\e^[\\033\\x1b\\_\\:=:di=:*\\=^?=1"));
  expect(codes).toMatchObject({ lc: "\x1b\x1b\x1b\x1b :=", di: "", ln: "01;36" });
  expect(suffixes).toEqual([["=\x7f", "1"]]);
});

test.each(["di", "d=1", "zz=1", "=1", "*.a", "di=\\", "di=^", "di=^1", "toString=1"])(
  "LS_COLORS=%s is refused",
  (text) => {
    expect(() => parseLsColors(toBytes(text))).toThrow(InputError);
  },
);

test.each([
  ["*.gz=1:*.tar.gz=2", "a.tar.gz", "2"],
  ["*.tar.gz=2:*.gz=1", "a.tar.gz", "1"],
  ["*.jpg=1", "a.JPG", "1"],
  ["*.jpg=1:*.JPG=1", "a.Jpg", "1"],
  ["*.c=1:*.C=2", "a.c", "1"],
  ["*.c=1:*.C=2", "a.C", "2"],
  ["*.cc=1:*.CC=2", "a.Cc", undefined],
  ["*.cc=1:*.CC=2:*.cc=2", "a.Cc", "2"],
  ["*é=1", "É", undefined],
  ["*README=1", "README", "1"],
])("under %s, %s gets %s", (text, name, code) => {
  expect(compileSuffixes(parseLsColors(toBytes(text)).suffixes)(toBytes(name))).toBe(code);
});

test("LSCOLORS gives pairs of letters, and keeps the defaults of those left out", () => {
  expect(parseBsdColors(toBytes("GxxxbC")).codes).toMatchObject({
    di: "01;36",
    ln: "0",
    so: "31;04;42",
    ex: "31",
    su: "30;41",
  });
  expect(() => parseBsdColors(toBytes("exz!"))).toThrow(/'z!' in LSCOLORS/);
});
