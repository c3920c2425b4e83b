import fc from "fast-check";
import { expect } from "vitest";
import { parseMode } from "../../src/primaries/mode-syntax.ts";
import { fuzz, nearly, soup } from "./fuzz.ts";

const WORDS = [..."ugoa+-=,rwxXst07", "u=", "+r", "644"];
const MODES = fc.stringMatching(/^[ugoa]{0,2}[-+=][rwxXst]{0,3}(,[ugoa][-+=][ugo])?$/);

fuzz("a mode gives permission bits or a message", fc.oneof(soup(WORDS, 6), nearly(MODES, WORDS)), (text) => {
  const { file, directory } = parseMode(text, 0o022);
  expect([file & 0o7777, directory & 0o7777]).toEqual([file, directory]);
});
