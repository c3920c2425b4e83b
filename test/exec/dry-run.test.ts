import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { shellLine } from "../../src/exec/dry-run.ts";
import { bytes, file, link, makeTree, needs, propertyOptions } from "../support/index.ts";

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

test("each kind of command is printed, and is neither asked about nor run", async () => {
  const tree = await makeTree({ "d/f": "" });
  const actions = [
    "-exec rm {} ;",
    "-ok rm {} ;",
    "-okdir rm {} ;",
    "-execdir rm {} +",
    "-exec rm {} +",
    "-print",
  ];
  const inFolder = "(cd -P ./d && rm ./f)";
  expect(
    await tree.tsfind("d", "-dry-run", "-name", "f", "(", ...actions.join(" , ").split(" "), ")"),
  ).toPrintInOrder(["rm d/f", "rm d/f", inFolder, "printf 'd/f\\n'", inFolder, "rm d/f"]);
  expect(await tree.list()).toEqual(["d", "d/f"]);
});

test.each(["dash", "bash"])("%s reads any word back as the same bytes, none of them raw", (shell) => {
  needs(shell);
  const byte = fc.oneof(fc.integer({ min: 1, max: 255 }), fc.constantFrom(...Buffer.from("'\\ a7$%-\n")));
  const word = fc.array(byte, { maxLength: 6 }).map((codes) => String.fromCharCode(...codes));
  const words = fc.sample(word, propertyOptions(300));
  const input = Buffer.from(shellLine(["printf", "%s\\0", ...words]), "latin1");
  expect(input.filter((code) => code < 32 && code !== 10)).toHaveLength(0);
  expect(execFileSync(shell, { input, encoding: "latin1" }).split("\0").slice(0, -1)).toEqual(words);
});
