import { expect, test } from "vitest";
import { walkSync } from "../../src/index.ts";
import { file, folder, link, makeTree, needs, nested } from "../support/index.ts";

const MEGABYTE = "x".repeat(2 ** 20);

test("-du counts the blocks of all below an entry", async () => {
  const tree = await makeTree({
    a: { b: { f: MEGABYTE }, g: MEGABYTE },
    hole: file({ size: 2 ** 30 }),
    ln: link("a"),
  });
  expect(await tree.tsfind("-du", "+1500k")).toPrint([".", "./a"]);
  expect(await tree.tsfind("-L", "-du", "+1500k")).toPrint([".", "./a", "./ln"]);
  expect(await tree.tsfind("-du", "-100k")).toPrint(["./hole", "./ln"]);
  expect(await tree.tsfind("-type", "d", "-sort", "du")).toPrintInOrder(["./a/b", "./a", "."]);
  expect(await tree.tsfd("--du", "+1500k")).toPrint(["a/"]);
  expect([...walkSync(tree.root, { where: "-mindepth 1", sortBy: "-du", limit: 1 })][0].name).toBe("a");
  expect((await tree.tsfind("-du", "+1G", "-why", "a")).stdout).toMatch(/its disk use is 2\d{6} bytes/);
});

test("what is excluded still takes up the disk", async () => {
  const tree = await makeTree({ a: { ".f": MEGABYTE } });
  expect(await tree.tsfd("--du", "+1Mi")).toPrint(["a/"]);
});

test("-xdev leaves other file systems out of the figure", async () => {
  needs("mounts");
  const tree = await makeTree({ m: {}, f: MEGABYTE }, { mounts: "mount -t tmpfs none m; cp f m" });
  expect(await tree.tsfind("-du", "+1500k")).toPrint(["."]);
  expect(await tree.tsfind("-xdev", "-du", "+1500k")).toPrint([]);
  const deeper = await makeTree(
    { d: { m: {} } },
    { mounts: "mount -t tmpfs none d/m; head -c 99999 /dev/zero >d/m/f" },
  );
  expect(await deeper.tsfind("-xdev", "-du", "+50k")).toPrint(["./d/m"]);
});

test("an unreadable folder leaves unknown only what it could change", async () => {
  const spec = {
    big: { f: MEGABYTE, shut: folder({}, { mode: 0 }) },
    small: { shut: folder({ f: MEGABYTE }, { mode: 0 }) },
  };
  const tree = await makeTree(spec, { asUser: true });
  const stderr = "'./small/shut': Permission denied";
  expect(await tree.tsfind("-maxdepth", "1", "-du", "+500k")).toFail(stderr, { lines: [".", "./big"] });
  expect(await tree.tsfind("-name", "small", "!", "-du", "+500k", "-rmtree")).toFail("could not be examined");
});

test("a folder that is visited after its contents is measured without what was deleted", async () => {
  const tree = await makeTree({ a: { b: { f: MEGABYTE } } });
  const line = "a -du +500k -type d -print -o -name f -delete";
  for (const mode of [["-dry-run"], []])
    expect(await tree.tsfind(...line.split(" "), ...mode)).toPrint(mode.length > 0 ? ["rm -- a/b/f"] : []);
});

test("a folder deeper than PATH_MAX is measured", async () => {
  const tree = await makeTree(nested(30, "d".repeat(200), { last: { f: MEGABYTE } }));
  expect(await tree.tsfind("-name", "last", "-du", "+500k", "-printf", "%f\n")).toPrint(["last"]);
});

test("a folder's figure is whole although one far below it was measured first", async () => {
  // Enough entries that, in any order of listing, some files follow a folder that is already measured.
  const numbers = Array.from({ length: 12 }, (_, index) => index);
  const entries = numbers.flatMap((index) => [
    [`file${index}`, "x"],
    [`mid${index}`, { deep: { f: "x" } }],
  ]);
  const tree = await makeTree({ top: Object.fromEntries(entries) });
  const { stdout: alone } = await tree.tsfind("top", "-maxdepth", "0", "-printf", "%K");
  const line = "top -depth -name deep -du +1G -o -name top -printf %K\\n";
  expect(Number(alone)).toBeGreaterThan(0);
  expect(await tree.tsfind(...line.split(" "))).toPrint([alone]);
});
