import { chmodSync, lstatSync, statSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { cannotApply, makeTree, underWine } from "../support/index.ts";
import { backslashed, TREE } from "./trees.ts";

describe("metadata", () => {
  test("PATHEXT says what is executable", async () => {
    const tree = await makeTree(TREE, { env: { PATHEXT: ".EXE;.CMD" } });
    expect(await tree.tsfind("-type", "f", "-executable", "-perm", "/111")).toPrint(["./job.cmd"]);
    expect(await tree.tsfind("-type", "d", "!", "-executable")).toPrint([]);
    expect(await tree.tsfd("-tx")).toPrint(["job.cmd"]);
  });

  test("an owner is shown as unknown, and cannot be tested", async () => {
    const tree = await makeTree(TREE);
    const listed = await tree.tsfind(".\\a.ts", "-ls", "-printf", "%u:%g\\n");
    expect([listed.status, ...listed.lines]).toEqual([
      0,
      expect.stringMatching(/ -rw-r--r-- +1 \? +\? +1 .* \.\\a\.ts$/),
      "?:?",
    ]);
    for (const words of [["-user", "0"], ["-gid", "+0"], ["-nouser"], ["-printf", "%U"]])
      expect(await tree.tsfind(...words)).toFail("not known on Windows");
    expect(await tree.tsfind("-xattr")).toFail("reading extended attributes needs");
  });

  test("NUL is the null device", async () => {
    const tree = await makeTree({ a: "" });
    expect(await tree.tsfind("-fprint", "NUL", "-fprint", "/dev/null")).toPrint([]);
    expect(await tree.list()).toEqual(["a"]);
  });

  test("read-only files are copied, replaced and deleted", async () => {
    const tree = await makeTree({ s: { f: "new" }, d: { s: { f: "older" } } });
    for (const path of ["s/f", "d/s/f"]) chmodSync(tree.path(path), 0o444);
    expect(await tree.tscp("-f", "s", "d")).toPrint([]);
    expect([tree.read("d/s/f"), statSync(tree.path("d/s/f")).mode & 0o777]).toEqual(["new", 0o444]);
    expect(await tree.tsfind("s", "d", "-delete")).toPrint([]);
    expect(await tree.list()).toEqual([]);
  });

  test("a junction is a link", async () => {
    if (underWine) cannotApply("junctions");
    const tree = await makeTree({ in: {}, out: { precious: "" } });
    symlinkSync(backslashed(tree.path("out")), tree.path("in/j"), "junction");
    expect(await tree.tsfind("in", "-printf", "%y %p\\n")).toPrint(["d in", "l in/j"]);
    expect(await tree.tsfind("-L", "in", "-type", "f")).toPrint(["in/j/precious"]);
    expect(await tree.with({ cwd: "in/j" }).tsfind()).toPrint([".", "./precious"]);
    expect(await tree.tscp("out", "in\\j\\copy")).toFail("into itself");
    expect(await tree.tscp("in", "copy")).toPrint([]);
    expect(lstatSync(tree.path("copy/j")).isSymbolicLink()).toBe(true);
    expect(await tree.tsfind("in", "copy", "-delete")).toPrint([]);
    expect(await tree.list()).toEqual(["out", "out/precious"]);
  });
});

describe("tscp", () => {
  test("operands have either separator, and may have a drive", async () => {
    const tree = await makeTree({ ...TREE, dist: { src: { "b.ts": "mine" } } });
    const [drive, top] = [tree.root.slice(0, 2), backslashed(tree.root)];
    expect(await tree.tscp("-f", "src\\b.ts", "dist")).toPrint([]);
    expect(await tree.tscp("--exclude", "sub\\c.ts", "src", `${top}\\out`)).toPrint([]);
    expect(await tree.tscp(`${drive}a.ts`, `\\\\?\\${top}\\new\\deep\\`)).toPrint([]);
    expect(await tree.tscp("src\\sub\\", `${drive}other`)).toPrint([]);
    const paths = ["dist/b.ts", "dist/src/b.ts", "out/b.ts", "new/deep/a.ts", "other/c.ts"];
    expect(paths.map((path) => tree.read(path))).toEqual(["b", "mine", "b", "a", "c"]);
    expect(await tree.list()).not.toContain("out/sub/c.ts");
  });

  test("a copy does not land in its source, however that is spelled", async () => {
    const tree = await makeTree(TREE);
    const before = await tree.list();
    for (const target of [
      "SRC\\Sub\\x",
      `\\\\?\\${backslashed(tree.root)}\\src\\x`,
      `${tree.root.slice(0, 2)}src\\x`,
    ])
      expect(await tree.tscp("src", target)).toFail("into itself");
    expect(await tree.tscp("-f", "a.ts", "A.TS")).toFail("are the same file");
    expect(await tree.list()).toEqual(before);
  });

  test.each(["a.ts:stream", "what?", "dot.", "space ", "NUL", "com1.txt", "dist\\aux\\x"])(
    "the name %j is refused",
    async (name) => {
      const tree = await makeTree(TREE);
      const before = await tree.list();
      expect(await tree.tscp("job.cmd", name)).toFail("Windows");
      expect(await tree.list()).toEqual(before);
    },
  );

  test("so is a name that a template makes, in a dry run too", async () => {
    const tree = await makeTree({ s: { "{{name}}": "" } });
    for (const words of [["--dry-run"], []])
      expect(await tree.tscp(...words, "--set", "name=C:x", "s", "d")).toFail("cannot hold ':'");
  });
});

describe("ignore rules", () => {
  const REPO = { ".git/HEAD": "ref: refs/heads/main\n", "a.log": "", "b.tmp": "" };

  test("core.ignoreCase holds, and a rule file is found in any case", async () => {
    const tree = await makeTree({
      ...REPO,
      ".git/config": "[core]\nignorecase = true\n",
      "sub/.GitIgnore": "*.LOG\n",
      "sub/c.log": "",
    });
    expect(await tree.tsfind(backslashed(tree.root), "-ignored", "-printf", "%P\\n")).toPrint(["sub/c.log"]);
  });

  test("git's configuration is found where Git for Windows keeps it", async () => {
    const tree = await makeTree({
      r: REPO,
      Git: { "cmd/git.exe": "", "etc/gitconfig": "[core]\nexcludesFile = ~/rules\n" },
      profile: { rules: "*.log\n" },
      data: { "Git/ignore": "*.tmp\n", "fd/ignore": "*.log\n" },
    });
    const at = (path) => backslashed(tree.path(path));
    const inRepository = tree.with({
      cwd: "r",
      env: { HOME: undefined, HOMEDRIVE: "", USERPROFILE: at("profile") },
    });
    expect(await inRepository.with({ env: { PATH: at("Git/cmd") } }).tsfind("-ignored")).toPrint(["./a.log"]);
    expect(await inRepository.with({ env: { APPDATA: at("data") } }).tsfind("-ignored")).toPrint(["./b.tmp"]);
    expect(await inRepository.with({ env: { APPDATA: at("data") } }).tsfd()).toPrint([]);
  });
});
