import { chmodSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { escapePath, globSync } from "../../src/glob.ts";
import { copy } from "../../src/index.ts";
import { cannotApply, link, makeTree, onWindows, propertyOptions } from "../support/index.ts";
import { Cases } from "./glob-cases.ts";

const PROJECT = {
  "a.json": "",
  src: { ".x.json": "", "b.json": "", "b.js": "", one: { "c.json": "" }, two: { "c.json": "", "d.js": "" } },
};

/** What is in "dist" after two runs. "ROOT" in a pattern is the tree's root. */
async function copied(patterns, glob = {}, options = {}, spec = PROJECT) {
  const tree = await makeTree(spec);
  const list = [patterns].flat().map((pattern) => pattern.replace("ROOT", tree.root));
  for (const force of [false, true]) {
    const all = { glob: { cwd: tree.root, ...glob }, force, rejectOnError: true, ...options };
    await copy(list, tree.path("dist"), all);
  }
  return (await tree.list()).flatMap((path) => (path.startsWith("dist/") ? path.slice(5) : []));
}

test.each([
  ["src/**/*.json", ["b.json", "one", "one/c.json", "two", "two/c.json"]],
  ["src/{one,two}/c.json", ["one", "one/c.json", "two", "two/c.json"]],
  ["src/b.{js,json}", ["b.js", "b.json"]],
  [
    ["**/*.json", "!**/one", "!src/two/**"],
    ["a.json", "src", "src/b.json"],
  ],
  [
    ["a.json", "src/two", "src/*.js", "!**/d.js"],
    ["a.json", "b.js", "two", "two/c.json"],
  ],
  ["src/*.none", []],
  [
    ["src/*.js", "./src/*.json"],
    ["b.js", "b.json"],
  ],
  [
    ["src/two/*.js", "ROOT/src/two/*.json"],
    ["c.json", "d.js"],
  ],
  [["a.json", "*.json"], ["a.json"]],
  [
    ["src/one", "src/o*/*"],
    ["one", "one/c.json"],
  ],
  ["{src/one,a.json}", ["a.json", "src", "src/one", "src/one/c.json"]],
  ["src/one/.", ["c.json"]],
  [[".", "!src"], ["a.json"]],
  [["src/one", "src/b.js", "!src/*/"], ["b.js"]],
])("%j keeps each file's path below its base", async (patterns, expected) => {
  expect(await copied(patterns)).toEqual(expected);
});

test("dot, ignore and the other options of copy hold", async () => {
  expect(await copied("src/*", { dot: true, ignore: "**/b.json" }, { exclude: "*.js" })).toEqual([".x.json"]);
});

test("two files for one place are an error", async () => {
  await expect(copied(["src/one/*", "src/two/*"])).rejects.toThrow(/c\.json/);
});

test("a missing base is an error, and so is an unknown option", async () => {
  await expect(copied("missing/*")).rejects.toThrow(/missing/);
  await expect(copied("*", { deep: 1 })).rejects.toThrow(/unknown option 'deep'/);
});

test.each(["src/two", "./src/two/", "ROOT/src/two", "src/one/../two/**", "**/two", "src/t*/"])(
  "!%s holds however the pattern is spelled",
  async (negation) => {
    for (const pattern of ["src/*/*", "./src/*/*", "ROOT/src/*/*", "src/one/../*/*"]) {
      expect(await copied([pattern, `!${negation}`])).toEqual(["one", "one/c.json"]);
    }
  },
);

test("a negation holds through a link, and outside cwd", async () => {
  const tree = await makeTree({ ...PROJECT, alias: link("src"), cwd: {} });
  const patterns = ["../alias/**", "!../src/one", "!**/two", "!../alias/*.json"];
  await copy(patterns, tree.path("dist"), { glob: { cwd: tree.path("cwd") }, rejectOnError: true });
  expect(globSync("**", { cwd: tree.path("dist") })).toEqual(["b.js"]);
});

test.each([
  [escapePath("[id]"), ["[id]", "[id]/a"]],
  ["(shop)/*", ["b"]],
  [
    ["**", "!**/(shop)/**"],
    ["[id]", "[id]/a"],
  ],
])("%j names a folder with special characters", async (patterns, expected) => {
  expect(await copied(patterns, {}, {}, { "[id]": { a: "" }, "(shop)": { b: "" } })).toEqual(expected);
});

test.each([
  ["src/*/", /only folders/],
  ["src/*/../b.js", /cannot follow a wildcard/],
  ["src\\one\\*", /backslash/],
  [["src/*", "!src\\b.js"], /backslash/],
  [["src/*", "!!src/b.js"], /twice/],
  ["dist", /into itself/],
  ["\\[missing\\]", /missing/],
])("%j is an error, and not an empty or wrong copy", async (patterns, message) => {
  await expect(copied(patterns)).rejects.toThrow(message);
});

test("a link that braces name as a folder needs the option follow", async () => {
  if (onWindows) cannotApply("links");
  const spec = { ...PROJECT, alias: link("src/one") };
  await expect(copied("{alias,src}/c*", {}, {}, spec)).rejects.toThrow(/through the link/);
  expect(await copied("{alias,src}/c*", {}, { follow: true }, spec)).toEqual(["alias", "alias/c.json"]);
});

test("a destination in the base is left out when it is named through a link", async () => {
  const tree = await makeTree({ a: "", dist: { old: "" }, alias: link("dist") });
  await copy("**", tree.path("alias"), { glob: { cwd: tree.root }, rejectOnError: true });
  expect(await tree.list()).toEqual(["a", "alias", "dist", "dist/a", "dist/old"]);
});

test("the destination keeps its own mode", async () => {
  const tree = await makeTree({ src: { a: "" }, dist: {} });
  chmodSync(tree.path("src"), 0o700);
  chmodSync(tree.path("dist"), 0o777);
  const { mode } = statSync(tree.path("dist"));
  const { files } = await copy("src/*", tree.path("dist"), { glob: { cwd: tree.root } });
  expect([files, statSync(tree.path("dist")).mode]).toEqual([1, mode]);
});

test("random patterns copy the files that glob() finds, and none that is negated", async () => {
  const { seed, numRuns } = propertyOptions(3);
  const cases = new Cases(seed);
  let copies = 0;
  for (let round = 0; round < numRuns; round++) {
    const { root } = await makeTree(cases.tree());
    const cwd = `${root}/top/cwd`;
    const filesFor = (pattern: string, dot = false) =>
      globSync(pattern, { cwd, dot, absolute: true, followSymbolicLinks: false, suppressErrors: true });
    for (let index = 0; index < 100; index++) {
      const [pattern, ...others] = cases.call(root).patterns;
      if (/^!(?!\()|\/$/.test(pattern)) continue;
      // As in fast-glob, glob() lets an extglob or a lookahead match an empty name.
      if (/\*\*\/(?:\*\(|!\(|\(\?!)|\*\([^/]*\//.test(pattern)) continue;
      const negations = others.filter((each) => /^!(?!\()/.test(each));
      const sources = new Set<string>();
      const onEntry = ({ source }) => sources.add(resolve(source));
      const options = { glob: { cwd }, dryRun: true, onEntry };
      const report = await copy([pattern, ...negations], `${root}/dist`, options).catch((error) => {
        expect(error.message).toMatch(/through the link/);
      });
      if (report === undefined) continue;
      const negated = negations.flatMap((each) => filesFor(each.slice(1), true));
      const lost = negations.length > 0 ? [] : filesFor(pattern).filter((path) => !sources.has(path));
      const wrong = negated.filter((path) => sources.has(path));
      expect({ lost, wrong }, JSON.stringify([pattern, ...negations])).toEqual({ lost: [], wrong: [] });
      if (sources.size > 0) copies++;
    }
  }
  expect(copies).toBeGreaterThan(numRuns * 20);
});
