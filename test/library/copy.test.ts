import { closeSync, openSync, readdirSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { copy } from "../../src/index.ts";
import { expectSameTrees, listed } from "../copy/snapshot.ts";
import { file, hardLink, link, makeTree, manyFiles, onWindows } from "../support/index.ts";

/** Windows lists none, but there too a new descriptor gets the lowest free number. */
function openDescriptors() {
  if (!onWindows) return readdirSync("/dev/fd").length;
  const lowest = openSync(process.execPath, "r");
  closeSync(lowest);
  return lowest;
}

/** Makes the copy's turn end at each entry, however fast the machine is. */
const dawdle = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 12);

test("the report has counts, bytes and errors", async () => {
  const tree = await makeTree({ s: { a: "123", ln: link("a"), sub: manyFiles(100) } });
  const [s, d] = [tree.path("s"), tree.path("d")];
  const before = openDescriptors();
  expect(await copy(s, pathToFileURL(d))).toEqual({
    files: 102,
    folders: 2,
    skipped: 0,
    bytes: 3,
    errors: [],
  });
  expect(openDescriptors()).toBe(before);
  await expectSameTrees(tree, "d", "s");
  expect(await copy(Buffer.from(`${s}/.`), d, { update: true })).toMatchObject({ files: 0, skipped: 102 });
  expect((await copy([`${s}/gone`, `${s}/a`], d)).errors).toMatchObject([
    { path: `${s}/gone`, code: "ENOENT" },
    { path: `${d}/a`, code: "EEXIST" },
  ]);
  expect(await copy(`${s}/a`, d, { overwrite: true })).toMatchObject({ files: 1, errors: [] });
});

test("rejectOnError rejects once the rest has been copied", async () => {
  const tree = await makeTree({ s: { a: "1", b: "2", c: "3" }, d: { a: "", b: "" } });
  const copying = (options) =>
    copy(`${tree.path("s")}/.`, tree.path("d"), { rejectOnError: true, ...options });
  const error = await copying({}).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(AggregateError);
  expect(error).toMatchObject({ errors: [{ code: "EEXIST" }, { code: "EEXIST" }], report: { files: 1 } });
  expect(error.message).toMatch(/already exists.* \(and 1 more\)$/);
  expect(await copying({ inPlace: true })).toMatchObject({ files: 3, errors: [] });
});

test('update: "older" keeps a newer file, and update: true warns as it replaces it', async () => {
  const tree = await makeTree({ a: file({ content: "old", mtime: 5 }), b: "newer" });
  const warned = [];
  const onWarning = ({ path }) => warned.push(path);
  await copy(tree.path("a"), tree.path("b"), { update: "older", onWarning });
  expect([tree.read("b"), warned]).toEqual(["newer", []]);
  await copy(tree.path("a"), tree.path("b"), { update: true, onWarning });
  expect([tree.read("b"), warned]).toEqual(["old", [tree.path("b")]]);
});

test.each([
  {},
  { force: true, failFast: true },
  { update: true, fsync: true },
  { checksum: true, verify: true, manifest: "d/m" },
  { inPlace: true, follow: true },
  { force: true, reflink: "always" },
  { force: true, manifest: "d/folder/../m", failFast: true },
  { force: true, data: {}, where: "-name *" },
  { force: true, dryRun: true, gitignore: true },
])("a copy with %j that meets errors leaves no descriptor or temporary file", async (options) => {
  const same = { sub: manyFiles(70), a: "1", ln: link("a") };
  const tree = await makeTree({
    s: { ...same, twin: hardLink("s/a"), file: {}, folder: "", gone: link("no"), up: link(".") },
    d: { ...same, twin: hardLink("d/a"), file: "", folder: {} },
  });
  const manifest = options.manifest && tree.path(options.manifest);
  const before = openDescriptors();
  const { errors } = await copy(`${tree.path("s")}/.`, tree.path("d"), { ...options, manifest });
  expect(errors).not.toEqual([]);
  expect(openDescriptors()).toBe(before);
  expect((await tree.list()).join()).not.toContain(".tscp-");
});

test("it chooses, fills and lists", async () => {
  const tree = await makeTree({ s: { "{{n}}.c.tpl": "{{@index.n}}", "x.tpl": "", "y.o": "" } });
  const options = {
    data: { n: ["a", "b"] },
    where: ["-name", "*.tpl"],
    exclude: "x*",
    manifest: tree.path("m"),
  };
  const written = [];
  await copy(tree.path("s"), tree.path("d"), {
    ...options,
    onEntry: (entry) => written.push(entry.destination),
  });
  expect(written).toEqual(["d", "d/a.c", "d/b.c"].map((path) => tree.path(path)));
  expect([tree.read("d/b.c"), tree.read("m").replace(/^\w{64} {2}/gm, "")]).toEqual(["1", "a.c\nb.c\n"]);
});

test("totals come during the copy, and the event loop runs meanwhile", async () => {
  const tree = await makeTree({ s: { ...manyFiles(60), big: "x".repeat(1000) } });
  const seen = [];
  let ticks = 0;
  const timer = setInterval(() => ticks++, 1);
  await copy(tree.path("s"), tree.path("d"), { onEntry: dawdle, onProgress: (now) => seen.push(now) });
  clearInterval(timer);
  expect(ticks).toBeGreaterThan(30);
  expect(seen.find((now) => now.totalFiles === 61 && now.totalBytes === 1000).doneFiles).toBeLessThan(61);
  expect(seen.at(-1)).toMatchObject({ doneFiles: 61, doneBytes: 1000, files: 61 });
});

test("an abort rejects with its reason, and leaves whole files and no descriptors", async () => {
  const tree = await makeTree({ s: { a: manyFiles(2000), b: manyFiles(2000) } });
  const [before, listeners] = [openDescriptors(), process.listenerCount("SIGINT")];
  const controller = new AbortController();
  const copying = copy(tree.path("s"), tree.path("d"), { signal: controller.signal });
  setTimeout(() => controller.abort("enough"), 10);
  expect(process.listenerCount("SIGINT")).toBe(listeners);
  await expect(copying).rejects.toBe("enough");
  expect(openDescriptors()).toBe(before);
  expect((await listed(tree, "d")).join()).not.toContain(".tscp-");
  await expect(copy(tree.path("s"), tree.path("e"), { signal: controller.signal })).rejects.toBe("enough");
  expect(readdirSync(tree.root)).not.toContain("e");
});

test("what a callback throws ends the copy cleanly", async () => {
  const tree = await makeTree({ s: { sub: manyFiles(3) } });
  const before = openDescriptors();
  const onEntry = ({ source }) => source.endsWith("f1") && expect.unreachable("mine");
  await expect(copy(tree.path("s"), tree.path("d"), { onEntry })).rejects.toThrow("mine");
  expect(openDescriptors()).toBe(before);
});

test.each([
  ["d", { forse: true }, "unknown option 'forse'; did you mean 'force'?"],
  ["d", { force: "no" }, "option 'force' must be true or false"],
  ["d", { where: "-print" }, "is an action"],
  ["d", { force: true, noClobber: true }, "keeps every existing file"],
  ["s/d", {}, "into itself"],
])("a copy to %s with %j is refused", async (destination, options, message) => {
  const tree = await makeTree({ s: {} });
  await expect(copy(tree.path("s"), tree.path(destination), options)).rejects.toThrow(message);
  expect(await tree.list()).toEqual(["s"]);
});
