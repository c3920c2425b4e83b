import { expect, test } from "vitest";
import { type WalkOptions, walk, walkSync, why } from "../../src/index.ts";
import { file, linkOrFile, makeTree } from "../support/index.ts";

const SPEC = {
  ".git": { HEAD: "ref: refs/heads/main\n", objects: {}, refs: {} },
  ".gitignore": "out/\n",
  "out/x.js": "",
  src: { "a.ts": file({ size: 300 }), "b.ts~": file({ size: 200 }), "c/d.js": file({ size: 400 }) },
  ln: linkOrFile("src"),
};

test.each<WalkOptions>([
  { hidden: false, backups: false },
  { gitignore: true, maxDepth: 2, minDepth: 1 },
  { glob: ["src/**", "!src/c"], types: ["file"] },
  { exclude: "src/c", follow: "always", regex: /\.[jt]s$/ },
  { where: "-has *.ts -o -glob src/c/*" },
  { prune: ({ name }) => name === "c", filter: (entry) => entry.stat().size !== 300 },
])("why agrees with the walk, and gives a reason for what is missing: %j", async (options) => {
  const { root } = await makeTree(SPEC);
  const given = [...walkSync(root, options)].map(({ path }) => path);
  for (const { path } of walkSync(root, { follow: "always" })) {
    const { isSelected, reasons } = why(path, root, options);
    expect([isSelected, reasons.length === 0], path).toEqual([given.includes(path), given.includes(path)]);
  }
});

test("why names the option", async () => {
  const { root } = await makeTree(SPEC);
  expect(why(`${root}/src/b.ts~`, root, { backups: false, where: "-size -2c" }).reasons).toEqual([
    `'${root}/src/b.ts~' is left out by the option 'backups'`,
    "-size -2c does not match: its size is 200 bytes",
  ]);
});

test("sortBy orders the whole walk, and limit cuts it short", async () => {
  const { root } = await makeTree(SPEC);
  const largest = await walk(root, { types: ["file"], sortBy: "-size", limit: 2 }).toArray();
  expect(largest.map((entry) => [entry.name, entry.stat().size])).toEqual([
    ["d.js", 400],
    ["a.ts", 300],
  ]);
  const byName = walkSync(`${root}/src`, { sortBy: "name", filter: ({ name }) => name !== "c" }).toArray();
  expect(byName.map(({ name }) => name)).toEqual(["a.ts", "b.ts~", "d.js", "src"]);
  expect(walkSync(root, { limit: 3 }).toArray()).toHaveLength(3);
  expect(() => walk(root, { sortBy: "size", order: "post" })).toThrow("two different orders");
});
