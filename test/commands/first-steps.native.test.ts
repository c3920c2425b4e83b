// What people type before they have read the manual.
import { expect, test } from "vitest";
import { makeTree, needs } from "../support/index.ts";

test.each(["tsfind", "walk", "tsfd", "tscp"])("%s -h prints the help", async (command) => {
  const tree = await makeTree();
  const result = await tree.run(command, ["-h"]);
  expect(result.status).toBe(0);
  expect(result.stdout).toContain(`Usage: ${command} `);
});

test("a name in the place of the root gets advice, but only at a terminal", async () => {
  needs("script");
  const tree = await makeTree({ src: { "a.ts": "" } });
  const terminal = tree.with({ terminal: true, env: { NO_COLOR: "1" } });
  const missing = "tsfind: '*.ts': No such file or directory";
  expect(await terminal.tsfind("*.ts")).toPrintInOrder(
    ["tsfind: the first argument is where to search; to find a name, use -name '*.ts'", missing],
    { status: 1 },
  );
  expect(await terminal.tsfind("src")).toPrint(["src", "src/a.ts"]);
  expect((await tree.tsfind("*.ts")).stderr).toBe(`${missing}\n`);
});

test("tscp takes cp's -rp", async () => {
  const tree = await makeTree({ src: { a: "text" } });
  expect(await tree.tscp("-rp", "src", "copy")).toPrint([]);
  expect(tree.read("copy/a")).toBe("text");
});
