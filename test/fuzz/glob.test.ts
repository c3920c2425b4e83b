import fc from "fast-check";
import { expect } from "vitest";
import { compileGlob } from "../../src/match/glob.ts";
import { sliceBytes, toBytes } from "../../src/system/bytes.ts";
import { matchPath } from "../match/samples.ts";
import { fuzz, nearly, soup } from "./fuzz.ts";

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
const joined = (...names) =>
  fc.array(fc.constantFrom(...names), { minLength: 2, maxLength: 3 }).map((all) => all.join("/"));
const LIKELY = joined("a", "*", "**", "{a,b}", "!(b)");
const PATHS = joined("a", "b", "B");

fuzz(
  "globs give a message, or never rule out a folder that holds a match",
  fc.tuple(
    fc.array(fc.oneof(soup(WORDS, 8), nearly(LIKELY, WORDS)), { minLength: 1, maxLength: 2 }),
    fc.boolean(),
    fc.array(fc.oneof(soup(LETTERS, 6), PATHS), { minLength: 2, maxLength: 4 }),
  ),
  ([patterns, ignoreCase, paths]) => {
    const glob = compileGlob(patterns, { ignoreCase });
    const nested = paths.filter((path) => /\/[^/]+$/.test(path) && matchPath(glob.matches, path));
    for (const path of nested)
      expect(glob.mayMatchBelow(sliceBytes(path, 0, path.lastIndexOf("/") + 1))).toBe(true);
    return nested.length > 0;
  },
);
