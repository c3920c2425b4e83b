import { copyFileSync } from "node:fs";
import { expect, test } from "vitest";
import { makeTree, manyFiles } from "../support/index.ts";
import { backslashed, TREE } from "./trees.ts";

const CRLF = { terminator: "\r\n" };
/** It passes its arguments on as npm's shims do. */
const SHIM = {
  "bin/show.cmd": `@"${process.execPath}" "%~dp0show.js" %*\r\n`,
  "bin/show.js": "console.log(JSON.stringify(process.argv.slice(2)))",
};

async function treeWithShim(spec) {
  const tree = await makeTree({ ...SHIM, ...spec });
  return tree.with({
    env: { PATH: `.;;"${backslashed(tree.path("bin"))}";${process.env.PATH};`, SECRET: "x" },
  });
}

test("a batch file runs by its path, with or without its ending", async () => {
  const tree = await makeTree(TREE);
  const words = ["-exec", ".\\job.cmd", "{}", ";", "-exec", "./job", "two", "\\;"];
  expect(await tree.tsfind("a.ts", ...words)).toPrint(["job a.ts", "job two"], CRLF);
});

test("a batch file gets every name as text", async () => {
  const names = ["a b", "a&echo pwned", "!SECRET!", "a^b", "(a)", "a;b,c=d", "é日本", "'"];
  const tree = await treeWithShim({ in: Object.fromEntries(names.map((name) => [name, ""])) });
  const words = ["", 'say "a&b"', "dir with\\", 'a\\"b', "a|b<c>d"];
  const paths = names.map((name) => `in/${name}`).sort();
  const expected = [JSON.stringify([...words, ...paths])];
  expect(await tree.tsfind("-s", "in", "-type", "f", "-exec", "show", ...words, "{}", "+")).toPrint(expected);
  const parallel = await tree.tsfd("-j2", "[!&]", "in", "-x", "show");
  expect(parallel).toPrint(paths.filter((path) => /[!&]/.test(path)).map((path) => JSON.stringify([path])));
});

test("a word that cmd.exe would change is refused", async () => {
  const tree = await makeTree({ ...TREE, "%PATH%": "" });
  expect(await tree.tsfind("%PATH%", "-exec", ".\\job", "{}", "+")).toFail("'%PATH%' holds '%'", {
    lines: [],
  });
  expect(await tree.tsfind("a.ts", "-exec", ".\\job", "a\nb", ";")).toFail("cmd.exe cannot pass on", {
    lines: [],
  });
});

test("after cmd /c each word is text, unless there is only one", async () => {
  const tree = await makeTree({ "a&echo pwned": "contents\r\n" });
  expect(await tree.tsfind("a&echo pwned", "-exec", "cmd", "/c", "type", "{}", "\\;")).toPrint(
    ["contents"],
    CRLF,
  );
  expect(await tree.tsfind(".", "-prune", "-exec", "cmd", "/c", "echo one&echo two", ";")).toPrint(
    ["one", "two"],
    CRLF,
  );
});

test.each([
  ["a batch file", ["show"], 150],
  ["a program", ["node", "bin/show.js"], 500],
])("{} + fits the command line of %s", async (_, command, count) => {
  const tree = await treeWithShim({ in: manyFiles(count, (index) => `${index} `.padEnd(100, "x")) });
  const { lines, status } = await tree
    .with({ env: { PATH: `${tree.path("bin")};${process.execPath}\\..` } })
    .tsfind("in", "-type", "f", "-exec", ...command, "{}", "+");
  expect([status, lines.length > 1]).toEqual([0, true]);
  expect(new Set(lines.flatMap((line) => JSON.parse(line))).size).toBe(count);
});

test("a program in the working or the searched folder is never chosen", async () => {
  const tree = await treeWithShim({ "tool.cmd": "@echo wrong\r\n", in: { "show.cmd": "@echo wrong\r\n" } });
  copyFileSync(`${process.env.SystemRoot}\\System32\\hostname.exe`, tree.path("in/tool.exe"));
  expect(await tree.tsfind("in", "-prune", "-exec", "tool", ";")).toFail("'tool': No such file");
  expect(await tree.tsfind("in", "-name", "tool.exe", "-execdir", "tool", "{}", ";")).toFail(
    "'tool': No such file",
  );
  expect(await tree.tsfind(".\\in", "-name", "tool.exe", "-execdir", "show", "{}", ";")).toPrint([
    JSON.stringify([".\\tool.exe"]),
  ]);
});

test("a script that needs an interpreter is refused, and a status is kept", async () => {
  const tree = await makeTree({ "a.js": "", "no.cmd": "@exit 3\r\n" });
  expect(await tree.tsfind("a.js", "-exec", "./a.js", ";")).toFail("put its interpreter before it");
  expect(await tree.tsfind("a.js", "-exec", "./no", ";", "-o", "-print")).toPrint(["a.js"]);
});
