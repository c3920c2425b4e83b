import { describe, expect, test } from "vitest";
import { file, link, linkOrFile, makeTree, type Tree } from "../support/index.ts";

const run = (tree: Tree, line: string) => tree.tsfind(...line.split(" "));

describe("flags join as with getopt", () => {
  const FILES = { d: { a: { b: "" }, z: "" }, ln: linkOrFile("d"), ls: "", prnt: "" };
  const BY_LEVEL = ["ln", "ln/a", "ln/z", "ln/a/b"];

  test.each([
    ["-Hsf ln", ["ln", "ln/a", "ln/a/b", "ln/z"]],
    ["-Hsfln", ["ln", "ln/a", "ln/a/b", "ln/z"]],
    ["-Sbfs -Ls ln", BY_LEVEL],
    ["-LsS bfs ln", BY_LEVEL],
    ["ln -LsSbfs", BY_LEVEL],
    ["-Lj2 -sO0 -dx ln", ["ln/a/b", "ln/a", "ln/z", "ln"]],
  ])("%s", async (line, expected) => {
    expect(await run(await makeTree(FILES), line)).toPrintInOrder(expected);
  });

  test.each(["-LD stat", "-LDstat", "-Dstat,opt -L"])("%s", async (line) => {
    const tree = await makeTree(FILES);
    expect(await run(tree, `${line} ln -name z`)).toPrint(["ln/z"], { stderr: "-D stat:" });
  });

  test("a primary keeps its name", async () => {
    const tree = await makeTree(FILES);
    expect(await run(tree, "-fls out d/z")).toPrint([]);
    expect(tree.read("out")).toMatch(/ d\/z\n$/);
  });

  test.each([
    ["-Delete", "-delete"],
    ["-Size 1", "-size"],
    ["-fstyp ext4", "-fstype"],
    ["-type f -fprnt out", "-fprint"],
    ["-xdve", "-xdev"],
  ])("%s is a mistyped primary", async (line, meant) => {
    expect(await run(await makeTree(FILES), line)).toFail(`did you mean '${meant}'?`, { lines: [] });
  });
});

test.each([
  ["-links", "++0", true],
  ["-links", "++1", false],
  ["-links", "-+2", true],
  ["-links", "+ 0", true],
  ["-links", " +1", true],
  ["-inum", "++0", true],
  ["-uid", "-+4294967295", true],
  ["-size", "++2c", true],
  ["-size", "-+3c", false],
  ["-depth", "-+1", true],
  ["-mmin", "++.5", true],
  ["-mmin", "-+9", true],
  ["-mmin", "+-9", true],
  ["-mmin", "--9", false],
  ["-mtime", "+-1", true],
  ["-mtime", "++0", false],
  ["-user", `+${process.getuid?.()}`, true],
])("a number has a sign of its own, as in GNU find: %s %j", async (name, operand, matches) => {
  const tree = await makeTree({ f: file({ content: "abc", mtime: Math.floor(Date.now() / 1000) - 120 }) });
  expect(await tree.tsfind("f", name, operand)).toPrint(matches ? ["f"] : []);
});

test("a link in a loop is broken for -xtype, and an error where it must be followed", async () => {
  const tree = await makeTree({ f: "", me: link("me"), a: link("b"), b: link("a"), through: link("me/x") });
  expect(await run(tree, "-xtype l")).toPrint(["./me", "./a", "./b", "./through"]);
  expect(await run(tree, "-H . -xtype f")).toPrint(["./f"]);
  expect(await run(tree, "me -samefile me -printf %y%Y\\n")).toPrint(["lL"]);
  for (const line of ["-L me -xtype l", "-H me", "-L f -newer me", "-H f -samefile me"])
    expect(await run(tree, line)).toFail("Too many levels of symbolic links", { lines: [] });
});
