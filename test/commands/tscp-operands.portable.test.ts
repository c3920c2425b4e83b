// Nothing here depends on the back end, so it runs on the one that every system has.
import { expect, test } from "vitest";
import { backEnd, linkOrFile, makeTree } from "../support/index.ts";

test.each([
  ["s new", ["new/a"]],
  ["s/ new/", ["new/a"]],
  ["-ra s old", ["old/s/a"]],
  ["s/. old", ["old/a"]],
  ["-T s old", ["old/a"]],
  ["s/sub/.. old", ["old/a"]],
  ["s/a new", ["new"]],
  ["s/a old", ["old/a"]],
  ["s/a new/", ["new/a"]],
  ["s x/y/z", ["x/y/z/a"]],
  ["s/a x/y/z", ["x/y/z"]],
  ["s s/a old", ["old/a", "old/s/a"]],
  ["s s/a new/", ["new/a", "new/s/a"]],
  ["s/a s/a old", ["old/a"]],
  ["s alias", ["old/s/a"]],
  ["-t old s s/a", ["old/a", "old/s/a"]],
  ["s -ut new/", ["new/s/a"]],
  ["--target-directory=alias s/a", ["old/a"]],
  ["-- s -x", ["-x/a"]],
])("tscp %s", async (words, files) => {
  const tree = await makeTree({ s: { a: "A", sub: {} }, old: {}, alias: linkOrFile("old") });
  expect(await tree.shell(`tscp ${words} && find . -path ./s -prune -o -type f -printf '%P\\n'`)).toPrint(
    files,
  );
});

test.each([
  ["", "give a source and a destination"],
  ["s", "give a destination after 's'"],
  ["s ''", "the destination is empty"],
  ["gone x/y", "'gone': No such file or directory"],
  ["s f new", "'new' is not a folder; end it with a slash"],
  ["s s/a f", "'f' is not a folder"],
  ["-f s f", "a file is in the way of a folder"],
  ["-fT f s", "a folder is in the way of a file"],
  ["s f/x", "Not a directory"],
  ["-T s f new", "-T takes one source"],
  ["-f f f", "'f' and 'f' are the same file"],
  ["-f f .", "are the same file"],
  ["-fL to-f f", "are the same file"],
  ["-f to-f f", "'to-f' is a link to it"],
  ["s .", "are the same folder"],
  ["f s s/x/", "cannot copy the folder 's' into itself"],
  ["s to-s/x/y", "into itself"],
  ["s new/../s/x", "into itself"],
  ["-f s/a t/a new/", "'s/a' and 't/a' would be copied to the same name"],
  ["-t new f", "'new' is not a folder; end it with a slash"],
  ["-ft f s/a", "'f' is not a folder"],
  ["-t s", "give a source"],
  ["-t s -t t f", "-t may be given only once"],
  ["-Tt s f", "-t cannot go with -T"],
  ["--update=newer f x", "changed, older, all or none"],
  ["--update=older --checksum f x", "cannot go with --checksum"],
  ["--inplace --reflink s/a f", "cannot go with --reflink=always"],
  ["--inplace f f", "are the same file"],
  ["--manifest f f x", "the manifest would replace 'f', which is part of the source"],
  ["--manifest to-s/a s x", "the manifest would replace 'to-s/a'"],
  ["-nf f x", "-n keeps every existing file"],
  ["--forse f x", "did you mean '--force'?"],
  ["--force=yes f x", "--force takes no value"],
  ["f x --exclude", "--exclude needs GLOB"],
  ["--reflink=maybe f x", "auto, always or never"],
  ["--max-chunks-number 0 f x", "from 1 up"],
  ["--where '-nmae x' s x", "--where: unknown primary '-nmae'"],
  ["--where -print s x", "-print is an action"],
  ["--where '-exclude ( -name a -delete )' s x", "-delete is an action"],
  ["--where '-exclude -prune' s x", "-exclude takes only tests"],
  ["--where '-sort name' s x", "-sort has no meaning in a copy"],
  ["--where '-why s/a' s x", "-why has no meaning in a copy"],
  ["--where -noerror s x", "-noerror has no meaning in a copy"],
  ["--where '' s x", "the expression is empty"],
  ["--manifest to-f s x", "the manifest must be a regular file"],
])("tscp %s is refused, and writes nothing", async (words, message) => {
  const tree = await makeTree({
    s: { a: "A" },
    t: { a: "B" },
    f: "F",
    "to-f": linkOrFile("f"),
    "to-s": linkOrFile("s"),
  });
  const before = await tree.list();
  expect(await tree.shell(`tscp ${words}`)).toFail(message);
  expect(await tree.list()).toEqual(before);
  expect(tree.read("f")).toBe("F");
});

test("--help and --version", async () => {
  const tree = await makeTree();
  expect((await tree.tscp("--help")).stdout).toContain("--reflink[=WHEN]");
  expect((await tree.tscp("--version")).stdout).toContain(`${backEnd} back end`);
});
