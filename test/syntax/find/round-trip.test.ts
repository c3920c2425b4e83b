import fc from "fast-check";
import { expect, test } from "vitest";
import { optimize } from "../../../src/plan/optimize.ts";
import { type Expression, primariesIn } from "../../../src/query/expression.ts";
import { formatExpression } from "../../../src/query/format.ts";
import {
  CALL_TESTS,
  COMMANDS,
  expression,
  literally,
  NAME_TESTS,
  OPTIONS,
  PRINTS,
} from "../../peers/find/expressions.ts";
import { propertyOptions } from "../../support/property.ts";
import { parse } from "./parse.ts";

// Operands that look like operators, and primaries whose length depends on what follows.
const TRICKY = literally(
  ["-name", "("],
  ["-name", "-o"],
  ["-path", "!"],
  ["-exec", "echo", ")", ",", ";"],
  ["-depth"],
  ["-depth", "-2"],
  ["-exit"],
  ["-exit", "1"],
  ["!", "!", "-hidden"],
  ["-exclude", "!", "(", "-name", "a", "-o", "-empty", ")"],
  ["-mtime", "-1h30m"],
);

function withoutPositions(parsed: Expression): string {
  return JSON.stringify(parsed, (key, value) =>
    key === "position" ? undefined : typeof value === "bigint" ? String(value) : value,
  );
}

test("what is parsed, written out and parsed again is the same", () => {
  const leaves = fc.oneof(TRICKY, fc.oneof(...NAME_TESTS, ...CALL_TESTS, ...PRINTS, ...COMMANDS, ...OPTIONS));
  const property = fc.property(expression(leaves, 4), (words) => {
    const first = parse(words);
    const again = parse(formatExpression(first.expression));
    expect(withoutPositions(again.expression)).toBe(withoutPositions(first.expression));
    expect(again.settings).toEqual(first.settings);
  });
  fc.assert(property, propertyOptions(500));
});

test("50,000 terms, and the deepest nesting, survive the optimizer", () => {
  const terms = Array.from({ length: 50_000 }, (_, index) => [
    "-o",
    index % 2 ? "-size" : "-name",
    `${index}`,
  ]);
  const opening = Array.from({ length: 1000 }, () => ["-size", "1", "-o", "-name", "a", "!", "("]).flat();
  const { expression: parsed } = parse([...opening, "-false", ...terms.flat(), ...Array(1000).fill(")")]);
  expect(primariesIn(optimize(parsed, "searchable"))).toHaveLength(52_001);
});
