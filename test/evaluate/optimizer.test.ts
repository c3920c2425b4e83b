import fc from "fast-check";
import { expect, test } from "vitest";
import { expectAgreement } from "../peers/find/compare.ts";
import * as words from "../peers/find/expressions.ts";
import { awkwardTree } from "../peers/find/trees.ts";
import { folder, makeTree, needs, propertyOptions } from "../support/index.ts";

const { commandLine, expression, literally, primary, signed } = words;
const { seed, numRuns } = propertyOptions(500);
const timeout = 120_000 + 100 * numRuns;

const FOLDABLE = [primary("-true -false -hidden"), primary("-depth", signed(0, 1, 2, 3))];
const FLAGS = literally([], [], ["-L"], ["-H"], ["-S", "bfs"], ["-S", "ids"], ["-X"], ["-j1"]);
const OPTIONS = [
  ...words.OPTIONS,
  primary("-noerror -unique -nohidden"),
  literally(["-exclude", "-size", "1"]),
];

function linesOf(tests: words.Words[], actions: words.Words[], count: number) {
  const leaves = fc.oneof(
    fc.oneof(...FOLDABLE),
    fc.oneof(...words.NAME_TESTS),
    fc.oneof(...tests),
    fc.oneof(...actions),
  );
  return fc.sample(commandLine(FLAGS, OPTIONS, expression(leaves)), { seed, numRuns: count, unbiased: true });
}

test("it never changes output, messages or status", { timeout }, async () => {
  needs("find");
  const [spec] = fc.sample(awkwardTree({ locked: true, brokenLinks: ["self", "through"] }), {
    seed,
    numRuns: 1,
  });
  const rare = fc.oneof(primary("-quit"), primary("-exit", ["3"]), literally(["-print", "-limit", "5"]));
  const lines = linesOf(
    [...words.STAT_TESTS, ...words.CALL_TESTS],
    [...words.PRINTS, ...words.STAT_PRINTS, rare],
    numRuns,
  );
  const report = await expectAgreement(await makeTree(spec, { asUser: true }), {
    against: "-O0",
    onCopies: false,
    lines,
  });
  expect(Math.min(report.printed, report.failed, numRuns - report.failed)).toBeGreaterThan(numRuns / 10);
});

test("it never changes what is deleted or run", { timeout }, async () => {
  needs("find");
  const [spec] = fc.sample(awkwardTree({}), { seed, numRuns: 1 });
  const actions = [
    primary("-delete -print"),
    literally(["-name", "a*", "-type", "f", "-exec", "chmod", "640", "{}", ";"]),
  ];
  const lines = linesOf([primary("-empty"), primary("-perm", ["640", "644"])], actions, numRuns / 50);
  const report = await expectAgreement(await makeTree(spec), { against: "-O0", onCopies: true, lines });
  expect(report.changed).toBeGreaterThan(lines.length / 5);
});

test.each([
  ["-true ( -false -o -name a ) ! -false", ["-name a -print"]],
  ["-name a -false -print -o -print0", ["-print0"]],
  ["-name a , -type f", ["-type f -print"]],
  [
    "-size 1 -name a -type f",
    ["-type f -name a -size 1 -print", "where stat fails: -size 1 -type f -name a -print"],
  ],
  ["-size 1 -print -name a -print", ["-size 1 -print -name a -print"]],
  ["-empty -name a", ["-empty -name a -print"]],
  ["-name a -depth +1 -depth -4", ["-depth +1 -depth -4 -name a -print", "-mindepth 2"]],
  ["-O4 -depth 1 -o -depth 3", ["'(' -depth 1 -o -depth 3 ')' -print", "-mindepth 1", "-maxdepth 3"]],
  ["-O0 -true -name a -type f -print", ["-true -name a -type f -print"]],
])("-D opt %s", async (line, expected) => {
  const { stderr } = await (await makeTree()).tsfind("-D", "opt", ...line.split(" "));
  const shown = stderr.replaceAll("tsfind: -D opt: ", "").split("\n").slice(0, -2);
  expect(shown).toEqual(expected);
});

test("a name test that runs first does not hide a failed stat", async () => {
  const tree = await makeTree({ x: "1", listed: folder({ a: "" }, { mode: 0o400 }) }, { asUser: true });
  expect(await tree.tsfind("-size", "1", "-name", "x")).toFail("'./listed/a': Permission denied", {
    lines: ["./x"],
  });
  expect(await tree.tsfind("-name", "x", "-size", "1")).toPrint(["./x"]);
});

test("a primary that can never run is still checked, and its file is still made", async () => {
  const tree = await makeTree();
  expect(await tree.tsfind("-false", "-regex", "\\(")).toFail("-regex");
  expect(await tree.tsfind("-false", "-fprint", "out")).toPrint([]);
  expect(await tree.list()).toEqual(["out"]);
});

test("-D plan prints each part", async () => {
  const tree = await makeTree();
  const { stderr } = await tree.shell("tsfind -D plan -nohidden -name a -prune -o -type f -empty -print");
  expect(stderr.replaceAll("tsfind: -D plan: ", "").split("\n").slice(0, 7)).toEqual([
    "walk: follow=never order=pre minDepth=0 maxDepth=Infinity mountPoints=enter maxOpen=64",
    "prune: -nohidden",
    "prune: -name a -prune",
    "filter: '!' '(' -name a -prune ')' -type f",
    "residual: -empty",
    "needs: stats=all",
    "sink: print",
  ]);
});
