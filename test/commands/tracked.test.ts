import { beforeEach, expect, test } from "vitest";
import { makeTree, needs } from "../support/index.ts";

beforeEach(() => needs("git"));

async function repository() {
  const tree = await makeTree({ a: "", src: { b: "", new: "" }, junk: { c: "" }, inner: { d: "" } });
  expect(await tree.shell("git init -q; git add a src/b; git init -q inner")).toPrint([]);
  return tree;
}

test("-tracked is true for what git ls-files lists, from any root", async () => {
  const tree = await repository();
  expect(await tree.tsfind("-tracked")).toPrint(["./a", "./src/b"]);
  expect(await tree.with({ cwd: "src" }).tsfind("b", "new", "../a", ".", "-tracked")).toPrint([
    "b",
    "../a",
    "./b",
  ]);
  expect(await tree.tsfd("--tracked")).toPrint(["a", "src/b"]);
});

test("'! -tracked' deletes no tracked file and no repository", async () => {
  const tree = await repository();
  const result = await tree.tsfind("-mindepth", "1", "!", "-tracked", "-rmtree");
  expect(result).toFail("cannot delete './src': it holds tracked files");
  expect(result).toFail("cannot delete './.git': it is a repository");
  expect(await tree.shell("git status -s; git -C inner status -s")).toPrint([
    "A  a",
    "A  src/b",
    "?? inner/",
    "?? src/new",
    "?? d",
  ]);
  expect(await tree.tsfind(".git", "-name", "HEAD", "!", "-tracked", "-delete")).toFail(
    "in no git work tree",
  );
});

test.each(["-rmtree", "-prune -exec rm -r {} +"])(
  "an untracked folder stays if a repository lies deep in it: %s",
  async (action) => {
    const tree = await repository();
    const result = await tree.shell(`git init -q junk/x/lib; tsfind junk ! -tracked ${action}`);
    expect(result).toFail("cannot delete 'junk': it holds the repository 'junk/x/lib/.git'");
    expect(await tree.list()).toContain("junk/x/lib/.git/HEAD");
  },
);

test.each(["-exec rm {} +", "-execdir rm {} ';'", "-run rm ';'"])(
  "%s spares .git as -delete does",
  async (action) => {
    const tree = await repository();
    expect(await tree.shell(`tsfind -type f ! -tracked ${action}`)).toFail("in no git work tree");
    expect(await tree.shell("git status -s")).toPrint(["A  a", "A  src/b", "?? inner/"]);
  },
);

test("with a damaged index the answer is unknown", async () => {
  const tree = await repository();
  await tree.shell("echo junk >.git/index");
  expect(await tree.tsfind("-name", "a", "!", "-tracked", "-delete")).toFail("Cannot tell what is tracked");
  expect(await tree.list()).toContain("a");
});
