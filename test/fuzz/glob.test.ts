import fc from "fast-check";
import { expect } from "vitest";
import { compileGlob } from "../../src/match/glob.ts";
import { sliceBytes, toBytes } from "../../src/system/bytes.ts";
import { matchPath } from "../match/samples.ts";
import { fuzz, soup } from "./fuzz.ts";

const LETTERS = [..."abB//.", "é"].map(toBytes);
const WORDS = [
  ...LETTERS,
  ..."**?[]{},|()!\\-",
  "**/",
  "..",
  "{a,b}",
  "@(",
  "!(",
  "+(",
  "*(",
  "[:alpha:]",
  "[z-a]",
];

fuzz(
  "globs give a message, or never rule out a folder that holds a match",
  fc.tuple(
    fc.array(soup(WORDS, 8), { maxLength: 2 }),
    fc.boolean(),
    fc.array(soup(LETTERS, 6), { maxLength: 4 }),
  ),
  ([patterns, ignoreCase, paths]) => {
    const glob = compileGlob(patterns, { ignoreCase });
    for (const path of paths) {
      const folder = sliceBytes(path, 0, path.lastIndexOf("/") + 1);
      if (matchPath(glob.matches, path) && folder !== path) expect(glob.mayMatchBelow(folder)).toBe(true);
    }
  },
);
