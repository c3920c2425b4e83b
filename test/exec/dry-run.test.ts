import { expect, test } from "vitest";
import { shellLine } from "../../src/exec/dry-run.ts";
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
