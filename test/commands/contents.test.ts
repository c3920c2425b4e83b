import { expect, test } from "vitest";
import { walkSync } from "../../src/index.ts";
import { bytes, fifo, file, link, makeTree } from "../support/index.ts";

const CHUNK = 64 * 1024;

test("-contains reads regular files only, and follows links under -L", async () => {
  const tree = await makeTree({
    a: "a word",
    b: "other",
    word: {},
    pipe: fifo(),
    ln: link("a"),
    z: link("/dev/zero"),
  });
  expect(await tree.tsfind("-contains", "word")).toPrint(["./a"]);
  expect(await tree.tsfind("-L", "-contains", "word")).toPrint(["./a", "./ln"]);
  expect(await tree.tsfd("--contains", "word")).toPrint(["a"]);
  expect([...walkSync(tree.root, { where: ["-contains", "word"] })].map(({ name }) => name)).toEqual(["a"]);
});

test("-contains takes any bytes, across lines too", async () => {
  const tree = await makeTree({ a: Buffer.from("\0\xe9\nb.", "latin1"), b: "é\nbc" });
  expect(await tree.tsfind("-contains", bytes("\xe9\nb."))).toPrint(["./a"]);
  expect(await tree.tsfind("-contains", "")).toFail("-contains needs some text");
});

test("a match is found wherever a chunk ends", async () => {
  const names = Array.from({ length: 24 }, (_, index) => `f${index}`);
  const texts = names.map((name, index) => [
    name,
    `${"x".repeat(CHUNK - 8 + index)}é😀Word${"x".repeat(CHUNK)}`,
  ]);
  const tree = await makeTree({ ...Object.fromEntries(texts), no: `${"x".repeat(CHUNK - 4)}é😀Wor\nd` });
  for (const words of [
    ["-contains", "é😀Word"],
    ["-icontains", "É😀wORD"],
    ["-grep", "^x+..W[^x]*dx+$"],
  ])
    expect(await tree.tsfind(...words)).toPrint(names.map((name) => `./${name}`));
});

test("a match is found at every offset, among near misses", async () => {
  const files = Array.from({ length: 200 }, (_, offset) => [
    [`yes${offset}`, `${"wd".repeat(100).slice(0, offset)}word${"w--d".repeat(offset % 40)}`],
    [`no${offset}`, `${"x".repeat(offset)}ward word`.slice(0, -1)],
  ]);
  const tree = await makeTree(Object.fromEntries(files.flat()));
  expect(await tree.tsfind("-contains", "word")).toPrint(files.map(([[name]]) => `./${name}`));
  expect(await tree.tsfind("-contains", "a")).toPrint(files.map(([, [name]]) => `./${name}`));
});

test("-grep matches within one line", async () => {
  const tree = await makeTree({ empty: "", one: "a\n", blank: "a\n\nb", two: "a\nb\n", joined: "a b" });
  expect(await tree.tsfind("-grep", "^$")).toPrint(["./blank"]);
  expect(await tree.tsfind("-grep", "a[^x]b")).toPrint(["./joined"]);
  expect(await tree.tsfd("--grep", "^b$", "--icontains", "A")).toPrint(["blank", "two"]);
  expect(await tree.tsfind("-grep", "(a)\\1")).toFail("back-reference");
  expect(await tree.tsfind("-grep", "(a")).toFail("has no matching");
});

test("a pattern that would make a backtracker run for ever ends", async () => {
  const tree = await makeTree({ a: "a".repeat(200_000) });
  expect(await tree.tsfind("-grep", "(a*)*(a|aa)+b")).toPrint([]);
});

test("an unreadable file is unknown, unless a cheaper test decides", async () => {
  const tree = await makeTree(
    { shut: file({ content: "keep", mode: 0 }), a: "keep", b: "" },
    { asUser: true },
  );
  expect(await tree.tsfind("-contains", "keep", "-name", "a")).toPrint(["./a"]);
  expect(await tree.tsfind("-contains", "keep")).toFail("'./shut': Permission denied", { lines: ["./a"] });
  expect(await tree.tsfind("-type", "f", "!", "-contains", "keep", "-delete")).toFail(
    "cannot delete './shut'",
  );
  expect(await tree.list()).toEqual(["a", "shut"]);
});

test("a dry run does not read through a link to what it has deleted", async () => {
  const tree = await makeTree({ a: "word", b: link("a") });
  expect(await tree.tsfind("-L", "-s", "-contains", "word", "-delete", "-dry-run")).toPrint(["rm -- ./a"]);
});

test("-why says what kept a file out", async () => {
  const tree = await makeTree({ d: {} });
  expect((await tree.tsfind("-contains", "x", "-why", "d")).stdout).toMatch(/does not match: its type is/);
});
