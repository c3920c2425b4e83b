import fc from "fast-check";
import { expect } from "vitest";
import { compileFnmatch, compilePathFnmatch } from "../../src/match/fnmatch.ts";
import { toBytes } from "../../src/system/bytes.ts";
import { matchName, matchPath } from "../match/samples.ts";
import { fuzz, soup } from "./fuzz.ts";

const LETTERS = [...[..."abBk/.", "é", "😀", "\u212a"].map(toBytes), "\x80"];
const patterns = soup([
  ...LETTERS,
  ..."***??[]!^-\\",
  "[:",
  ":]",
  "[.",
  ".]",
  "[=",
  "=]",
  "[:alpha:]",
  "[a-b]",
  ...["[.é.]", "[=é=]"].map(toBytes),
]);
const options = fc.record({ ignoreCase: fc.boolean(), unicode: fc.boolean() });

// Names and paths are matched by different engines, so each checks the other.
fuzz(
  "any fnmatch pattern gives one answer",
  fc.tuple(fc.oneof(patterns, soup([...LETTERS, ..."*****?"], 3)), options, fc.array(soup(LETTERS))),
  ([pattern, how, names]) => {
    const [asName, asPath] = [compileFnmatch(pattern, how), compilePathFnmatch(pattern, how)];
    for (const name of names) expect(matchName(asName, name)).toBe(matchPath(asPath, name));
    return names.some((name) => matchName(asName, name));
  },
);
