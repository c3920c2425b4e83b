// Past the first few folders, -delete leaves the freeing of their blocks to a thread.
import { expect, test } from "vitest";
import { makeTree, manyFiles, needs } from "../support/index.ts";
import { NO_FAULT, runWith } from "./inject.ts";

const FOLDERS = Object.fromEntries(Object.keys(manyFiles(150)).map((name) => [name, { sub: { f: "" } }]));

async function deleteWith(fault, ...more: string[]) {
  const tree = await makeTree({ t: FOLDERS });
  const result = await runWith(tree, fault, ["tsfind", "t", "-delete", ...more]);
  return { result, left: await tree.list() };
}

test.each([
  [[], true],
  [["-j1"], false],
  [["-false", "-exec", "umount", "{}", ";"], false],
  [["-false", "-run", "umount", ";"], false],
])("with %j, a thread is used: %s", async (more, isUsed) => {
  const { result, left } = await deleteWith(NO_FAULT, ...more);
  expect(result).toPrint([]);
  expect([left, result.calls.includes("clone")]).toEqual([[], isUsed]);
});

test("without the thread, no more descriptors are held than with it", async () => {
  const { result, left } = await deleteWith({ kind: "clone", effect: "EAGAIN", step: 1, descriptors: 220 });
  expect(result).toPrint([]);
  expect([left, result.struck]).toEqual([[], 1]);
});

test("a folder that cannot be removed is reported", async () => {
  const tree = await makeTree({ t: FOLDERS, u: { full: { kept: "" } } });
  expect(await tree.tsfind("t", "u/full", "!", "-name", "kept", "-delete")).toFail(
    "cannot delete 'u/full': Directory not empty",
  );
  expect(await tree.list()).toEqual(["u", "u/full", "u/full/kept"]);
});

test("the file system can be unmounted as soon as the command has ended", async () => {
  needs("mounts");
  const tree = await makeTree({ t: FOLDERS, m: {} }, { mounts: "mount -t tmpfs none m; cp -a t m" });
  expect(await tree.shell("tsfind m/t -delete && ls m && umount m")).toPrint([]);
});
