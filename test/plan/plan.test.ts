import { expect, test } from "vitest";
import { planQuery } from "../../src/plan/plan.ts";
import { asTyped } from "../../src/query/format.ts";
import { parse } from "../syntax/find/parse.ts";

const planOf = (line: string, extra = {}) => planQuery({ ...parse(line.split(" ")), ...extra });

/** The same data, with each expression as its words. */
function shown(part: unknown) {
  const isExpression = (value) => ["primary", "not", "and", "or", "list"].includes(value?.kind);
  return JSON.parse(JSON.stringify(part, (_, value) => (isExpression(value) ? asTyped(value) : value)));
}

test("a plan is plain data", () => {
  const plan = planOf("-L src -maxdepth 3 -name a -exclude -name b");
  expect(structuredClone(plan)).toEqual(plan);
  expect(shown(plan)).toEqual({
    walk: {
      follow: "always",
      order: "pre",
      minDepth: 0,
      maxDepth: 3,
      mountPoints: "enter",
      omitDotSlash: false,
      maxOpen: 64,
    },
    prune: { exclusions: ["-exclude -name b"] },
    filter: "-name a",
    residual: "-true",
    needs: { stats: "none", changesTree: false },
    sink: { kind: "print", action: "-print" },
  });
});

test.each([
  ["-name a -type f -count", "-type f -name a", "-true", "count"],
  ["-name a -empty -name b -print0", "-name a", "-empty -name b", "print"],
  ["-name a -prune -o -name b -print", "'!' '(' -name a -prune ')' -name b", "-true", "print"],
  ["-name a -o -delete", "'!' -name a", "-delete", "none"],
  ["-name a -print -o -name b -print0", "-true", "-name a -print -o -name b -print0", "none"],
  ["-name a -print -limit 2", "-name a", "-print -limit 2", "none"],
  ["-name a -sort size", "-name a", "-print", "none"],
  ["-O0 -name a", "-true", "-name a -print", "none"],
])("%s is split into filter, residual and sink", (line, ...expected) => {
  const { filter, residual, sink } = shown(planOf(line));
  expect([filter, residual, sink.kind]).toEqual(expected);
});

test("for a caller that takes the matches, the answer counts", () => {
  const { operands } = parse("( -name a -o -empty ) -print".split(" ")).expression;
  const plan = planOf("-true", { expression: operands[0], consumer: { kind: "yield", needsStat: true } });
  expect(shown(plan)).toMatchObject({
    filter: "-true",
    residual: "-name a -o -empty",
    needs: { stats: "all" },
    sink: { kind: "yield" },
  });
});

test.each([
  ["-name a -prune -o -print", { ahead: "-name a -prune" }],
  ["-name a -prune -o -exec true ;", {}],
  ["-glob a/* -o -glob b/*", { globs: ["-glob 'a/*'", "-glob 'b/*'"] }],
  ["-glob a/* -o -name b", {}],
  ["! -glob a/*", {}],
  ["-glob a/* , -print", {}],
  ["-glob a/* -unique", { repeats: true }],
  ["-gitignore -nohidden", { exclusions: ["-nohidden"], skip: { git: "exact" } }],
])("what %s prunes", (line, expected) => {
  expect(shown(planOf(line).prune)).toEqual({ exclusions: [], ...expected });
});

test("for a caller that takes the matches, a glob prunes only if nothing else can match", () => {
  const globsOf = (tests: string) => {
    const [expression] = parse(`( ${tests} ) -print`.split(" ")).expression.operands;
    return shown(planOf("-true", { expression, consumer: { kind: "yield" } }).prune).globs;
  };
  expect(globsOf("-glob a/* -o -glob b/*")).toEqual(["-glob 'a/*'", "-glob 'b/*'"]);
  expect(globsOf("-glob a/* -o -name b")).toBeUndefined();
});

test.each([
  ["-depth 2", 2, Infinity],
  ["-noerror -depth 2", 2, 2],
  ["-noerror -depth 2 -unique", 2, Infinity],
  ["-noerror ! -depth +2", 0, 2],
  ["-noerror -depth 2 -print , -depth 4 -print", 2, 4],
  ["-noerror -empty -depth 2", 0, Infinity],
  ["-noerror -depth 0", 0, 1],
])("%s walks from depth %d to %d", (line, minDepth, maxDepth) => {
  expect(planOf(line).walk).toMatchObject({ minDepth, maxDepth });
});

test.each([
  ["-size 1", "all", false],
  ["-name a -size 1", "directories", false],
  ["-exclude -size 1 -name a", "all", false],
  ["-sort mtime", "all", false],
  ["-name a -delete", "none", true],
])("what %s needs", (line, stats, changesTree) => {
  expect(planOf(line).needs).toEqual({ stats, changesTree });
});

test("tests of metadata go last only where stat is known to work", () => {
  expect(shown(planOf("-size 1 -name a"))).toMatchObject({
    filter: "-size 1 -name a",
    whereStatWorks: { filter: "-name a -size 1", residual: "-true" },
  });
  expect(planOf("-size 1 -name a -delete").whereStatWorks).toBeUndefined();
});
