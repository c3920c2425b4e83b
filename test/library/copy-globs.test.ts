import { expect, test } from "vitest";
import { copy } from "../../src/index.ts";
import { makeTree } from "../support/index.ts";

const PROJECT = {
  "a.json": "",
  src: { ".x.json": "", "b.json": "", "b.js": "", one: { "c.json": "" }, two: { "c.json": "", "d.js": "" } },
};

async function copied(patterns, glob = {}, options = {}) {
  const tree = await makeTree(PROJECT);
  for (const force of [false, true]) {
    const all = { glob: { cwd: tree.root, ...glob }, force, rejectOnError: true, ...options };
    await copy(patterns, tree.path("dist"), all);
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
