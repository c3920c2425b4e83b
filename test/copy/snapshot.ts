import { expect } from "vitest";
import { backEnd, type Tree } from "../support/index.ts";

/**
 * All that a copy should keep of a tree, as lines, from programs other than the one under test.
 * The portable back end is held to microseconds, and not to extended attributes.
 */
export async function snapshot(tree: Tree, folder: string): Promise<string[]> {
  const script = `
    cd ${folder}
    find . -printf '%p|%y|%m|%U:%G|%T@|%l|' '(' -type d -printf '\\0' -o -printf '%s|%n|#%i\\0' ')'
    find . -type f -size -2000k -execdir sha256sum -z {} +
    find . '(' -type b -o -type c ')' -exec stat --printf '%n %t,%T\\0' {} +
    ${backEnd === "native" ? "getfattr -RPhd -m - . 2>/dev/null | tr '\\n' '\\1' | sed 's/\\x01\\x01/\\x00/g'" : ""}`;
  const { stdout, stderr } = await tree.with({ asUser: false }).shell(script);
  expect(stderr).toBe("");
  const lines = stdout.split("\0").sort();
  // An inode is known by the first line that has it.
  const inodes = lines.map((line) => /#\d+$/.exec(line)?.[0]);
  return lines.map((line, index) => {
    const numbered = line.replace(/#\d+$/, `#${inodes.indexOf(inodes[index])}`);
    return backEnd === "native" ? numbered : numbered.replace(/(\.\d{6})\d{4}\|/, "$1|");
  });
}

export async function expectSameTrees(tree: Tree, copy: string, original: string) {
  expect(await snapshot(tree, copy)).toEqual(await snapshot(tree, original));
}

/** The paths under a folder of the tree. */
export async function listed(tree: Tree, folder: string): Promise<string[]> {
  const paths = await tree.list();
  return paths.filter((path) => path.startsWith(`${folder}/`)).map((path) => path.slice(folder.length + 1));
}
