import { expect, test } from "vitest";
import { makeTree, needs } from "../support/index.ts";

test("a -glob that finds nothing on a terminal offers the one for any depth", async () => {
  needs("script");
  const tree = await makeTree({ src: { "a.ts": "" }, "b.js": "" });
  const onTerminal = async (...words) => (await tree.with({ terminal: true }).tsfind(...words)).stdout;
  expect(await onTerminal("-glob", "*.ts")).toContain("for any depth, write '**/*.ts'");
  expect(await onTerminal("-glob", "*.js")).not.toContain("depth");
  expect(await onTerminal("-glob", "*.js", "-count")).not.toContain("depth");
  expect(await onTerminal("-glob", "src/*.js")).toBe("");
  expect(await tree.tsfind("-glob", "*.ts")).toPrint([]);
});

test("--why with a bare name offers the path that has it", async () => {
  const tree = await makeTree({ src: { "a.ts": "", b: "" }, b: "" });
  expect((await tree.tsfd("x", "--why", "a.ts")).lines.at(-1)).toContain("did you mean 'src/a.ts'?");
  for (const path of ["b", "none", "./a.ts"])
    expect((await tree.tsfd("x", "--why", path)).stdout).not.toContain("did you mean");
});

test("a -limit before the action warns that the action misses the last entry", async () => {
  const tree = await makeTree({ a: "", b: "" });
  const stderr = "-limit 2 quits before -print runs on the last entry; put it after -print";
  expect(await tree.tsfind("a", "b", "-limit", "2", "-print")).toPrint(["a"], { stderr });
  expect(await tree.tsfind("a", "b", "-nowarn", "-limit", "2", "-print")).toPrint(["a"]);
  expect(await tree.tsfind("a", "b", "-print", "-limit", "2")).toPrint(["a", "b"]);
  expect(await tree.tsfind(..."a b -name b -limit 1 -o -print".split(" "))).toPrint(["a"]);
});
