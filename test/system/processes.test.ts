import { closeSync, openSync, renameSync, rmSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { wordCost } from "../../src/system/processes.ts";
import { openProcesses } from "../exec/processes-under-test.ts";
import { backEnd, file, makeTree } from "../support/index.ts";

const exited = (status) => ({ kind: "exited", status });
const failed = (code) => ({ kind: "failed", error: expect.objectContaining({ code }) });
const exiting = (status, mode = 0o755) => file({ content: `#!/bin/sh\nexit ${status}\n`, mode });
const at = (path) => ({ descriptor: undefined, path });

afterEach(() => vi.unstubAllEnvs());

test.each([
  [["sh", "-c", "exit 255"], exited(255)],
  [["sh", "-c", "kill -TERM $$"], { kind: "killed", signal: 15 }],
  [["sh", "-c", "exit $#", "", "", "a b", ""], exited(3)],
  [["no-such-program"], failed("ENOENT")],
  [[""], failed("ENOENT")],
  [["/"], failed("EACCES")],
  [["true", "a\0b"], failed("EINVAL")],
])("running %j", (words, outcome) => {
  expect(openProcesses().run(words)).toEqual(outcome);
});

test("the argument room is real, and past the limit comes E2BIG", () => {
  const processes = openProcesses();
  const word = "x".repeat(1000);
  const count = Math.floor(processes.argumentRoom() / wordCost(word.length)) - 1;
  expect(processes.run(["true", ...Array(count).fill(word)])).toEqual(exited(0));
  const tooMany = backEnd === "native" ? count + 3 : 8000;
  expect(processes.run(["true", ...Array(tooMany).fill(word)])).toEqual(failed("E2BIG"));
});

test("the search passes over what cannot be run, and says so if nothing else is there", async () => {
  const tree = await makeTree({ plain: "", "a/p": exiting(1, 0o644), "b/p": {}, "c/p": exiting(3) });
  const run = (...folders) => {
    vi.stubEnv("PATH", folders.map((name) => tree.path(name)).join(":"));
    return openProcesses().run(["p"]);
  };
  expect(run("missing", "plain", "a", "b", "c")).toEqual(exited(3));
  expect(run("a", "missing")).toEqual(failed("EACCES"));
});

test("a program that has gone is looked for again", async () => {
  const tree = await makeTree({ "a/p": exiting(1), "b/p": exiting(2) });
  vi.stubEnv("PATH", `${tree.path("a")}:${tree.path("b")}`);
  const processes = openProcesses();
  expect(processes.run(["p"])).toEqual(exited(1));
  rmSync(tree.path("a/p"));
  expect(processes.run(["p"])).toEqual(exited(2));
});

test("an empty entry in PATH is the child's folder, each time", async () => {
  const tree = await makeTree({ "with/p": exiting(1), without: {}, "bin/p": exiting(2) });
  vi.stubEnv("PATH", `:${tree.path("bin")}`);
  const processes = openProcesses();
  expect(processes.run(["p"], at(tree.path("without")))).toEqual(exited(2));
  expect(processes.run(["p"], at(tree.path("with")))).toEqual(exited(1));
});

test("with no PATH the system's programs are found", () => {
  vi.stubEnv("PATH", undefined);
  expect(openProcesses().run(["sh", "-c", "exit 4"])).toEqual(exited(4));
});

test("a script without a #! line is run by sh", async () => {
  const tree = await makeTree({ p: file({ content: "exit $2", mode: 0o755 }) });
  vi.stubEnv("PATH", tree.root);
  expect(openProcesses().run(["p", "; exit 1", "7"])).toEqual(exited(7));
});

if (backEnd === "native") {
  test("a folder's descriptor wins over its path", async () => {
    const tree = await makeTree({ "old/p": exiting(5) });
    const descriptor = openSync(tree.path("old"), "r");
    renameSync(tree.path("old"), tree.path("new"));
    expect(openProcesses().run(["./p"], { descriptor, path: tree.path("old") })).toEqual(exited(5));
    closeSync(descriptor);
  });
}

test("a missing folder is a failure", async () => {
  const tree = await makeTree();
  expect(openProcesses().run(["true"], at(tree.path("missing")))).toEqual(failed("ENOENT"));
});
