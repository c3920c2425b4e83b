import { expect, test } from "vitest";
import { walkSync, why } from "../../src/index.ts";
import { file, hardLink, link, makeTree, needs, nested } from "../support/index.ts";

test("a duplicate has the bytes of an earlier file", async () => {
  const long = "x".repeat(70_000);
  const tree = await makeTree({
    a: "one",
    b: "two",
    c: "one",
    d: "two",
    e: `${long}1`,
    f: `${long}2`,
    g: `${long}2`,
  });
  expect(await tree.tsfind("-s", "-duplicate")).toPrint(["./c", "./d", "./g"]);
  expect(await tree.tsfd("--sort-path", "--duplicate", "[b-f]")).toPrint(["d"]);
  expect([...walkSync(tree.root, { where: "-duplicate" })]).toHaveLength(3);
});

test.each([
  ["hard links", "-s . -duplicate -delete"],
  ["a root given twice", "-s . . -duplicate -delete"],
  ["roots that overlap", "-s d . d/f ./d -duplicate -delete"],
  ["followed links", "-s -L . -duplicate -delete"],
  ["two tests", "-s . . ( -name f -duplicate -o -duplicate ) -delete"],
])("one file is not its own duplicate: %s", async (_, line) => {
  const tree = await makeTree({ a: link("d/f"), d: { f: "only" }, e: link("d"), h: hardLink("d/f") });
  expect(await tree.tsfind(...line.split(" "))).toPrint([]);
  expect(await tree.list()).toEqual(["a", "d", "d/f", "e", "h"]);
});

test("the original is never listed, although it comes again after its copy", async () => {
  const tree = await makeTree({ a: "x", b: "x" });
  expect(await tree.tsfind("a", "b", "a", "-duplicate")).toPrint(["b"]);
});

test("a bind mount or an overlay is a second route to the same file", async () => {
  needs("mounts");
  const tree = await makeTree({ a: { f: "only" }, b: {}, m: {} });
  const bound = tree.with({ mounts: "mount --bind a b" });
  expect(await bound.shell("tsfind a b -duplicate -delete; cat a/f; echo")).toPrint(["only"]);
  const mounts = `mount -t tmpfs none m; mkdir m/up m/work; echo new >m/up/g
    mount -t overlay -o lowerdir=a,upperdir=m/up,workdir=m/work none b`;
  const result = await tree.with({ mounts }).shell("tsfind b/g m/up -duplicate -delete; cat m/up/g");
  expect(result).toPrint(["new"], { stderr: "seen through another file system" });
  const linked = await tree
    .with({ mounts })
    .shell("ln -s b/g l; tsfind -L l m/up -duplicate -delete; cat m/up/g");
  expect(linked).toPrint(["new"], { stderr: "seen through another file system" });
});

test("if the earlier file is gone or has changed, the next one takes its place", async () => {
  for (const action of ["-delete", "-exec sh -c echo>$0 {} ;"]) {
    const tree = await makeTree({ a: "x", b: "x", c: "x" });
    expect(await tree.tsfind(...`-s -duplicate -delete -o -name a ${action}`.split(" "))).toPrint([]);
    expect((await tree.list()).filter((name) => name !== "a")).toEqual(["b"]);
  }
});

test.each(["rm a", "printf y >a", "printf y >b"])(
  "both are checked again before -delete: %s",
  async (change) => {
    const tree = await makeTree({ a: "x", b: "x" });
    const result = await tree.tsfind("-s", "-duplicate", "-exec", "sh", "-c", change, ";", "-delete");
    expect(result).toFail("cannot delete './b': it or its earlier copy './a' has changed");
    expect(await tree.list()).toContain("b");
  },
);

test("both are checked again before -exec rm", async () => {
  const tree = await makeTree({ a: "x", b: "x" });
  expect(await tree.shell("tsfind -s -duplicate -exec mv a c ';' -exec rm {} ';'")).toFail("has changed");
  expect(await tree.list()).toEqual(["b", "c"]);
});

test.each(["! -duplicate -delete", "( -duplicate -o -rmtree )", "! -duplicate -exec rm {} ;"])(
  "removing the originals would remove every copy in turn, so this is refused: %s",
  async (line) => {
    const tree = await makeTree({ a: "x", b: "x" });
    expect(await tree.tsfind("-type", "f", ...line.split(" "))).toFail("every copy");
    expect(await tree.list()).toEqual(["a", "b"]);
  },
);

test("-sort decides which copy is the earlier one", async () => {
  const spec = {
    a: file({ content: "x", mtime: 2 }),
    d: { b: file({ content: "x", mtime: 1 }) },
    c: file({ content: "x", mtime: 3 }),
  };
  const [oldest, newest] = [await makeTree(spec), await makeTree(spec)];
  expect(await oldest.tsfind("-sort", "mtime", "-duplicate", "-delete")).toPrint([]);
  expect(await oldest.list()).toEqual(["d", "d/b"]);
  expect(await newest.tsfd("--sort=-mtime", "--duplicate", "--delete")).toPrint([]);
  expect(await newest.list()).toEqual(["c", "d"]);
});

test("the optimizer moves no test across it", async () => {
  const tree = await makeTree({ a: "x", b: "x" });
  expect(await tree.tsfind("-s", "-duplicate", "-name", "b")).toPrint(["./b"]);
  expect(await tree.tsfind("-s", "-name", "b", "-duplicate")).toPrint([]);
  expect(await tree.tsfind("-exclude", "-duplicate")).toFail("depends on the order");
});

test("a dry run knows that it has deleted the earlier file", async () => {
  const tree = await makeTree({ a: "x", b: "x", c: "x" });
  const line = "-s -dry-run ( -duplicate -o -name a ) -delete";
  expect(await tree.tsfind(...line.split(" "))).toPrint(["rm -- ./a", "rm -- ./c"]);
});

test("a file that may duplicate an unreadable one is unknown", async () => {
  const tree = await makeTree({ a: file({ content: "x", mode: 0 }), b: "x", c: "x" }, { asUser: true });
  expect(await tree.tsfind("-s", "-duplicate")).toFail("'./b': Cannot compare it with './a'", {
    lines: ["./c"],
  });
});

test("the earlier file may lie deeper than PATH_MAX", async () => {
  const tree = await makeTree({ ...nested(30, "d".repeat(200), { f: "x" }), z: "x" });
  expect(await tree.tsfind("-s", "-duplicate")).toPrint(["./z"]);
});

test("-why names the earlier file, and runs no action", async () => {
  const tree = await makeTree({ a: "x", b: "x" });
  expect(await tree.tsfind("-s", "-duplicate", "-delete", "-why", "b", "-why", "a")).toPrintInOrder([
    "'b' is in the results",
    "  -duplicate matches: './a' came earlier, with the same contents",
    "'a' is not in the results",
    "  -duplicate does not match",
  ]);
  expect(await tree.list()).toEqual(["a", "b"]);
  const roots = [tree.path("a"), tree.path("b")];
  expect(roots.map((path) => why(path, roots, { where: "-duplicate" }).isSelected)).toEqual([false, true]);
});
