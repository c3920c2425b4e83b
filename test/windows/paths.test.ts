import { describe, expect, test } from "vitest";
import { walkSync } from "../../src/index.ts";
import { makeTree } from "../support/index.ts";
import { backslashed, TREE } from "./trees.ts";

describe("roots", () => {
  test("results keep the separator of their root, and use / where it has none", async () => {
    const tree = await makeTree(TREE);
    const top = backslashed(tree.root);
    const roots = [
      "src",
      "src\\",
      ".\\src",
      "./src",
      `${top}\\src`,
      `${tree.root}/src`,
      `\\\\?\\${top}\\src`,
    ];
    expect(await tree.tsfind(...roots, "-name", "c.ts")).toPrintInOrder([
      "src/sub/c.ts",
      "src\\sub\\c.ts",
      ".\\src\\sub\\c.ts",
      "./src/sub/c.ts",
      `${top}\\src\\sub\\c.ts`,
      `${tree.root}/src/sub/c.ts`,
      `\\\\?\\${top}\\src\\sub\\c.ts`,
    ]);
  });

  test("a bare drive is its working folder, and a path may start at the top of the current drive", async () => {
    const tree = await makeTree(TREE);
    const [drive, rooted] = [tree.root.slice(0, 2), backslashed(tree.root.slice(2))];
    expect(await tree.tsfind(drive, `${drive}src`, rooted, "-name", "b.ts")).toPrintInOrder([
      `${drive}src/b.ts`,
      `${drive}src/b.ts`,
      `${rooted}\\src\\b.ts`,
    ]);
  });

  test("%f, %h and %P know drives and either separator", async () => {
    const tree = await makeTree(TREE);
    const [drive, top] = [tree.root.slice(0, 2), backslashed(tree.root)];
    const roots = [`${top}\\src`, `${drive}src`, `${drive}\\`, `\\\\?\\${drive}\\`];
    expect(await tree.tsfind(...roots, "-maxdepth", "0", "-printf", "%h %f\\n")).toPrintInOrder([
      `${top} src`,
      `${drive} src`,
      `${drive}\\ ${drive}\\`,
      `\\\\?\\${drive}\\ \\\\?\\${drive}\\`,
    ]);
    expect(await tree.tsfind(".\\src", "-name", "c.ts", "-printf", "%h %P\\n")).toPrint([
      ".\\src\\sub sub/c.ts",
    ]);
  });

  test("a file is no folder, however the path ends", async () => {
    const tree = await makeTree(TREE);
    expect(await tree.tsfind("a.ts\\", "a.ts/.", "-delete")).toFail("Not a directory");
    expect(await tree.tsfind("dist\\.", "-delete")).toFail("Invalid argument");
    expect(await tree.list()).toEqual(expect.arrayContaining(["a.ts", "dist"]));
  });

  test("paths may be longer than 260 characters, and need not be ASCII", async () => {
    const deep = `${"é日本".repeat(20)}/`.repeat(6);
    const tree = await makeTree({
      ".git/HEAD": "",
      [`${deep}.gitignore`]: "a\n",
      [`${deep}a`]: "",
      [`${deep}b`]: "",
    });
    expect(await tree.tsfd("-tf")).toPrint([`${deep}b`]);
  });
});

describe("patterns", () => {
  test.each([
    [
      [".", "-path", ".\\src\\s*"],
      ["./src/sub", "./src/sub/c.ts"],
    ],
    [[".\\src", "-path", "*/sub/*"], [".\\src\\sub\\c.ts"]],
    [[".\\src", "-path", "./src"], [".\\src"]],
    [[".\\", "-glob", "src\\*\\*.ts"], [".\\src\\sub\\c.ts"]],
    [["src\\", "-exclude", "-path", "src\\sub", "-type", "f"], ["src\\b.ts"]],
    [["-path", "*/\\[id\\]/*"], ["./app/[id]/page"]],
    [["-path", ".\\app\\[[]id]\\*"], ["./app/[id]/page"]],
    [["-name", "\\[id]"], ["./app/[id]"]],
  ])("tsfind %j", async (args, lines) => {
    expect(await (await makeTree({ ...TREE, "app/[id]/page": "" })).tsfind(...args)).toPrint(lines);
  });

  test("a glob with a drive is refused", async () => {
    expect(await (await makeTree()).tsfind("-glob", "C:\\*")).toFail("can never match");
  });

  test("tsfd and walk", async () => {
    const tree = await makeTree(TREE);
    const top = backslashed(tree.root);
    expect(await tree.tsfd(".", ".\\src")).toPrint([".\\src\\b.ts", ".\\src\\sub\\", ".\\src\\sub\\c.ts"]);
    expect(await tree.tsfd("-e", "ts", "-E", "src\\sub", "-E", `${top}\\a.ts`)).toPrint(["src/b.ts"]);
    expect(await tree.tsfd("-a", "c.ts", ".\\src", "src")).toPrint([
      `${top}\\src\\sub\\c.ts`,
      `${tree.root}/src/sub/c.ts`,
    ]);
    expect(await tree.tsfd("-gp", "**\\sub\\*.ts")).toPrint(["src/sub/c.ts"]);
    expect(await tree.tsfd("c.ts", "src\\", "--format", "{//} {/} {.}")).toPrint([
      "src\\sub c.ts src\\sub\\c",
    ]);
    expect(await tree.walk("-f", ".\\src\\sub\\..\\\\sub\\", `${top}\\src\\sub`)).toPrint([
      "src\\sub\\c.ts",
      `${top}\\src\\sub\\c.ts`,
    ]);
  });

  test("-why takes a path in any spelling", async () => {
    const tree = await makeTree(TREE);
    const top = backslashed(tree.root);
    for (const path of [
      "src\\b.ts",
      `${top}\\src\\b.ts`,
      `\\\\?\\${top}\\src\\b.ts`,
      `${top.slice(0, 2)}src/b.ts`,
      `${top.slice(2)}\\src\\b.ts`,
    ]) {
      const { stdout, status } = await tree.tsfind("src", "-name", "*.js", "-why", path);
      expect([stdout, status]).toEqual([expect.stringContaining("-name"), 0]);
    }
    expect((await tree.tsfind("src", "-why", "src\\B.ts")).stdout).toContain("differs from it only by case");
  });

  test("the library", async () => {
    const tree = await makeTree(TREE);
    const top = backslashed(tree.root);
    const found = walkSync(top, { glob: "src\\**\\*.ts", exclude: "src\\sub" }).toArray();
    expect(found.map((entry) => [entry.path, entry.name, entry.stat().size])).toEqual([
      [`${top}\\src\\b.ts`, "b.ts", 1],
    ]);
    const [root] = walkSync(`${top}\\src\\sub\\..`, { realpath: true, maxDepth: 0 });
    expect([root.path, root.name]).toEqual([`${top}\\src`, "src"]);
  });
});

test("the quoting of a package.json script is removed, as sh would", async () => {
  const tree = await makeTree(TREE);
  expect(await tree.tsfind("-type", "f", "\\!", "\\(", "-name", "'*.ts'", "-o", "-name", "x", "\\)")).toPrint(
    ["./job.cmd"],
  );
  expect(await tree.tsfd("-e", "ts", "--exclude='src'")).toPrint(["a.ts"]);
});
