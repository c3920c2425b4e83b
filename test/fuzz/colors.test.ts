import { expect } from "vitest";
import { parseBsdColors, parseLsColors } from "../../src/output/color/scheme.ts";
import { compileSuffixes } from "../../src/output/color/suffixes.ts";
import { fuzz, soup } from "./fuzz.ts";

const WORDS = [..."::=*\\^?xe_7", "di=", ":ln=target", ":*.a=1", ":*.A=2", "01;34", "__proto__"];

fuzz("LS_COLORS gives codes made of bytes, or a message", soup(WORDS, 6), (text) => {
  const { codes, suffixes } = parseLsColors(text);
  expect([...Object.values(codes), ...suffixes.flat()].join("")).not.toMatch(/[\u0100-\uffff]/);
  const bySuffix = compileSuffixes(suffixes);
  for (const [suffix] of suffixes) expect(bySuffix(`name${suffix}`)).toBeDefined();
  return suffixes.length > 0;
});

fuzz("LSCOLORS gives numeric codes or a message", soup([..."abhxABHX07"], 24), (text) => {
  expect(parseBsdColors(text).codes.di).toMatch(/^\d+(;\d+)*$/);
});
