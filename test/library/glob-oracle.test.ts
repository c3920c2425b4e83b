import fastGlob from "fast-glob";
import { expect, test } from "vitest";
import glob from "../../src/glob.ts";
import { makeTree, propertyOptions } from "../support/index.ts";
import { Cases } from "./glob-cases.ts";

const CALLS_PER_TREE = 150;

function describe(result) {
  if (typeof result === "string") return result;
  const { name, path, dirent, stats } = result;
  const types = [dirent.isFile(), dirent.isDirectory(), dirent.isSymbolicLink()];
  return JSON.stringify([
    Object.keys(result).sort(),
    name,
    path,
    dirent.name,
    types,
    stats?.ino,
    stats?.mode,
  ]);
}

function outcome(call) {
  try {
    return call().map(describe).sort();
  } catch (error) {
    return [`throws ${error.code ?? error}`];
  }
}

test("random patterns and options give what fast-glob gives", async () => {
  const { seed, numRuns } = propertyOptions(10);
  const cases = new Cases(seed);
  const differences = [];
  let withResults = 0;
  for (let round = 0; round < numRuns; round++) {
    const { root } = await makeTree(cases.tree());
    for (let index = 0; index < CALLS_PER_TREE; index++) {
      const { patterns, options } = cases.call(root);
      const [theirs, ours] = [fastGlob, glob].map((each) => [
        ...outcome(() => each.sync(patterns, options)),
        JSON.stringify(each.generateTasks(patterns, options)),
      ]);
      if (theirs.length > 1 && !theirs[0].startsWith("throws")) withResults++;
      if (String(theirs) === String(ours)) continue;
      const lacking = theirs.filter((each) => !ours.includes(each)).slice(0, 2);
      const extra = ours.filter((each) => !theirs.includes(each)).slice(0, 2);
      differences.push(JSON.stringify({ patterns, options, lacking, extra }).replaceAll(root, ""));
    }
  }
  expect(differences.slice(0, 10)).toEqual([]);
  expect(withResults).toBeGreaterThan((numRuns * CALLS_PER_TREE) / 3);
});
