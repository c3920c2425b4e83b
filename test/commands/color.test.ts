import { hostname } from "node:os";
import { describe, expect, test } from "vitest";
import { bytes, file, layer, link, makeTree, needs } from "../support/index.ts";

const paint = (code: string, text: string) => `\x1b[${code}m${text}\x1b[0m`;
const LS_COLORS = "di=34:ln=36:or=31:mi=5:ex=32:*.c=33";

test("the folders in a path and its last name are one span if they share a colour, else two", async () => {
  const tree = await makeTree({ "d/e/x.c": "", "d/plain": "" }, { env: { LS_COLORS } });
  expect(await tree.tsfind("d/", "-color")).toPrint([
    paint("34", "d/"),
    paint("34", "d/e"),
    paint("34", "d/e/") + paint("33", "x.c"),
    `${paint("34", "d/")}plain`,
  ]);
});

test("-printf and -ls colour names and targets, and colour takes no width", async () => {
  const tree = await makeTree(
    { run: file({ mode: 0o755 }), ok: link("run"), bad: link("gone") },
    { env: { LS_COLORS } },
  );
  expect(await tree.tsfind("ok", "bad", "-color", "-printf", "%4p %l\\n")).toPrint([
    `  ${paint("36", "ok")} ${paint("32", "run")}`,
    ` ${paint("31", "bad")} ${paint("5", "gone")}`,
  ]);
  expect((await tree.tsfind("ok", "-color", "-ls")).stdout).toContain(
    `${paint("36", "ok")} -> ${paint("32", "run")}\n`,
  );
});

test("a file with capabilities gets `ca`, where they can be read", async () => {
  needs("root", "setcap");
  const tree = await makeTree(
    { able: file({ mode: 0o755 }), run: file({ mode: 0o755 }) },
    { env: { LS_COLORS: "ca=41:ex=32" } },
  );
  expect(await tree.run("setcap", ["cap_net_raw+p", "able"])).toPrint([]);
  expect(await tree.tsfind("able", "run", "-color")).toPrint([
    paint(layer === "linux" ? "41" : "32", "able"),
    paint("32", "run"),
  ]);
});

test("-print0 and files get no colour", async () => {
  const tree = await makeTree({ d: {} });
  expect(await tree.tsfind("d", "-color", "-print0", "-fprint", "out")).toPrint(["d"], { terminator: "\0" });
  expect(tree.read("out")).toBe("d\n");
});

test("a scheme that cannot be read gives a warning and no colour", async () => {
  const tree = await makeTree({ d: {} }, { env: { LS_COLORS: "di=34:zz" } });
  expect(await tree.tsfind("d", "-color")).toPrint(["d"], { stderr: /'zz' in LS_COLORS/ });
  expect(await tree.tsfind("d")).toPrint(["d"]);
});

describe("colour escapes control characters in a pipe too", () => {
  test.each([
    ["a\x1b]b", String.raw`$'a\e]b'`],
    ["\x07\b\t\n\v\f\r\x01\x7f", String.raw`$'\a\b\t\n\v\f\r\x01\x7F'`],
    [`é'\\x1b\u009b${bytes("\xff")}`, String.raw`$'é\'\\x1b\xC2\x9B\xFF'`],
    ["it's a \\ é", "it's a \\ é"],
  ])("%j", async (name, shown) => {
    const tree = await makeTree({ [name]: "" }, { env: { LS_COLORS } });
    expect(await tree.tsfind("-type", "f", "-color")).toPrint([paint("34", "./") + shown]);
    expect(await tree.tsfind("-type", "f", "-color", "-printf", "%f\\n")).toPrint([shown]);
    expect(await tree.tsfd("-c", "always")).toPrint([shown]);
  });

  test("in folders, targets, trees and padded fields", async () => {
    const tree = await makeTree({ "d\x1b": { ln: link("\x1b") } }, { env: { LS_COLORS } });
    const [folder, name, target] = [paint("34", "$'d\\e'"), paint("31", "ln"), paint("5", "$'\\e'")];
    expect(await tree.tsfind("d\x1b", "-color")).toPrint([folder, paint("34", "$'d\\e/'") + name]);
    expect(await tree.tsfind("d\x1b/ln", "-color", "-printf", "%8h %l\\n")).toPrint([
      `  ${folder} ${target}`,
    ]);
    expect(await tree.tsfind("d\x1b", "-color", "-tree")).toPrint([folder, `└── ${name} -> ${target}`]);
    expect((await tree.tsfd("-l", "-c", "always")).stdout).toContain(`${name} -> ${target}\n`);
    for (const action of ["-printx", "-ls"]) {
      const { stdout } = await tree.tsfind("-color", action);
      expect(stdout).toContain(name);
      expect(
        stdout
          .split("\x1b")
          .slice(1)
          .filter((rest) => !/^\[\d+m/.test(rest)),
      ).toEqual([]);
    }
  });
});

test("tsfd --format makes each line a link when asked, and a name cannot end the link", async () => {
  const tree = await makeTree({ "a\x1b.c": "" });
  expect(await tree.tsfd("--hyperlink=always", "--format", "<{/.}>")).toPrint([
    `\x1b]8;;file://${hostname()}${tree.root}/a%1B.c\x1b\\<a\\x1b>\x1b]8;;\x1b\\`,
  ]);
  expect(await tree.tsfd("--hyperlink", "--format", "<{/.}>")).toPrint(["<a\x1b>"]);
});

describe("on a terminal", () => {
  test.each([
    [{}, [], paint("01;34", "$'d\\n'")],
    [{ LSCOLORS: "Cx" }, [], paint("01;32", "$'d\\n'")],
    [{ LSCOLORS: "Cx", LS_COLORS }, [], paint("34", "$'d\\n'")],
    [{ NO_COLOR: "", LS_COLORS }, [], paint("34", "$'d\\n'")],
    [{ NO_COLOR: "1", LS_COLORS }, ["-color"], paint("34", "$'d\\n'")],
    [{ NO_COLOR: "1" }, [], "d\\n"],
    [{ TERM: "dumb" }, [], "d\\n"],
    [{}, ["-color", "-nocolor"], "d\\n"],
  ])("%j %j", async (env, args, line) => {
    needs("script");
    const tree = await makeTree({ "d\n": {} }, { terminal: true, env });
    expect(await tree.tsfind("d\n", ...args)).toPrint([line]);
  });
});
