// The list of -files0-from shares standard input with neither prompts nor commands.
import { expect, test } from "vitest";
import { makeTree, needs } from "../support/index.ts";

test.each([
  "tsfind -files0-from /dev/stdin -ok echo RAN {} ';' <list",
  "tsfind -files0-from list -okdir echo RAN {} ';' <list",
  "ln list same; tsfind -files0-from same -ok echo RAN {} ';' -dry-run <list",
  "cat list | tsfind -files0-from /dev/fd/3 -ok echo RAN {} ';' 3<&0",
  "mkfifo pipe; cat list >pipe & tsfind -files0-from pipe -ok echo RAN {} ';' <pipe",
])("refused: %s", async (script) => {
  const tree = await makeTree({ yak: "", list: "yak\0" });
  expect(await tree.shell(script)).toFail("answers from stdin", { lines: [] });
});

test("/dev/tty is refused where stdin is the terminal", async () => {
  needs("script");
  const tree = await makeTree({}, { terminal: true });
  const { status, stdout, stderr } = await tree.tsfind("-files0-from", "/dev/tty", "-ok", "true", ";");
  expect([status, stdout + stderr]).toEqual([1, expect.stringContaining("answers from stdin")]);
});

test("-ok takes its answers from stdin while the list comes from elsewhere", async () => {
  const tree = await makeTree({ a: "", b: "", list: "a\0b\0" }, { input: "n\ny\n" });
  expect(await tree.tsfind("-files0-from", "list", "-ok", "echo", "{}", ";")).toPrint(["b"], { stderr: "?" });
});

// Longer than one read, so that some of it is still unread when the first command runs.
const LIST = `first\0${"filler\0".repeat(30_000)}last\0`;
const FILES = { first: "", filler: "", last: "", list: LIST };

test.each([
  "tsfind -files0-from - ! -name filler -print -exec cat ';' <list",
  "tsfind -files0-from list ! -name filler -print -exec cat ';' <list",
  "cat list | tsfind -files0-from - ! -name filler -print -exec cat ';'",
  "cat list | tsfind -files0-from /dev/stdin ! -name filler -print -execdir cat ';'",
  "cat list | tsfind -files0-from - ! -name filler -run stdin=copy sh -c 'cat; echo $0' ';'",
])("a command cannot read the list: %s", async (script) => {
  expect(await (await makeTree(FILES)).shell(script)).toPrint(["first", "last"]);
});

test("a command cannot read a list that comes through a socket", async () => {
  const tree = await makeTree(FILES, { input: LIST });
  const words = "-files0-from /dev/stdin ! -name filler -print -exec cat ;".split(" ");
  expect(await tree.tsfind(...words)).toPrint(["first", "last"]);
});

test("a command runs on one root before the next has come through the pipe", async () => {
  const tree = await makeTree({ a: "", b: "" });
  const script = `mkfifo seen; { printf 'a\\0'; read -r _ <seen; printf b; } |
    tsfind -files0-from - -print -name a -exec sh -c 'echo >seen' ';'`;
  expect(await tree.shell(script)).toPrintInOrder(["a", "b"]);
});
