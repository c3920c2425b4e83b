import { describe, expect, test } from "vitest";
import { backEnd, folder, link, makeTree, nested } from "../support/index.ts";

test("it removes contents before folders, spares '.', and follows no link", async () => {
  const tree = await makeTree({ t: { a: { b: "" }, out: link("../kept") }, kept: { x: "" } });
  expect(await tree.with({ cwd: "t" }).tsfind("-delete")).toPrint([]);
  expect(await tree.list()).toEqual(["kept", "kept/x", "t"]);
});

test("an option holds wherever it stands", async () => {
  const tree = await makeTree({ "t/top": "", "t/sub/deep": "" });
  expect(await tree.tsfind("t", "-type", "f", "-rm", "-maxdepth", "1")).toPrint([]);
  expect(await tree.list()).toEqual(["t", "t/sub", "t/sub/deep"]);
});

test("with -prune it is refused unless -depth is written out, and -exclude does the job", async () => {
  const tree = await makeTree({ "t/keep/a.o": "", "t/b.o": "" });
  const line = ["t", "-name", "keep", "-prune", "-o", "-name", "*.o", "-delete"];
  expect(await tree.tsfind(...line)).toFail("-prune protects nothing");
  expect(await tree.tsfind(...line, "-depth", "+0")).toFail("-prune protects nothing");
  expect(await tree.list()).toContain("t/b.o");
  expect(await tree.tsfind("t", "-name", "*.o", "-delete", "-exclude", "-name", "keep")).toPrint([]);
  expect(await tree.list()).toEqual(["t", "t/keep", "t/keep/a.o"]);
  expect(await tree.tsfind(...line, "-depth")).toPrint([]);
  expect(await tree.list()).toEqual(["t", "t/keep"]);
});

test("a failure is false and fails the search, under -noerror too", async () => {
  const tree = await makeTree({ "full/a": "" });
  const result = await tree.tsfind("-noerror", "-name", "full", "(", "-delete", "-o", "-print", ")");
  expect(result).toFail("cannot delete './full': Directory not empty", { lines: ["./full"] });
});

test("-ignore_readdir_race forgives what has vanished, but not a missing root", async () => {
  const tree = await makeTree({ a: "" });
  expect(
    await tree.tsfind("-ignore_readdir_race", "-type", "f", "-delete", "-delete", "-print", "-size", "0"),
  ).toPrint(["./a"]);
  expect(await tree.shell("touch a; tsfind -type f -delete -delete")).toFail("No such file");
  expect(await tree.tsfind("a", "-ignore_readdir_race")).toFail("No such file");
});

test("-ignore_readdir_race forgives no other failure", async () => {
  const tree = await makeTree({ "full/a": "" });
  expect(await tree.tsfind("-ignore_readdir_race", "-name", "full", "-delete")).toFail("Directory not empty");
});

describe("an entry on which a test failed is kept", () => {
  test.each([
    ["-type l ! -xtype f -delete"],
    ["-L -mindepth 1 -maxdepth 1 -name hidden ! -type f -delete"],
    ["-type d -name shut ! -empty -delete"],
    ["-type l -delete -exclude -xtype f"],
  ])("%s", async (line) => {
    const spec = {
      hidden: link("locked/file"),
      locked: folder({ file: "" }, { mode: 0 }),
      shut: folder({}, { mode: 0 }),
    };
    const tree = await makeTree(spec, { asUser: true });
    expect(await tree.tsfind(...line.split(" "))).toFail("Permission denied");
    expect(await tree.shell("ls")).toPrint(["hidden", "locked", "shut"]);
  });

  test("a regex that gives up", async () => {
    const name = `${"a".repeat(100)}xb`;
    const tree = await makeTree({ [name]: "" });
    const regex = "\\./(.*)(.*)(.*)(.*)(.*)x\\1\\2\\3\\4\\5";
    expect(await tree.tsfind("-E", "-noerror", "!", "-regex", regex, "-delete")).toFail("back-references");
    expect(await tree.list()).toEqual([name]);
  });
});

test("a folder that is swapped for a link does not lead it outside", async () => {
  const tree = await makeTree({ "t/sub": { a: "", b: "" }, outside: { a: "", b: "" } });
  const swap = "[ -L t/sub ] || { mv t/sub moved; ln -s ../outside t/sub; }";
  await tree.tsfind("t", "-type", "f", "-exec", "sh", "-c", swap, ";", "-delete");
  expect(await tree.shell("ls outside; test -L t/sub")).toPrint(["a", "b"]);
});

if (backEnd === "native") {
  test("it works past PATH_MAX, with few descriptors", async () => {
    const tree = await makeTree(nested(60, "d".repeat(250), { leaf: "" }));
    expect(await tree.shell("ulimit -n 32; tsfind -delete; ls")).toPrint([]);
  });
}
