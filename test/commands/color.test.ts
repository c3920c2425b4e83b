import { describe, expect, test } from "vitest";
import { backEnd, file, link, makeTree, needs } from "../support/index.ts";

const paint = (code: string, text: string) => `\x1b[${code}m${text}\x1b[0m`;
const LS_COLORS = "di=34:ln=36:or=31:mi=5:ex=32:*.c=33";

test("folders in a path are coloured apart from its last name", async () => {
  const tree = await makeTree({ "d/e/x.c": "", "d/plain": "" }, { env: { LS_COLORS } });
  expect(await tree.tsfind("d/", "-color")).toPrint([
    paint("34", "d/"),
    paint("34", "d/") + paint("34", "e"),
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
    paint(backEnd === "native" ? "41" : "32", "able"),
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

describe("on a terminal", () => {
  test.each([
    [{}, [], paint("01;34", "d\\n")],
    [{ LSCOLORS: "Cx" }, [], paint("01;32", "d\\n")],
    [{ LSCOLORS: "Cx", LS_COLORS }, [], paint("34", "d\\n")],
    [{ NO_COLOR: "", LS_COLORS }, [], paint("34", "d\\n")],
    [{ NO_COLOR: "1", LS_COLORS }, ["-color"], paint("34", "d\\n")],
    [{ NO_COLOR: "1" }, [], "d\\n"],
    [{ TERM: "dumb" }, [], "d\\n"],
    [{}, ["-color", "-nocolor"], "d\\n"],
  ])("%j %j", async (env, args, line) => {
    needs("script");
    const tree = await makeTree({ "d\n": {} }, { terminal: true, env });
    expect(await tree.tsfind("d\n", ...args)).toPrint([line]);
  });
});
