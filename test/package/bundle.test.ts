// What dist/bundle.js runs, and when.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { runInThisContext } from "node:vm";
import { expect, test } from "vitest";
import { dist } from "../../scripts/package.mjs";

const source = readFileSync(join(dist, "bundle.js"), "latin1");
const builtin = createRequire(import.meta.url);

/** The ids of the modules that were loaded, and of Node's modules that were asked for. */
function loadedBy(entry: string, use: (exports) => void): string[] {
  const loaded: string[] = [];
  const spied = source.replace("function load(id) {", "$& builtin.loaded.push(id);");
  const bundle = runInThisContext(spied);
  const nodeModules = Object.assign((name: string) => builtin(name), { loaded });
  use(bundle(nodeModules, dist)(entry));
  return loaded;
}

test("a plain glob loads no primaries but its own, no ignore rules and none of Node's slow modules", () => {
  const loaded = loadedBy("glob", ({ globSync }) => {
    expect(globSync("**/bundle.js", { cwd: dist })).toEqual(["bundle.js"]);
  });
  expect(loaded).toContainEqual(expect.stringContaining("evaluate/search.ts"));
  const unwanted =
    /ignore\/|why|dry-run|print|syntax\/find|minimatch|handlebars|child_process|stream|worker|crypto/;
  expect(loaded.filter((id) => unwanted.test(id))).toEqual([]);
});

test("a primary loads its own family and no other", () => {
  const loaded = loadedBy("index", ({ parseExpression }) => parseExpression("-size +1k"));
  const families = loaded.filter((id) => /primaries\/(sizes|times|regex|print|exec)\.ts/.test(id));
  expect([...new Set(families)]).toEqual([expect.stringContaining("sizes.ts")]);
});
