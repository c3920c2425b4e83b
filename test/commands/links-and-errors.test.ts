import { expect, test } from "vitest";
import { folder, link, makeTree, needs, nested } from "../support/index.ts";

test("links are followed only when asked", async () => {
  const tree = await makeTree({ t: { ln: link("../other") }, other: { x: "" }, top: link("t") });
  expect(await tree.tsfind("t")).toPrint(["t", "t/ln"]);
  expect(await tree.tsfind("top")).toPrint(["top"]);
  expect(await tree.tsfind("top/")).toPrint(["top/", "top/ln"]);
  expect(await tree.tsfind("-H", "top")).toPrint(["top", "top/ln"]);
  expect(await tree.tsfind("-L", "top")).toPrint(["top", "top/ln", "top/ln/x"]);
  expect(await tree.tsfind("-L", "-P", "top")).toPrint(["top"]);
});

test("-L lists both routes and reports each loop", async () => {
  const tree = await makeTree({ t: { real: { up: link("..") }, alias: link("real"), self: link("self") } });
  const result = await tree.tsfind("-L", "t");
  expect(result).toPrint(["t", "t/real", "t/alias"], { status: 1, stderr: /loop/ });
  expect(result.stderr.split("\n").sort()).toEqual([
    "",
    "tsfind: 't/alias/up': File system loop: this leads back to 't'",
    "tsfind: 't/real/up': File system loop: this leads back to 't'",
    "tsfind: 't/self': Too many levels of symbolic links",
  ]);
});

test("a link through a non-directory is simply dangling", async () => {
  const tree = await makeTree({ f: "", through: link("f/x"), gone: link("nowhere") });
  expect(await tree.tsfind("-L", ".", "-type", "l")).toPrint(["./through", "./gone"]);
  expect(await tree.tsfind("-H", "through", "-type", "l")).toPrint(["through"]);
});

test("-L passes through more links than one path may hold", async () => {
  const chain = Array.from({ length: 60 }, (_, index) => [
    `d${index}`,
    { n: link(`../d${index + 1}`), sub: {} },
  ]);
  const tree = await makeTree({ ...Object.fromEntries(chain), d60: { leaf: "" } });
  expect(await tree.tsfind("-L", "d0", "-name", "leaf")).toPrint([`d0/${"n/".repeat(60)}leaf`]);
});

test("an unreadable folder is listed and reported, and the walk goes on", async () => {
  const tree = await makeTree(
    { t: { shut: folder({ x: "" }, { mode: 0 }), open: { y: "" } } },
    { asUser: true },
  );
  const wanted = { status: 1, stderr: /^tsfind: 't\/shut': Permission denied\n$/ };
  expect(await tree.tsfind("t")).toPrint(["t", "t/shut", "t/open", "t/open/y"], wanted);
  expect(await tree.tsfind("t", "-depth")).toPrint(["t", "t/shut", "t/open", "t/open/y"], wanted);
  expect(await tree.tsfind("t", "-name", "shut", "-prune")).toPrint(["t/shut"]);
  expect(await tree.tsfind("t", "-maxdepth", "1")).toPrint(["t", "t/shut", "t/open"]);
});

test("in a folder that cannot be searched, names are known but metadata is an error", async () => {
  const tree = await makeTree({ t: folder({ f: "" }, { mode: 0o400 }) }, { asUser: true });
  expect(await tree.tsfind("t")).toPrint(["t", "t/f"]);
  const wanted = { status: 1, stderr: /^tsfind: 't\/f': Permission denied\n$/ };
  expect(await tree.tsfind("t", "-size", "0", "-o", "-links", "1")).toPrint([], wanted);
});

test("a missing root is reported, and the others are walked", async () => {
  const tree = await makeTree({ a: "", b: "" });
  expect(await tree.tsfind("a", "missing", "b")).toFail("'missing': No such file or directory", {
    lines: ["a", "b"],
  });
  expect(await tree.tsfind("")).toFail("'': No such file or directory", { lines: [] });
  expect(await tree.tsfind("a/")).toFail("'a/': Not a directory", { lines: [] });
});

test("a folder that vanishes before it is opened is reported", async () => {
  const tree = await makeTree({ d: { f: "" } });
  const result = await tree.tsfind("-name", "d", "-exec", "rm", "-r", "{}", ";");
  expect(result).toFail("'./d': No such file or directory");
});

test("an action sees a folder before it is opened", async () => {
  const tree = await makeTree({ d: folder({ f: "" }, { mode: 0 }) }, { asUser: true });
  const result = await tree.tsfind("-name", "d", "-exec", "chmod", "700", "{}", ";", "-o", "-print");
  expect(result).toPrint([".", "./d/f"]);
});

test("a pruned folder is never opened, nor one at the depth limit", async () => {
  needs("strace");
  const projects = Array.from({ length: 60 }, (_, index) => [
    `p${index}`,
    { skipme: { x: "" }, src: { toodeep: {} } },
  ]);
  const tree = await makeTree(Object.fromEntries(projects));
  const search = ["tsfind", "-maxdepth", "3", "-name", "skip*", "-prune", "-o", "-name", "nothing", "-print"];
  const { stderr } = await tree.run("strace", [
    "-f",
    "-s",
    "4096",
    "-e",
    "trace=open,openat,openat2",
    ...search,
  ]);
  expect(stderr).toMatch(/["/]p59["/]/);
  expect(stderr).toMatch(/["/]src\/?"/);
  expect(stderr).not.toMatch(/skipme|toodeep/);
});

test("reading ahead does not show in a folder's access time", async () => {
  const old = () => folder({ f: "" }, { atime: 1_000_000, mtime: 2_000_000 });
  const spec = Object.fromEntries(Array.from({ length: 200 }, (_, index) => [`d${index}`, old()]));
  for (const order of ["-true", "-depth"]) {
    const tree = await makeTree(spec);
    expect((await tree.tsfind(order, "-name", "d*", "-atime", "+1000")).lines).toHaveLength(200);
  }
});

test("paths may pass PATH_MAX", async () => {
  const name = "n".repeat(250);
  const tree = await makeTree({ t: nested(20, name, { leaf: "x" }) });
  const leaf = `t/${`${name}/`.repeat(20)}leaf`;
  expect(await tree.tsfind("t", "-name", "leaf", "-size", "1", "-readable")).toPrint([leaf]);
  expect(await tree.walk("-f", "t")).toPrint([leaf]);
});

test.each(["", "-depth", "-L"])(
  "tsfind %s walks 1,500 levels, with a file at each, under ulimit -n 32",
  async (option) => {
    let spec = {};
    for (let level = 0; level < 1500; level++) spec = { a: "x", dir: spec, z: "x" };
    const tree = await makeTree(spec);
    const script = `set -o pipefail; ulimit -n 32; tsfind ${option} -type f -size 1c | wc -l`;
    expect(await tree.shell(script)).toPrint(["3000"]);
  },
);

test("a tree large enough for threads comes in GNU find's order", async () => {
  needs("find");
  const level = (depth: number) =>
    depth === 0
      ? { f: "" }
      : Object.fromEntries(["a", "b", "é", "d", "e"].map((name) => [name, level(depth - 1)]));
  const tree = await makeTree(level(5));
  for (const words of [[], ["-depth"], ["-size", "0"], ["-name", "b", "-prune", "-o", "-print"]]) {
    expect(await tree.run("tsfind", words)).toPrintInOrder((await tree.run("find", words)).lines);
  }
});
