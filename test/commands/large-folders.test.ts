// The walk reads a root or a large folder itself, and threads then help it with the metadata.
import { expect, test } from "vitest";
import { NO_FAULT, runWith } from "../faults/inject.ts";
import { bytes, file, folder, layer, link, makeTree, manyFiles, needs, nested } from "../support/index.ts";

const range = (count) => Array.from({ length: count }, (_, index) => index);

/** Each file has the size that its name says. */
function sizedFiles(count, prefix = "") {
  return Object.fromEntries(range(count).map((size) => [`${prefix}${size}`, file({ size })]));
}

const sizesAndNames = (count) => range(count).map((size) => `${size} ${size}`);
// The POSIX layer cannot tell which file systems GNU find sorts by inode.
const likeFind = layer === "posix" ? "toPrint" : "toPrintInOrder";
const SIZES = ["-mindepth", "1", "-printf", "%s %f\\n"];

test("a large folder comes in GNU find's order", async () => {
  needs("find");
  const tree = await makeTree({
    big: { ...manyFiles(12_000), sub: nested(40, "d") },
    middling: manyFiles(8000),
  });
  const { lines } = await tree.run("find");
  expect(await tree.tsfind())[likeFind](lines);
  expect(await tree.shell("ulimit -n 32; tsfind -links +0"))[likeFind](lines);
});

test("each entry gets its own metadata, as from GNU find", async () => {
  needs("find");
  const tree = await makeTree({
    ...sizedFiles(1200, "long".repeat(60)),
    [bytes("\xff")]: "odd",
    broken: link("missing"),
    whole: link("sorted/77"),
    sorted: { ...sizedFiles(10_500), inner: sizedFiles(7500), small: sizedFiles(3) },
  });
  const format = ["-printf", "%i %s %y %p\\n"];
  for (const words of [["."], [".", "-depth"], ["-L", "."], ["sorted", "-maxdepth", "1"]]) {
    const { lines } = await tree.run("find", [...words, ...format]);
    expect(await tree.run("tsfind", ["-j4", ...words, ...format]))[likeFind](lines);
  }
  const { lines } = await tree.run("find", format);
  for (const order of [["-s"], ["-S", "bfs"]]) expect(await tree.tsfind(...order, ...format)).toPrint(lines);
});

test("a subfolder's access time is the one from before it was read", async () => {
  const subfolders = range(200).map((index) => [`d${index}`, folder({ f: "" }, { atime: 1000 })]);
  const tree = await makeTree({ ...sizedFiles(3000), ...Object.fromEntries(subfolders) });
  const { lines } = await tree.tsfind("-j4", "-mindepth", "1", "-printf", "%y %As\\n");
  expect(lines.filter((line) => line.startsWith("d"))).toEqual(Array(200).fill("d 1000"));
});

test("a command's change to a later file is seen", async () => {
  const tree = await makeTree(sizedFiles(600, "f"));
  const emptyAll = ["-exec", "sh", "-c", "truncate -s 0 f*", ";"];
  const { lines } = await tree.tsfind("-j4", "-type", "f", "-size", "+0", ...emptyAll, "-print");
  expect(lines).toHaveLength(1);
});

test("metadata that cannot be had is reported once for each entry", async () => {
  const tree = await makeTree({ shut: folder(sizedFiles(600), { mode: 0o400 }) }, { asUser: true });
  const result = await tree.tsfind("-j4", "shut", "-mindepth", "1", "-size", "+0");
  expect(result).toFail(/Permission denied/);
  const reported = range(600).map((name) => `tsfind: 'shut/${name}': Permission denied`);
  expect(result.stderr.trimEnd().split("\n").sort()).toEqual(reported.sort());
});

// The injected faults strike statx.
if (layer === "linux") {
  test("threads fetch each entry's metadata once", async () => {
    const tree = await makeTree(sizedFiles(3000));
    const stats = ({ calls }) => calls.filter((call) => call === "stat").length;
    const alone = await runWith(tree, NO_FAULT, ["tsfind", "-j1", ...SIZES]);
    const helped = await runWith(tree, NO_FAULT, ["tsfind", "-j4", ...SIZES]);
    expect(helped).toPrint(sizesAndNames(3000));
    expect(stats(helped)).toBe(stats(alone));
    expect([alone.calls.includes("clone"), helped.calls.includes("clone")]).toEqual([false, true]);
  });

  test.each([
    { kind: "clone", effect: "EAGAIN", step: 1 },
    { kind: "stat", effect: "EINTR", step: 2 },
    { kind: "stat", effect: "EIO", first: 12 },
  ])("$effect at $kind changes nothing", async (fault) => {
    const result = await runWith(await makeTree(sizedFiles(3000)), fault, ["tsfind", "-j4", ...SIZES]);
    expect(result).toPrint(sizesAndNames(3000));
    expect(result.struck).toBeGreaterThan(0);
  });
}
