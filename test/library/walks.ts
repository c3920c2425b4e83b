import { realpathSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, inject } from "vitest";
import { root } from "../../scripts/package.mjs";
import { type WalkEntry, type WalkOptions, walk, walkSync } from "../../src/index.ts";
import { manyFiles, onWindows, type Tree, type TreeSpec } from "../support/index.ts";

/** Paths from the tree's root, which is ".". */
export function below(tree: Tree, entries: Iterable<Pick<WalkEntry, "path">>): string[] {
  return Array.from(entries, ({ path }) => (path === tree.root ? "." : path.replace(`${tree.root}/`, "")));
}

/** What a sorted walk gives, once both forms have agreed on it. */
export async function found(tree: Tree, options: WalkOptions): Promise<string[]> {
  const paths = below(tree, walkSync(tree.root, { sort: true, ...options }));
  expect(below(tree, await walk(tree.root, { sort: true, ...options }).toArray())).toEqual(paths);
  return paths;
}

/** Two levels of `width` folders: from a width of 5, enough to start threads. */
export function wideTree(width: number, extra: TreeSpec = {}): TreeSpec {
  const level = (inside: TreeSpec): TreeSpec =>
    Object.fromEntries(Array.from({ length: width }, (_, index) => [`d${index}`, inside]));
  return level(level({ ...manyFiles(2), ...extra }));
}

/** The built package, where an ordinary user can read it. */
export function packageFolder(): string {
  if (onWindows) return root;
  return join(realpathSync(join(inject("stage"), "bin/tsfind")), "../..");
}

/** Runs an ES module in the tree, with `walk`, `walkSync` and `gc` in scope. */
export function runScript(tree: Tree, script: string, wrapper: string[] = []) {
  const library = JSON.stringify(join(packageFolder(), "dist/index.js"));
  const url = JSON.stringify(pathToFileURL(JSON.parse(library)));
  const source = `import { walk, walkSync } from ${url}; const LIBRARY = ${library}, LIBRARY_URL = ${url};\n${script}`;
  const [program, ...args] = [...wrapper, "node", "--expose-gc", "--input-type=module"];
  return tree.run(program, args, { input: source });
}
