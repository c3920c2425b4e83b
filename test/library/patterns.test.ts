import { expect, test } from "vitest";
import { walkSync } from "../../src/index.ts";
import { makeTree } from "../support/index.ts";

async function select(options) {
  const { root } = await makeTree({ "a.js": "", "c.js": "", src: { "b.js": "" } });
  const entries = Array.from(walkSync(root, { minDepth: 1, ...options }));
  return entries.map(({ path }) => path.slice(root.length + 1)).sort();
}

test.each([
  [{ exclude: ["!src/**"], glob: "a.js" }, /'exclude': '!src\/\*\*' makes an exception/],
  [{ exclude: "!" }, /makes an exception/],
  [{ glob: "" }, /can never match/],
  [{ glob: [".", "", "!a.js"] }, /'.' can never match/],
  [{ glob: "./" }, /can never match/],
  [{ glob: "src/." }, /can never match/],
  [{ glob: "src/.." }, /can never match/],
  [{ glob: "./../a.js" }, /relative to the root/],
  [{ glob: "**/../a.js" }, /relative to the root/],
  [{ exclude: "{src,/tmp}/*" }, /relative to the root/],
])("%j is refused, not answered with nothing", async (options, message) => {
  const error = await select(options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(TypeError);
  expect(error.message).toMatch(message);
});

test.each([
  [{ exclude: ["**/*.js", "!a.js"] }, ["a.js", "src"]],
  [{ exclude: ["**", "!src/**"] }, ["src", "src/b.js"]],
  [{ exclude: "!!src" }, ["a.js", "c.js"]],
  [{ glob: ["a.js", "", "."] }, ["a.js"]],
  [{ glob: "!!src/*" }, ["src/b.js"]],
  [{ glob: "!!(a.js)" }, ["a.js"]],
  [{ glob: "src/../{a,c}.js" }, ["a.js", "c.js"]],
  [{ glob: "{,src/}b.js" }, ["src/b.js"]],
])("%j gives %j", async (options, expected) => {
  expect(await select(options)).toEqual(expected);
});
