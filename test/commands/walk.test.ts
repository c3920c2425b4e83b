import { lstatSync } from "node:fs";
import { expect, test } from "vitest";
import { file, folder, layer, link, makeTree, needs } from "../support/index.ts";

const TREE = { a: { b: { c: "" } }, f: "12", run: file({ mode: 0o654 }) };

test("a directory comes after its contents, and '.' is printed only when it is named", async () => {
  const tree = await makeTree({ a: { b: { c: "" } } });
  expect(await tree.walk()).toPrintInOrder(["a/b/c", "a/b", "a"]);
  expect(await tree.walk(".")).toPrintInOrder(["a/b/c", "a/b", "a", "."]);
  expect(await tree.walk("a/b", "a/b/c")).toPrintInOrder(["a/b/c", "a/b", "a/b/c"]);
});

test.each([
  ["-d", ["a", "a/b"]],
  ["-f", ["a/b/c", "f", "run"]],
  ["-df", []],
  ["-fx", ["run"]],
  ["-u -d", ["a", "a/b"]],
  ["-n1", ["a", "f", "run"]],
  ["-n 0", []],
  ["-n0 a", ["a"]],
  ["-n2,", ["a/b", "a/b/c"]],
  ["-n 2,2", ["a/b"]],
  ["-n ,1 a", ["a", "a/b"]],
  ["-n1, a", ["a/b", "a/b/c"]],
  ["-fn1 -esp", ["2 f", "0 run"]],
  ["-e nT -- a", ["c f", "b d", "a d"]],
  ["a//b/./", ["a/b", "a/b/c"]],
  ["./a/../f", ["f"]],
  ["-n0 /../.", ["/"]],
])("walk %s", async (words, lines) => {
  const tree = await makeTree(TREE);
  expect(await tree.walk(...words.split(" "))).toPrint(lines);
});

test("links are not followed, and '..' after one is not cleaned away", async () => {
  const tree = await makeTree({ far: { in: {}, x: "" }, ln: link("far/in") });
  expect(await tree.walk("ln", "ln/")).toPrint(["ln", "ln"]);
  expect(await tree.walk("ln/../x")).toPrint(["ln/../x"]);
});

test("nothing below the maximum is read", async () => {
  const tree = await makeTree({ shut: folder({}, { mode: 0 }) }, { asUser: true });
  expect(await tree.walk("-n1")).toPrint(["shut"]);
  expect(await tree.walk()).toFail("walk: 'shut': Permission denied", { lines: ["shut"] });
});

test("-e prints every field", async () => {
  needs("root");
  const times = { atime: 1000, mtime: 0xabcdef };
  const f = file({ content: "abc", mode: 0o4640, uid: 0, gid: 54321, ...times });
  const tree = await makeTree({ d: folder({ f }, times), l: link("d", times) });
  const stat = (path: string) => lstatSync(tree.path(path));
  const qid = (path: string, type: string) => `${stat(path).ino.toString(16)}.abcdef.${type}`;
  expect(await tree.walk("-eUGMamnpqsxDT", "d/f")).toPrint([
    `root 54321 root 1000 11259375 f d/f ${qid("d/f", "00")} 3 4640 ${stat("d/f").dev} f`,
  ]);
  expect(await tree.walk("-n1", "-eq")).toPrint([qid("d", "80"), qid("l", "02")]);
});

test("walk -femp lists by time through sort -n", async () => {
  const tree = await makeTree({ pics: { new: file({ mtime: 3_000_000_000 }), old: file({ mtime: 99 }) } });
  expect(await tree.shell("walk -femp pics | sort -n")).toPrintInOrder([
    "99 pics/old",
    "3000000000 pics/new",
  ]);
});

test("-t is the no-dump attribute, which only the native back end can see", async () => {
  needs("chattr");
  const tree = await makeTree({ kept: "", scratch: "" });
  const result = await tree.shell("chattr +d scratch && walk -t");
  if (layer === "linux") expect(result).toPrint(["scratch"]);
  else expect(result).toFail("needs the native back end", { lines: [] });
});

test.each([
  [["-fz"], /unknown option '-z'/],
  [["--hlep"], /did you mean '--help'/],
  [["-n"], /-n needs min,max/],
  [["-n", ""], /-n needs a depth/],
  [["-n1,2,3"], /-n needs a depth/],
  [["-n-1"], /-n needs a depth/],
  [["-n99999999999"], /too large/],
  [["-f", "-epz"], /unknown field 'z'.*\n {2}walk -f -epz\n {10}\^{4}\n/],
  [["-e", ""], /unknown field/],
  [["missing"], /'missing': No such file or directory/],
  [[""], /'': No such file or directory/],
])("walk %j is an error", async (words, message) => {
  const tree = await makeTree(TREE);
  expect(await tree.walk(...words)).toFail(message, { lines: [] });
});
