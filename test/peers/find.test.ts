// Random expressions on awkward trees, beside GNU find: the same bytes in the same order, the same status.
// A long run: TSFIND_ROUNDS=4000 TSFIND_SEED=1 npx vitest run test/peers/find.test.ts
import fc from "fast-check";
import { beforeEach, expect, test } from "vitest";
import { makeTree, needs, propertyOptions, type RunOptions } from "../support/index.ts";
import { expectAgreement } from "./find/compare.ts";
import * as words from "./find/expressions.ts";
import { awkwardTree, type TreeKind } from "./find/trees.ts";

const { CALL_TESTS, COMMANDS, NAME_TESTS, OPTIONS, PRINTS, STAT_PRINTS, STAT_TESTS } = words;
const { commandLine, expression, literally, primary } = words;

const LINES_PER_TREE = 500;
const { seed, numRuns } = propertyOptions(100);
const timeout = 120_000 + 200 * numRuns;

const ANY_FLAG = literally([], ["-P"], ["-H"], ["-L"], ["-L"], ["-L", "-P", "--"]);
const NO_FOLLOWING = literally([], ["-P"], ["-H"]);

function bodyOf(tests: words.Words[], actions: words.Words[]): words.Words {
  const leaves = fc.oneof(
    { weight: 40, arbitrary: fc.oneof(...tests) },
    { weight: 10, arbitrary: fc.oneof(...actions) },
    { weight: 1, arbitrary: fc.oneof(...COMMANDS, primary("-quit")) },
  );
  return fc
    .tuple(expression(leaves), literally([], ["-print"], ["-o", "-print"]))
    .map((parts) => parts.flat());
}

async function compare(
  kind: TreeKind,
  line: words.Words,
  count: number,
  options: RunOptions = {},
  onCopies = false,
) {
  let printed = 0;
  for (let done = 0; done < count; done += LINES_PER_TREE) {
    const sampling = { seed: seed * 100_003 + done, unbiased: true };
    // Under UTF-8, a find that is built with gnulib's fnmatch matches no pattern to a name that is not UTF-8.
    const textOnly = options.env?.LC_ALL !== "C";
    const [spec] = fc.sample(awkwardTree({ ...kind, textOnly }), { ...sampling, numRuns: 1 });
    const lines = fc.sample(line, { ...sampling, numRuns: Math.min(LINES_PER_TREE, count - done) });
    const tree = await makeTree(spec, { asUser: options.asUser });
    const report = await expectAgreement(tree, { against: "find", onCopies, lines }, options);
    printed += report.printed;
  }
  expect(printed).toBeGreaterThan(count / 4);
}

const EVERY_TEST = [...NAME_TESTS, ...STAT_TESTS, ...CALL_TESTS];
const EVERY_PRINT = [...PRINTS, ...STAT_PRINTS];

beforeEach(() => needs("find"));

test("every primary, under -P, -H and -L", { timeout }, () =>
  compare(
    {},
    commandLine(ANY_FLAG, [...OPTIONS, primary("-follow")], bodyOf(EVERY_TEST, EVERY_PRINT)),
    2 * numRuns,
  ),
);

test("names that are not UTF-8, in the locale C", { timeout }, () =>
  compare({}, commandLine(ANY_FLAG, OPTIONS, bodyOf(EVERY_TEST, EVERY_PRINT)), numRuns, {
    env: { LC_ALL: "C" },
  }),
);

test("links that lead to themselves, or through a file", { timeout }, async () => {
  const body = bodyOf(EVERY_TEST, EVERY_PRINT);
  await compare({ brokenLinks: ["self", "through"] }, commandLine(NO_FOLLOWING, OPTIONS, body), numRuns / 2);
  await compare({ brokenLinks: ["self"] }, commandLine(literally(["-L"]), OPTIONS, body), numRuns / 2);
});

test("folders that an ordinary user cannot read or search", { timeout }, () => {
  // Where stat fails these are listed departures, so others stand in for them.
  const prune = ["(", "-name", "d", "-prune", ")"];
  const standIns = {
    "-inum": "-links",
    "-xtype": "-type",
    "-lname": "-name",
    "-ilname": "-iname",
    "-prune": prune,
  };
  const body = bodyOf(EVERY_TEST, EVERY_PRINT).map((line) => line.flatMap((word) => standIns[word] ?? word));
  return compare({ locked: true }, commandLine(ANY_FLAG, OPTIONS, body), numRuns, { asUser: true });
});

test("mount points", { timeout }, () => {
  needs("mounts");
  const mounts =
    "mount -t tmpfs none t/m; mkdir t/m/a; touch t/m/a/b t/m/a.c; mount --bind t/m/a.c t/d/sticky/a";
  const line = commandLine(ANY_FLAG, [...OPTIONS, primary("-xdev")], bodyOf(EVERY_TEST, EVERY_PRINT));
  return compare({}, line, numRuns, { mounts });
});

test("-delete leaves the same files", { timeout }, () => {
  // A copy has its own inodes and times of change, and deleting alters more of them.
  const tests = [...NAME_TESTS, ...CALL_TESTS, primary("-size", words.signed(0, 1, "1k"))];
  const body = expression(fc.oneof(...tests), 2).map((line) => ["(", ...line, ")", "-delete", "-print"]);
  return compare({}, commandLine(NO_FOLLOWING, OPTIONS, body), numRuns / 10, {}, true);
});
