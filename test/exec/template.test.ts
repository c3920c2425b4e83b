import { expect, test } from "vitest";
import { compileTemplate, hasPlaceholder, isPlaceholder } from "../../src/exec/command.ts";

test("{} is replaced anywhere, <> only as a whole word", () => {
  const fill = compileTemplate(["{}", "a{}b{}", "<>", "x<>", "{ }", "{{}}", ""]);
  expect(fill("p")).toEqual(["p", "apbp", "p", "x<>", "{ }", "{p}", ""]);
});

test.each(["{}", "<>", "$&$1$$", "\xe9\n"])("the path %j goes in as it is", (path) => {
  expect(compileTemplate(["-{}-", "<>"])(path)).toEqual([`-${path}-`, path]);
});

test("a word is a placeholder, holds one, or neither", () => {
  const words = ["{}", "<>", "x{}", "x<>"];
  expect(words.map(isPlaceholder)).toEqual([true, true, false, false]);
  expect(words.map(hasPlaceholder)).toEqual([true, true, true, false]);
});
