import { beforeEach, describe, expect, test } from "vitest";
import { fifo, file, link, makeTree, manyFiles, needs, nested } from "../support/index.ts";

const REPO = { ".git/HEAD": "ref: refs/heads/main\n" };
const VISIBLE = ["-gitignore", "-type", "f", "!", "-name", ".gitignore", "-print"];
const ENV = { env: { GIT_CONFIG_NOSYSTEM: "1" } };
const GIT = "git -c user.name=t -c user.email=t@localhost -c protocol.file.allow=always";

test("the rules of folders above hold, wherever the search starts", async () => {
  const tree = await makeTree({
    ...REPO,
    ".gitignore": "out/\n!/p/q/out/\n/p/q/gen/\n",
    p: { "q/out/keep": "", "q/gen/drop": "", "out/drop": "" },
  });
  expect(await tree.tsfind(...VISIBLE)).toPrint(["./p/q/out/keep"]);
  expect(await tree.tsfind("p/q", "p/out", ...VISIBLE)).toPrint(["p/q/out/keep"]);
  expect(await tree.with({ cwd: "p/q" }).tsfind("..", ...VISIBLE)).toPrint(["../q/out/keep"]);
  expect(await tree.with({ cwd: "p/q/gen" }).tsfind(...VISIBLE)).toPrint([]);
});

test.each([
  ["UTF-8", (text) => Buffer.from(text)],
  ["UTF-16", (text) => Buffer.from(text, "utf16le")],
])("reads an ignore file in %s as people save it", async (_, save) => {
  const names = Object.fromEntries(
    ["one", "two", "three ", "three", "four", "five", "é"].map((n) => [n, ""]),
  );
  const tree = await makeTree({
    ...REPO,
    ...names,
    ".gitignore": save("\ufeffone\ntwo  \nthree\\ \nfour\\\nfive\r\né"),
  });
  expect(await tree.tsfind(...VISIBLE)).toPrint(["./three", "./four"]);
});

test("-ignored takes in what an ignored folder holds, and nothing in .git", async () => {
  const tree = await makeTree({
    ...REPO,
    ".git/logs/x": "",
    ".gitignore": "logs/\n",
    "logs/a/b": "",
    keep: "",
  });
  expect(await tree.tsfind("-ignored")).toPrint(["./logs", "./logs/a", "./logs/a/b"]);
  expect(await tree.tsfind("logs/a/b", "keep", "-ignored")).toPrint(["logs/a/b"]);
});

test("outside a repository git ignores nothing", async () => {
  const tree = await makeTree({ ".gitignore": "a\n", a: "" });
  expect(await tree.tsfind(...VISIBLE)).toPrint(["./a"]);
});

test("a nested repository has its own rules, and a .git that is none does not", async () => {
  const tree = await makeTree({
    ...REPO,
    ".gitignore": "a\n",
    inner: { ...REPO, ".git/info/exclude": "b\n", a: "", b: "" },
    hollow: { ".git": {}, a: "", b: "" },
  });
  expect(await tree.tsfind(...VISIBLE)).toPrint(["./inner/a", "./hollow/b"]);
});

test("an ignored folder is never opened", async () => {
  const tree = await makeTree({ ...REPO, ".gitignore": "shut\n", "shut/a": "", b: "" }, { asUser: true });
  await tree.shell("chmod 0 shut");
  expect(await tree.tsfind(...VISIBLE)).toPrint(["./b"]);
});

test("a .gitignore is found in a large folder and past PATH_MAX", async () => {
  const deep = nested(20, "d".repeat(250), { ".gitignore": "f1\n", f1: "", kept: "" });
  const tree = await makeTree({ ...REPO, ...deep, large: { ...manyFiles(9000), ".gitignore": "f*\n" } });
  expect((await tree.tsfind(...VISIBLE)).lines.map((path) => path.split("/").at(-1))).toEqual(["kept"]);
});

test("a .gitignore that is a link, a FIFO or a folder has no rules", async () => {
  const tree = await makeTree({
    ...REPO,
    linked: { x: "x\n", ".gitignore": link("x") },
    pipe: { x: "", ".gitignore": fifo() },
    folder: { x: "", ".gitignore": {} },
  });
  expect(await tree.tsfind(...VISIBLE)).toPrint(["./linked/x", "./pipe/x", "./folder/x"]);
});

test.each([
  [".gitignore", file({ mode: 0 }), "Permission denied"],
  [".gitignore", file({ size: 2 ** 30 }), "larger than the limit"],
  [".gitignore", "b/".repeat(400_001), "More than the limit"],
  [".git/config", "[core\n", "Line 1 is not valid git config"],
  [".git/config", "[include]\npath = config\npath = config\n", "Too many includes"],
])("a %s that cannot be used is reported", async (name, content, message) => {
  const tree = await makeTree({ ...REPO, [name]: content, a: "" }, { asUser: true });
  expect(await tree.tsfind(...VISIBLE)).toFail(message, { lines: ["./a"] });
});

test("with a damaged index nothing counts as ignored", async () => {
  const tree = await makeTree({ ...REPO, ".git/index": "junk", ".gitignore": "a\n", a: "" });
  expect(await tree.tsfind("-ignored")).toFail("The file is damaged", { lines: [] });
});

describe("beside git itself", () => {
  beforeEach(() => needs("git"));

  async function expectVisible(tree, script, visible) {
    expect(await tree.shell(`set -e; ${script}; git ls-files -co --exclude-standard -x .gitignore`)).toPrint(
      visible,
    );
    const prefixed = visible.map((path) => `./${path}`);
    const again = script.split("; ").filter((command) => /^(cd|export) /.test(command));
    expect(await tree.shell([...again, "tsfind -gitignore -type f ! -name .gitignore"].join("; "))).toPrint(
      prefixed,
    );
  }

  test.each([
    ["", ""],
    ["", "git update-index --index-version 4"],
    ["", "git add -N keep"],
    ["", "git update-index --split-index"],
    ["--object-format=sha256", ""],
  ])("a tracked file is not ignored (%s%s)", async (format, change) => {
    const tree = await makeTree({ ".gitignore": "out\n", out: { a: "", aa: "", b: "" }, keep: "" }, ENV);
    const script = `git init -q ${format}; git add -f out/a out/aa; ${change || ":"}`;
    await expectVisible(tree, script, ["keep", "out/a", "out/aa"]);
    expect(await tree.tsfind("-ignored")).toPrint(["./out/b"]);
  });

  const SET = "printf '[core]\\nexcludesFile = ~/rules\\n' >";
  const include = (condition) => `${SET} ~/more; git config --global '${condition}.path' more`;
  test.each([
    ["mkdir -p ~/.config/git; cp ~/rules ~/.config/git/ignore", true],
    ["export XDG_CONFIG_HOME=~/x; mkdir -p ~/x/git; cp ~/rules ~/x/git/ignore", true],
    [`mkdir -p ~/.config/git; ${SET} ~/.config/git/config`, true],
    [`${SET} ~/.gitconfig; git config core.excludesFile ''`, false],
    [`${SET} ~/.gitconfig; export GIT_CONFIG_GLOBAL=/dev/null`, false],
    [`${SET} ~/system; export GIT_CONFIG_NOSYSTEM=0 GIT_CONFIG_SYSTEM=~/system`, true],
    ["export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0=core.excludesFile GIT_CONFIG_VALUE_0=~/rules", true],
    [`git config extensions.worktreeConfig true; ${SET} .git/config.worktree`, true],
    ["echo A > .git/info/exclude; git config core.ignoreCase true", true],
    [include("include"), true],
    [include("includeIf.gitdir:tree/"), true],
    [include("includeIf.gitdir:TREE/"), false],
    [include("includeIf.gitdir/i:TREE/.git"), true],
    [include("includeIf.gitdir:~/"), false],
    [include("includeIf.onbranch:topic/"), true],
    [include("includeIf.onbranch:main"), false],
    [`git remote add o ../up/x; ${include("includeIf.hasconfig:remote.*.url:../up/**")}`, true],
    [include("includeIf.hasconfig:remote.*.url:**"), false],
  ])("config: %s", async (script, applies) => {
    const tree = await makeTree({ a: "", b: "" }, ENV);
    await expectVisible(
      tree,
      `git init -qb topic/x; echo a > ~/rules; ${script}`,
      applies ? ["b"] : ["a", "b"],
    );
  });

  test("a linked worktree shares info/exclude", async () => {
    const tree = await makeTree({}, ENV);
    const start = `git init -q main; echo a > main/.git/info/exclude; ${GIT} -C main commit -q --allow-empty -m x`;
    await expectVisible(tree, `${start}; git -C main worktree add -q ../linked; cd linked; touch a b`, ["b"]);
  });

  test("a submodule has its own info/exclude, and none of the outer rules", async () => {
    const tree = await makeTree({ "outer/.gitignore": "b\n" }, ENV);
    const start = `git init -q outer; git init -q up; ${GIT} -C up commit -q --allow-empty -m x`;
    const add = `${GIT} -C outer submodule -q add "$PWD/up" sub; echo a > outer/.git/modules/sub/info/exclude`;
    await expectVisible(tree, `${start}; ${add}; cd outer/sub; touch a b`, ["b"]);
    expect(await tree.tsfind("outer", ...VISIBLE)).toPrint(["outer/.gitmodules", "outer/sub/b"]);
  });
});
