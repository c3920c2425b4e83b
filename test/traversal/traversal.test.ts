import { lstatSync, opendirSync, readdirSync, utimesSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { lowerFnmatch } from "../../src/match/fnmatch.ts";
import { defaultSettings } from "../../src/query/settings.ts";
import { openSystem } from "../../src/system/backend.ts";
import { byName } from "../../src/traversal/sort.ts";
import { PAUSE, Traversal } from "../../src/traversal/traversal.ts";
import { file, link, makeTree, nested, propertyOptions } from "../support/index.ts";
import { unrulySystem } from "./unruly-system.ts";

function seeded(seed: number) {
  let state = seed >>> 0;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

function randomTree(random: () => number, size: number) {
  const top = {};
  const folders = [top];
  for (let made = 0; made < size; made++) {
    const parent = random() < 0.4 ? folders.at(-1) : folders[Math.floor(random() * folders.length)];
    const name = "abcdefghij"[Math.floor(random() * 10)] + made;
    const kind = random();
    parent[name] = kind < 0.5 ? {} : kind < 0.9 ? file({ size: made }) : link("..");
    if (kind < 0.5) folders.push(parent[name]);
  }
  return top;
}

const choices = fc.record({
  order: fc.constantFrom("pre", "post", "both", "breadth"),
  minDepth: fc.constantFrom(0, 0, 1, 3),
  maxDepth: fc.constantFrom(Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY, 0, 2, 5),
  maxOpen: fc.constantFrom(2, 8, 20, 64),
  threads: fc.constantFrom(undefined, 1, 4),
  stats: fc.constantFrom("none", "directories", "all"),
  changesTree: fc.constantFrom(false, false, false, true),
  sorted: fc.boolean(),
  predicts: fc.boolean(),
  // Whether the exclusion has a form that threads can run.
  lowers: fc.boolean(),
  suspendsEvery: fc.constantFrom(0, 0, 7, 50),
  // Each is the first letter of the names that it applies to.
  pruned: fc.constantFrom("a", "z"),
  excluded: fc.constantFrom("b", "z"),
  lastSibling: fc.constantFrom("c", "z", "z"),
});

const EVERYTHING = { order: "pre", minDepth: 0, maxDepth: Number.POSITIVE_INFINITY };

/** The plainest walk there could be. */
function expectedWalk(root: string, chosen) {
  const seen = [];
  const entered = new Set<string>();
  const later = [];
  const enter = (path: string, depth: number) => {
    entered.add(path);
    const folder = opendirSync(path);
    const names = [];
    for (let entry = folder.readSync(); entry; entry = folder.readSync()) names.push(entry.name);
    folder.closeSync();
    if (chosen.sorted) names.sort();
    for (const name of names)
      if (name[0] !== chosen.excluded && visit(`${path}/${name}`, name, depth + 1)) break;
  };
  const visit = (path: string, name: string, depth: number) => {
    const stat = lstatSync(path);
    const shown = depth >= chosen.minDepth;
    const givenFirst = shown && chosen.order !== "post";
    const line = `${path} ${stat.size}`;
    if (givenFirst) seen.push(line);
    const stopped = givenFirst && (name[0] === chosen.pruned || name[0] === chosen.lastSibling);
    if (stat.isDirectory() && depth < chosen.maxDepth && !stopped) {
      if (chosen.order === "breadth") later.push([path, depth]);
      else enter(path, depth);
    }
    if (shown && (chosen.order === "post" || (chosen.order === "both" && stat.isDirectory())))
      seen.push(line);
    return shown && name[0] === chosen.lastSibling;
  };
  visit(root, "root", 0);
  for (const [path, depth] of later) enter(path, depth);
  return { seen, entered };
}

function actualWalk(system, root: string, chosen) {
  const startsWith = (letter: string) => (entry) => entry.name[0] === letter;
  const lower = () => ({
    excludes: lowerFnmatch("name", `${chosen.excluded}*`, { ignoreCase: false, unicode: false }),
    prunes: false,
  });
  const exclusion = {
    excludes: startsWith(chosen.excluded),
    within: () => exclusion,
    ...(chosen.lowers && { lower }),
  };
  const traversal = new Traversal(system, [root], {
    ...defaultSettings(),
    ...chosen,
    exclusion,
    sort: chosen.sorted ? byName : undefined,
    mightPrune: chosen.predicts ? startsWith(chosen.pruned) : undefined,
    onError: (error) => expect.unreachable(error.message),
  });
  const seen = [];
  for (let entry = traversal.next(); entry !== undefined; entry = traversal.next()) {
    if (entry === PAUSE) continue;
    seen.push(`${entry.path} ${entry.stat().size}`);
    entry.pruned = entry.name[0] === chosen.pruned;
    if (entry.name[0] === chosen.lastSibling) traversal.skipSiblings();
    if (seen.length % chosen.suspendsEvery === 0) traversal.suspend();
  }
  traversal.close();
  return seen;
}

async function someRoots() {
  const specs = [1, 2, 3].map((seed) => [`r${seed}`, randomTree(seeded(seed), 130 * seed)]);
  const tree = await makeTree(Object.fromEntries(specs));
  return fc.constantFrom(...specs.map(([name]) => tree.path(name)));
}

test("every order, limit and way of skipping gives what a plain recursive walk gives", async () => {
  const system = openSystem();
  const property = fc.property(await someRoots(), choices, (root, chosen) => {
    expect(actualWalk(system, root, chosen)).toEqual(expectedWalk(root, chosen).seen);
  });
  const before = readdirSync("/dev/fd").length;
  fc.assert(property, propertyOptions(200));
  expect(readdirSync("/dev/fd").length).toBe(before);
});

test("whatever the scanner leaves undone, the walk is the same and reads nothing that it leaves out", async () => {
  let [scanners, directoriesRead] = [0, 0];
  const property = fc.property(await someRoots(), choices, fc.nat(), (root, chosen, seed) => {
    const { system, account } = unrulySystem(seeded(seed));
    const { seen, entered } = expectedWalk(root, chosen);
    // A directory that is read gets a new access time, whichever thread reads it.
    const directories = [...expectedWalk(root, EVERYTHING).entered];
    for (const path of directories) utimesSync(path, 1000, 2000);
    expect(actualWalk(system, root, chosen)).toEqual(seen);
    expect(account.open).toBe(0);
    expect(account.mostOpen).toBeLessThanOrEqual(chosen.maxOpen);
    const read = directories.filter((path) => lstatSync(path).atimeMs !== 1_000_000);
    const isPredictable = chosen.lastSibling === "z" && (chosen.predicts || chosen.pruned === "z");
    if (isPredictable) expect(read.filter((path) => !entered.has(path))).toEqual([]);
    scanners += account.scanners;
    directoriesRead += read.length;
  });
  const options = propertyOptions(300);
  fc.assert(property, options);
  expect(Math.min(scanners, directoriesRead)).toBeGreaterThan(options.numRuns / 10);
});

test("a kept entry stays put, and can still be examined after the walk has left its folder", async () => {
  const tree = await makeTree(nested(30, "d", { leaf: "12345" }));
  const options = {
    ...defaultSettings(),
    maxOpen: 3,
    onError: (error) => expect.unreachable(error.message),
  };
  const traversal = new Traversal(openSystem(), [tree.root], options);
  const kept = [];
  for (let entry = traversal.next(); entry !== undefined; entry = traversal.next())
    if (entry) kept.push(entry.keep());
  const leaf = kept.at(-1);
  expect([leaf.relativePath, leaf.depth, leaf.root, leaf.stat().size]).toEqual([
    `${"d/".repeat(30)}leaf`,
    31,
    tree.root,
    5,
  ]);
  traversal.close();
});
