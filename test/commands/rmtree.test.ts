import { describe, expect, test } from "vitest";
import { folder, link, makeTree, needs, nested } from "../support/index.ts";

test("-rmtree removes the match with all below it, and does not enter it", async () => {
  const tree = await makeTree({
    a: { nm: { nm: { f: "" } }, keep: "" },
    nm: "",
    b: { nm: nested(30, "d".repeat(200)) },
  });
  expect(await tree.tsfind("-name", "nm", "-rmtree", "-print")).toPrint(["./a/nm", "./nm", "./b/nm"]);
  expect(await tree.list()).toEqual(["a", "a/keep", "b"]);
});

test.each(["-P", "-H", "-L"])("it follows no link under %s", async (flag) => {
  const tree = await makeTree({
    t: { nm: { ln: link("../../out") }, a: { nm: link("../../out") } },
    nm: link("out"),
    out: { f: "" },
  });
  expect(await tree.tsfind(flag, "t", "nm", "-name", "nm", "-rmtree")).toPrint([]);
  expect(await tree.list()).toEqual(["out", "out/f", "t", "t/a"]);
});

test("it refuses '.', '..' and a link with a slash", async () => {
  const tree = await makeTree({ d: { e: { f: "" } }, ln: link("d") });
  const before = await tree.list();
  for (const root of [".", "./", "d/.", "d/e/..", "d/e/..//"])
    expect(await tree.tsfind(root, "-rmtree")).toFail("are never removed");
  expect(await tree.tsfind("ln/", "-rmtree")).toFail("it is a link");
  expect(await tree.list()).toEqual(before);
  expect(await tree.tsfind("d/", "-rmtree")).toPrint([]);
  expect(await tree.list()).toEqual(["ln"]);
});

test("it crosses no mount, not even a bind mount of the same file system", async () => {
  needs("mounts");
  const tree = await makeTree(
    { t: { f: "", in: { bind: {}, g: "" }, tmp: {} }, out: { kept: "" } },
    { mounts: "mount --bind out t/in/bind; mount -t tmpfs none t/tmp; : >t/tmp/x" },
  );
  const stderr = "it is a mount point";
  expect(await tree.tsfind("t/in/bind", "-rmtree")).toFail(stderr);
  expect(await tree.tsfind("t", "-rmtree", "-dry-run")).toFail(stderr, {
    lines: ["rm -- t/f", "rm -- t/in/g"],
  });
  const left = ["1", "t", "t/in", "t/in/bind", "t/in/bind/kept", "t/tmp", "t/tmp/x"];
  expect(await tree.shell("tsfind t -rmtree; echo $?; find t")).toPrint(left, { stderr });
});

test("what cannot be removed is reported once, and the rest goes", async () => {
  const t = { a: { shut: folder({ f: "" }, { mode: 0 }) }, empty: folder({}, { mode: 0 }), g: "" };
  const tree = await makeTree({ t }, { asUser: true });
  expect(await tree.tsfind("t", "-rmtree", "-print")).toFail(
    /^tsfind: cannot delete 't\/a\/shut': Permission denied\n$/,
    { lines: [] },
  );
  expect(await tree.shell("ls t")).toPrint(["a"]);
});

test.each([
  "tsfind -exclude -name keep -name nm -rmtree",
  "tsfind -exclude -path ./a/nm/x/keep -name nm -rmtree",
  "tsfind -exclude -depth 4 -name nm -rmtree",
  "tsfind -nohidden -name nm -rmtree",
  "tsfd -E keep nm --delete",
  "tsfd -E a/nm/x/keep nm --delete",
  "tsfd --ignore-contain keep nm --delete",
])("a folder that holds an excluded entry stays whole: %s", async (line) => {
  const tree = await makeTree({
    a: { nm: { f: "", x: { keep: "" }, ".h": { keep: "" } } },
    b: { nm: { f: "" } },
  });
  const before = (await tree.list()).filter((path) => !path.startsWith("b/"));
  expect(await tree.shell(line)).toFail(/cannot delete '(\.\/)?a\/nm': it holds .*, which is excluded/);
  expect(await tree.list()).toEqual(before);
});

test.each(["a/", "a//", ".//a"])("an exclusion sees the root as it was written: %s", async (root) => {
  const tree = await makeTree({ a: { keep: "" } });
  const kept = root.endsWith("/") ? `${root}keep` : `${root}/keep`;
  expect(await tree.tsfind(root, "-exclude", "-path", kept, "-rmtree")).toFail(`it holds '${kept}'`);
  expect(await tree.list()).toEqual(["a", "a/keep"]);
});

test.each([
  "d ! -contains keep -rmtree",
  "d -type d ! -icontains keep -rmtree",
  "d -grep keep -o -rmtree",
  "d ! -contains keep -exec rm -r {} +",
])("a test of contents cannot protect a folder, so this is refused: %s", async (line) => {
  const tree = await makeTree({ d: { a: "keep" } });
  expect(await tree.tsfind(...line.split(" "))).toFail("is false for every folder");
  expect(await tree.list()).toEqual(["d", "d/a"]);
});

test.each([
  "-type f ! -contains keep -rmtree",
  "! -type d ! -contains keep -rmtree",
  "! -contains keep -type f -exec rm -r {} +",
  "( -contains junk -o -name none ) -rmtree",
  "-contains junk -rmtree -o -name none -rmtree",
  "-name none -rmtree -o -type f ! -contains keep -delete",
])("a test of contents may choose among files: %s", async (line) => {
  const tree = await makeTree({ d: { a: "keep", b: "junk" } });
  expect(await tree.tsfind("-depth", ...line.split(" "))).toPrint([]);
  expect(await tree.list()).toEqual(["d", "d/a"]);
});

test("under -sort a match is not entered either", async () => {
  const tree = await makeTree({ a: { nm: { nm: { big: "x".repeat(90_000) } } }, nm: { f: "x" } });
  expect(await tree.tsfind(..."-name nm -sort -du -print -rmtree".split(" "))).toPrintInOrder([
    "./a/nm",
    "./nm",
  ]);
  expect(await tree.tsfind(..."-sort du -exec true ; -rmtree".split(" "))).toFail(
    "too late to decide on a -rmtree",
  );
});

test("a dry run prints one command, and later tests see the tree gone", async () => {
  const tree = await makeTree({ a: { nm: { d: { f: "" } } }, nm: "" });
  const line = "-s a . -dry-run ( -name nm -o -empty ) -rmtree";
  expect(await tree.tsfind(...line.split(" "))).toPrintInOrder([
    "rm -r -- a/nm",
    "rm -r -- ./a",
    "rm -- ./nm",
  ]);
  expect(await tree.list()).toHaveLength(5);
  expect((await tree.tsfind("-name", "nm", "-rmtree", "-why", "a/nm/d")).stdout).toContain(
    "-rmtree takes it along with './a/nm'",
  );
});

test("a dry run does not promise to remove a folder that it cannot read", async () => {
  const tree = await makeTree({ t: { shut: folder({ f: "" }, { mode: 0 }), g: "" } }, { asUser: true });
  expect(await tree.tsfind("t", "-rmtree", "-dry-run")).toFail(
    "cannot tell whether 't/shut' would go: Permission denied",
    { lines: ["rm -- t/g"] },
  );
});

test("-why knows when the folder would stay", async () => {
  const tree = await makeTree({ d: { f: "", keep: "" } });
  const why = async (path: string): Promise<string> =>
    (await tree.tsfind("d", "-exclude", "-name", "keep", "-rmtree", "-why", path)).stdout;
  expect(await why("d")).toContain("-rmtree leaves it, since it holds 'd/keep', which is excluded");
  expect(await why("d/f")).toContain("-rmtree leaves 'd' whole, since it holds 'd/keep'");
  expect(await tree.list()).toEqual(["d", "d/f", "d/keep"]);
});

describe("tsfd --delete", () => {
  test("it says which hidden and ignored entries go too", async () => {
    const tree = await makeTree({
      ".ignore": "*.log",
      out: { a: "", ".env": { x: "" }, d: { "b.log": "" } },
      "out.log": "",
    });
    const stderr =
      /^tsfd: with 'out' go these hidden or ignored entries: ('out\/(\.env|d\/b\.log)'(, |\n)){2}$/;
    expect(await tree.tsfd("out", "--delete", "--dry-run")).toPrint(["rm -r -- out"], { stderr });
    expect(await tree.tsfd("out", "--delete")).toPrint([], { stderr });
    expect(await tree.list()).toEqual([".ignore", "out.log"]);
  });

  test("it refuses to run with no pattern or filter, or with another output", async () => {
    const tree = await makeTree({ d: { f: "" } });
    for (const words of [[], [""], [".", "d"], ["-H", "-d", "3"]])
      expect(await tree.tsfd("--delete", ...words)).toFail("needs a pattern or a filter", { status: 2 });
    expect(await tree.tsfd("f", "--delete", "--count")).toFail("cannot be used together", { status: 2 });
    expect(await tree.list()).toEqual(["d", "d/f"]);
  });
});
