import { expect, test } from "vitest";
import { makeTree } from "../support/index.ts";

const FILES = { a: "", b: "", c: "" };

test.each([
  ["", [".", "./a", "./b", "./c"]],
  ["-name a -o -name b", ["./a", "./b"]],
  ["-name a -or -name b -print", ["./b"]],
  ["-name a -o -name b -name c", ["./a"]],
  ["( -name a -o -name b ) -and -name b", ["./b"]],
  ["-type f -a ! -name a", ["./b", "./c"]],
  ["-type f -not ( -name a -o -name b )", ["./c"]],
  ["! ! -name a", ["./a"]],
  ["! -name a -name b", ["./b"]],
  ["-name a , -name b", ["./b"]],
  ["-name a -print , -name a -print", ["./a", "./a"]],
  ["-false -print", []],
  ["-true -o -print", []],
  ["-name a -print -quit -print", ["./a"]],
  ["-quit", []],
])("tsfind %s", async (expression, lines) => {
  const tree = await makeTree(FILES);
  expect(await tree.tsfind(...expression.split(" ").filter(Boolean))).toPrint(lines);
});

test("50,000 terms joined by -o work", async () => {
  const tree = await makeTree(FILES);
  const terms = Array.from({ length: 50_000 }, (_, index) => ["-name", `${index}`, "-o"]).flat();
  expect(await tree.run("tsfind", [...terms, "-name", "b"])).toPrint(["./b"]);
});

test("parentheses nest 1,000 deep, and no deeper", async () => {
  const tree = await makeTree(FILES);
  const nest = (depth: number) => [
    ...Array(depth).fill(["(", "-name", "x", "-o", "-true", "!", "-name", "y"]).flat(),
    ...["-name", "a"],
    ...Array(depth).fill(")"),
  ];
  expect(await tree.run("tsfind", nest(1000))).toPrint(["./a"]);
  expect(await tree.run("tsfind", nest(1001))).toFail(/nest more than 1000 deep/, { lines: [] });
});

test("a usage error points at the argument and suggests the nearest word", async () => {
  const tree = await makeTree({ src: {} });
  const { stderr, status } = await tree.tsfind("src", "-nmae", "*.ts");
  expect(status).toBe(1);
  expect(stderr.split("\n")).toEqual([
    "tsfind: unknown primary '-nmae'; did you mean '-name'?",
    "  tsfind src -nmae '*.ts'",
    "             ^^^^^",
    "",
  ]);
});

test.each([
  ["( )", /must come before '\)'/],
  ["( -true", /'\(' is never closed/],
  ["-true )", /'\)' has no '\('/],
  ["-o -true", /must come before '-o'/],
  ["-true -a", /ends too soon/],
  ["!", /ends too soon/],
  ["-name", /-name needs a pattern/],
  ["-type x", /-type needs/],
  ["-size 1K", /-size needs/],
  ["-links 0x10", /-links needs/],
  ["-maxdepth -1", /-maxdepth needs/],
  ["-perm u+z", /invalid mode/],
  ["-user no-such-user", /unknown user 'no-such-user'/],
  ["-group no-such-group", /unknown group/],
  ["-newer missing", /'missing': No such file or directory/],
  ["-type f name a", /'name' is neither.*did you mean '-name'/],
])("tsfind . -print , %s is refused before anything runs", async (expression, message) => {
  const tree = await makeTree(FILES);
  expect(await tree.tsfind(".", "-print", ",", ...expression.split(" "))).toFail(message, { lines: [] });
});

test("a pattern that the shell expanded gets a hint about quotes", async () => {
  const tree = await makeTree({ "a.c": "", "b.c": "" });
  expect(await tree.shell("tsfind . -name *.c")).toFail(/'b\.c'.*quotes/, { lines: [] });
});

test("an argument reaches the terminal escaped in a message", async () => {
  const tree = await makeTree();
  const result = await tree.tsfind("-\x1b[2J");
  expect(result).toFail("unknown primary '-\\x1b[2J'");
  expect(result.stderr).not.toContain("\x1b");
});

test.each(["tsfind", "walk"])("%s has --help, and --version names the back end", async (command) => {
  const tree = await makeTree();
  expect((await tree.run(command, ["--help"])).stdout).toContain(`Usage: ${command} `);
  const version = await tree.run(command, ["--version"], { env: { TSFIND_BACKEND: "portable" } });
  expect(version.stdout).toMatch(new RegExp(`^${command} \\d+\\.\\d+\\.\\d+ \\(portable back end\\)\n$`));
  expect(await tree.run(command, [], { env: { TSFIND_BACKEND: "fast" } })).toFail(/'native' or 'portable'/);
});
