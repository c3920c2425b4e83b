import fastGlob from "fast-glob";
import { expect, test } from "vitest";
import { glob } from "../../src/glob.ts";
import { makeTree } from "../support/index.ts";
import { backslashed, TREE } from "./trees.ts";

test.each([
  ["**/*.ts", {}],
  ["./src/**", { onlyFiles: false, markDirectories: true }],
  ["src/*/c.ts", { absolute: true }],
  ["src/b.ts", { absolute: true }],
  ["../tree/src/*", {}],
  ["ROOT/src/**", {}],
  ["ROOT/a.ts", {}],
  ["**/*.ts", { ignore: ["src/sub"], deep: 3 }],
  ["app/\\(x\\)/*", {}],
  ["SRC/B.TS", { caseSensitiveMatch: false }],
])("tsfind/glob gives what fast-glob gives for %j %j", async (written, options) => {
  const tree = await makeTree({ ...TREE, "app/(x)/é": "" });
  const pattern = written.replace("ROOT", glob.convertPathToPattern(backslashed(tree.root)));
  const settings = { cwd: backslashed(tree.root), ...options };
  const expected = fastGlob.sync(pattern, settings).sort();
  expect(expected).not.toEqual([]);
  expect(glob.sync(pattern, settings).sort()).toEqual(expected);
  expect((await glob(pattern, settings)).sort()).toEqual(expected);
});
