import fc from "fast-check";
import { planQuery } from "../../src/plan/plan.ts";
import { allPrimaries } from "../../src/primaries/registry.ts";
import { FLAGS } from "../../src/syntax/find/flags.ts";
import { parseAndCompile } from "../syntax/find/parse.ts";
import { fuzz, soup } from "./fuzz.ts";

const NAMES = [...allPrimaries(), ...FLAGS].flatMap(({ names }) => names.slice(0, 5));
const OPERATORS = ["(", ")", "!", "-not", "-a", "-o", ",", ";", "{}", "+"];
const PIECES = [
  "+",
  "-",
  "/",
  ".",
  ",",
  "1",
  "0",
  "f",
  "k",
  "h",
  "u+x",
  "*",
  "[",
  "\\(",
  "%",
  "p",
  "now",
  "-O",
  "-j",
  "=",
  "__proto__",
];

const name = fc.constantFrom(...NAMES);
// The kernel cannot pass a NUL in an argument.
const operand = soup(PIECES, 3).map((word) => word.replaceAll("\0", ""));
const phrase = fc.oneof(
  { weight: 6, arbitrary: fc.tuple(name, operand) },
  { weight: 4, arbitrary: fc.tuple(name) },
  { weight: 3, arbitrary: fc.tuple(fc.constantFrom(...OPERATORS)) },
  { weight: 1, arbitrary: fc.tuple(operand) },
);

// Nothing is run: these lines may hold -delete.
fuzz(
  "any command line is parsed, compiled and optimized, or refused",
  fc.array(phrase, { maxLength: 5 }),
  (phrases) => {
    const query = parseAndCompile(phrases.flat());
    if (!query) return false;
    planQuery(query);
  },
);
