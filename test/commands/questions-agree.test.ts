// On random trees and options, each question's answer must be the plain search's.
import fc from "fast-check";
import { expect, test } from "vitest";
import { link, makeTree, propertyOptions, type TreeSpec } from "../support/index.ts";

const NAME = fc.constantFrom("a", "b", "c.x", ".h", "d e");
const LEAF = fc.constantFrom("", "some text", link(".."), link("a"));

function folders(depth: number): fc.Arbitrary<TreeSpec> {
  const child = depth === 0 ? LEAF : fc.oneof(LEAF, folders(depth - 1), folders(depth - 1));
  return fc.dictionary(NAME, child, { minKeys: depth, maxKeys: 5, noNullPrototype: true });
}

const RULES = fc.subarray(["b", "*.x", "/a/a/", "!.h", "!a/b"]).map((rules) => rules.join("\n"));
/** Something for every test and rule to match. */
const BASE = { a: { a: { "c.x": "some text" }, b: { a: "" }, "c.x": "" }, ".h": { b: "some text" } };
const TREE = fc.tuple(folders(3), RULES).map(([spec, rules]) => ({ ...spec, ...BASE, ".ignore": rules }));

function some(lines: string, maxLength: number): fc.Arbitrary<string[]> {
  return fc
    .shuffledSubarray(lines.split("; "), { maxLength })
    .map((chosen) => chosen.flatMap((line) => line.split(" ")));
}

const TESTS =
  "-name a; -type d; -size +0; -empty; -glob a/**; -glob */b/*; -glob {a,b}/*.x; -has b; -depth 2; -prune";
const TERM = fc
  .tuple(fc.constantFrom([], [], ["!"]), fc.constantFrom(...TESTS.split("; ")))
  .map(([not, words]) => [...not, ...words.split(" ")]);
const EXPRESSION = fc
  .tuple(TERM, fc.array(fc.tuple(fc.constantFrom("-a", "-o", ","), TERM), { maxLength: 3 }))
  .map((parts) => ["(", ...parts.flat(3), ")"]);
const FIND_OPTIONS = some(
  "-L; -depth; -mindepth 2; -maxdepth 3; -nohidden; -exclude -name b; -skip ignore-files; -X",
  2,
);
const TSFD_OPTIONS = some(
  "a; -H; -I; -L; -a; -d 2; --min-depth 2; -t d; -e x; -E b; --prune; --has a; --path-glob a/**; --ignore-contain c.x",
  3,
);
const WALK_OPTIONS = some("-d; -f; -x; -n 2; -n 2,3", 2);

const FIND = fc.tuple(FIND_OPTIONS, EXPRESSION).map((parts) => ["tsfind", ...parts.flat()]);
const TSFD = TSFD_OPTIONS.map((options) => ["tsfd", ...options]);

/** `compare` says whether its answers held anything. Empty answers agree too easily, so many must. */
async function expectAgreement(inputs, rounds: number, compare: (input) => Promise<boolean>) {
  const options = { ...propertyOptions(rounds), unbiased: true };
  let withResults = 0;
  const property = fc.asyncProperty(inputs, async (input) => {
    if (await compare(input)) withResults++;
  });
  await fc.assert(property, options);
  expect(withResults, "cases with results").toBeGreaterThan(options.numRuns / 3);
}

const bare = (path: string, root: string) => path.replace(`${root}/`, "").replace(/^\.\/|\/$/g, "");

test("-why agrees with the search", async () => {
  await expectAgreement(fc.tuple(TREE, fc.oneof(FIND, TSFD)), 20, async ([spec, [command, ...words]]) => {
    const tree = await makeTree(spec);
    const found = (await tree.run(command, words)).lines.map((path) => bare(path, tree.root));
    const real = await tree.list();
    const paths = [...new Set([".", ...found, ...real, ...real.map((path) => `${path}/a`)])];
    const spelled = paths.map((path, index) => [path, `./${path}`, `${tree.root}/${path}`][index % 3]);
    const asked = spelled.flatMap((path) => [command === "tsfd" ? "--why" : "-why", path]);
    const { lines } = await tree.run(command, [...asked, ...words]);
    expect(lines.filter((line) => line.startsWith("'"))).toEqual(
      paths.map(
        (path, index) => `'${spelled[index]}' ${found.includes(path) ? "is" : "is not"} in the results`,
      ),
    );
    return found.length > 0;
  });
});

test("the command that --explain prints selects the same entries", async () => {
  const walk = WALK_OPTIONS.map((options) => ["walk", ...options]);
  await expectAgreement(fc.tuple(TREE, fc.oneof(walk, TSFD)), 10, async ([spec, [command, ...words]]) => {
    const tree = await makeTree(spec);
    const explained = await tree.shell((await tree.run(command, ["--explain", ...words])).stdout);
    const { lines } = await tree.run(command, words);
    expect(explained.stderr).toBe("");
    expect(explained.lines.map((path) => path.replace(/^\.\//, ""))).toEqual(lines);
    return lines.length > 0;
  });
});

test("--explain quotes odd roots, and changes folder first", async () => {
  const tree = await makeTree({ "in/-x/it's": "", "in/!/b": "" });
  expect(await tree.shell(`eval "$(tsfd --explain -C in -- . -x '!')"`)).toPrint(["./-x/it's", "!/b"]);
  expect(await tree.tsfd("--explain", ".", "gone")).toFail("cannot search 'gone'", { lines: [] });
});

test("-sort with -limit gives the first of what the search gives, in order", async () => {
  const limits = fc.integer({ min: 1, max: 5 });
  await expectAgreement(fc.tuple(TREE, EXPRESSION, limits), 10, async ([spec, words, limit]) => {
    const tree = await makeTree(spec);
    const print = ["-printf", "%s %p\\n"];
    const byPath = (line: string) => line.replace(/^\d+ /, "").replaceAll("/", "\0");
    const all = (await tree.tsfind(...words, ...print)).lines.sort(
      (a, b) => Number.parseInt(b, 10) - Number.parseInt(a, 10) || (byPath(a) < byPath(b) ? -1 : 1),
    );
    expect(await tree.tsfind("-sort", "-size", ...words, ...print, "-limit", `${limit}`)).toPrintInOrder(
      all.slice(0, limit),
    );
    return all.length > limit;
  });
});
