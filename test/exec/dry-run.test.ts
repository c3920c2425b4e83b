import { closeSync, openSync } from "node:fs";
import { expect, test } from "vitest";
import { commandHost } from "../../src/commands/host.ts";
import { Search } from "../../src/evaluate/search.ts";
import { shellLine } from "../../src/exec/dry-run.ts";
import { Writer } from "../../src/output/writer.ts";
import { parseFindCommand } from "../../src/syntax/find/command-line.ts";
import { openSystem } from "../../src/system/backend.ts";
import { bytes, file, link, makeTree } from "../support/index.ts";

test("plain words stay plain", () => {
  expect(shellLine(["rm", "-f", "a=b", "x y"])).toBe("rm -f a=b 'x y'\n");
  expect(shellLine(["rm", "./f"], "src/a")).toBe("(cd -P ./src/a && rm ./f)\n");
});

test.each(["say", "a=b", "time", "if", "s y"])(
  "a shell runs the program %j on the same words",
  async (name) => {
    const tree = await makeTree({ [name]: file({ content: '#!/bin/sh\nprintf "%s\\0" "$@"', mode: 0o755 }) });
    const args = ["", "it's", "$(x) *", "~", "a\nb", "\xe9", "#"];
    const result = await tree.shell(`PATH=$PWD\n${shellLine([name, ...args])}`);
    expect(result).toPrintInOrder(args.map(bytes), { terminator: "\0" });
  },
);

test.each([
  ["-", "-"],
  ["a", "a"],
  ["ln/..", "a"],
])("a shell enters the folder %j as the kernel does", async (folder, reached) => {
  const tree = await makeTree({ "-": {}, "a/b": {}, "other/a": {}, ln: link("a/b") });
  const result = await tree.shell(`CDPATH=other\n${shellLine(["pwd", "-P"], folder)}`);
  expect(result).toPrint([tree.path(reached)]);
});

test("each kind of command is printed, counts as true, and is neither asked about nor run", async () => {
  const tree = await makeTree({ "d/f": "", out: "" });
  const descriptor = openSync(tree.path("out"), "w");
  const stdout = new Writer(descriptor, "out", false);
  const host = { ...commandHost("tsfind", openSystem(), stdout), stdout };
  const actions = "-exec rm {} ; -ok rm {} ; -okdir rm {} ; -execdir rm {} + -exec rm {} + -print";
  const { query } = parseFindCommand([tree.path("d"), "-name", "f", ...actions.split(" ")], host);
  expect(new Search({ ...query, settings: { ...query.settings, dryRun: true } }, host).run()).toBe(0);
  closeSync(descriptor);
  const inFolder = "(cd -P /d && rm ./f)";
  const lines = tree.read("out").replaceAll(tree.root, "").split("\n");
  expect(lines).toEqual(["rm /d/f", "rm /d/f", inFolder, "/d/f", inFolder, "rm /d/f", ""]);
  expect(await tree.list()).toEqual(["d", "d/f", "out"]);
});
