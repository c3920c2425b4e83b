import { lstatSync, renameSync, rmSync, Stats, statSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { WalkError, walk, walkSync } from "../../src/index.ts";
import {
  bytes,
  encode,
  fifo,
  file,
  layer,
  link,
  makeTree,
  manyFiles,
  needs,
  nested,
} from "../support/index.ts";
import { below, found, wideTree } from "./walks.ts";

const SMALL = { a: { x: "", y: { z: "" } }, b: "" };

describe("roots", () => {
  test("a root comes first, at depth 0, and nothing is left out", async () => {
    const tree = await makeTree({ ".hidden": "", "old~": "", sub: { ln: link("..") }, pipe: fifo() });
    const entries = await walk(tree.root, { sort: true }).toArray();
    expect(entries.map((entry) => ({ ...entry }))).toEqual(
      [
        { path: tree.root, name: "tree", depth: 0, type: "directory" },
        { path: tree.path(".hidden"), name: ".hidden", depth: 1, type: "file" },
        { path: tree.path("old~"), name: "old~", depth: 1, type: "file" },
        { path: tree.path("pipe"), name: "pipe", depth: 1, type: "fifo" },
        { path: tree.path("sub"), name: "sub", depth: 1, type: "directory" },
        { path: tree.path("sub/ln"), name: "ln", depth: 2, type: "symlink" },
      ].map((entry) => ({ ...entry, afterContents: false })),
    );
  });

  test("strings, Buffers and file URLs are roots, and never patterns", async () => {
    const tree = await makeTree({ "*": "", "é #": "", [bytes("\xff")]: "", other: "" });
    const roots = [tree.path("*"), pathToFileURL(tree.path("é #")), encode(tree.path(bytes("\xff")))];
    expect([...walkSync(roots)].map(({ name }) => name)).toEqual(["*", "é #", "\ufffd"]);
    expect(walkSync(new Set(roots)).toArray()).toHaveLength(3);
    expect(walkSync(new Uint8Array(encode(tree.path("*")))).toArray()).toHaveLength(1);
    expect(await walk([]).toArray()).toEqual([]);
  });

  test("a root's spelling is kept", async () => {
    const tree = await makeTree({ a: { x: "" } });
    const entries = walkSync(`${tree.root}/./a/`).toArray();
    expect(entries.map(({ path, name }) => [path, name])).toEqual([
      [`${tree.root}/./a/`, "a"],
      [`${tree.root}/./a/x`, "x"],
    ]);
  });
});

describe("order", () => {
  test("both forms give GNU find's order, with any number of threads", async () => {
    needs("find");
    const tree = await makeTree(wideTree(12));
    const { lines } = await tree.run("find", [tree.root]);
    for (const threads of [1, 4, undefined]) {
      expect([...walkSync(tree.root, { threads })].map(({ path }) => path)).toEqual(lines);
      const paths = [];
      for await (const { path } of walk(tree.root, { threads })) paths.push(path);
      expect(paths).toEqual(lines);
    }
  });

  test.each([
    ["pre", ". a a/x a/y a/y/z b"],
    ["post", "a/x a/y/z a/y a b ."],
    ["both", ". a a/x a/y a/y/z a/y a b ."],
    ["breadth", ". a b a/x a/y a/y/z"],
  ] as const)("%s", async (order, expected) => {
    expect(await found(await makeTree(SMALL), { order })).toEqual(expected.split(" "));
  });

  test("afterContents tells a folder's two visits apart", async () => {
    const tree = await makeTree({ x: "" });
    expect([...walkSync(tree.root, { order: "both" })].map((entry) => entry.afterContents)).toEqual([
      false,
      false,
      true,
    ]);
  });

  test("a comparator may use stat()", async () => {
    const tree = await makeTree({ a: "123", b: "1", c: "12" });
    const options = { minDepth: 1, sort: (a, b) => a.stat().size - b.stat().size };
    expect(await found(tree, options)).toEqual(["b", "c", "a"]);
  });

  test("depth limits", async () => {
    const tree = await makeTree(SMALL);
    expect(await found(tree, { minDepth: 2, maxDepth: 2 })).toEqual(["a/x", "a/y"]);
    expect(await found(tree, { maxDepth: 0 })).toEqual(["."]);
    expect(await found(tree, { minDepth: 3, maxDepth: Infinity })).toEqual(["a/y/z"]);
  });
});

describe("links", () => {
  test("following is opt-in", async () => {
    const tree = await makeTree({ t: { ln: link("../other") }, other: { x: "" }, top: link("t") });
    const list = (follow) => below(tree, walkSync(tree.path("top"), { follow }));
    expect(list(undefined)).toEqual(["top"]);
    expect(list("roots")).toEqual(["top", "top/ln"]);
    expect(list("always")).toEqual(["top", "top/ln", "top/ln/x"]);
  });

  test("a loop is an error that names the ancestor", async () => {
    const tree = await makeTree({ a: { b: { up: link("..") } } });
    const errors = [];
    const paths = below(
      tree,
      walkSync(tree.root, { follow: "always", onError: (error) => errors.push(error) }),
    );
    expect(paths).toEqual([".", "a", "a/b"]);
    expect(errors).toMatchObject([
      { code: "ELOOP", path: tree.path("a/b/up"), depth: 3, ancestor: tree.path("a") },
    ]);
  });
});

describe("an entry", () => {
  test("has its exact bytes, under a folder with a name past ASCII too", async () => {
    const tree = await makeTree({ é: { plain: "", "😀": "", [bytes("d\xe9")]: "" } });
    const entries = walkSync(tree.root, { minDepth: 2, sort: true }).toArray();
    expect(below(tree, entries)).toEqual(["é/d\ufffd", "é/plain", "é/😀"]);
    expect(entries.map(({ pathBytes }) => pathBytes)).toEqual(
      [bytes("d\xe9"), "plain", "😀"].map((name) => encode(tree.path("é", name))),
    );
  });

  test("stat() is Node's, in the loop and after it", async () => {
    const times = { mtime: 1_000_000_000_123_456_789n, atime: new Date(-5_000) };
    const tree = await makeTree({
      f: file({ content: "abc", mode: 0o640, ...times }),
      ln: link("f"),
      gone: link("no"),
    });
    for (const follow of ["never", "always"] as const) {
      const options = { minDepth: 1, follow };
      const late = walkSync(tree.root, options).toArray();
      for (const entry of walkSync(tree.root, options)) {
        const expected = (follow === "always" && entry.name !== "gone" ? statSync : lstatSync)(entry.path);
        // POSIX has no birth time. macOS adds one.
        if (layer === "posix" && process.platform === "linux")
          Object.assign(expected, { birthtimeMs: 0, birthtime: new Date(0) });
        expect(entry.stat()).toBeInstanceOf(Stats);
        expect(entry.stat()).toStrictEqual(expected);
        expect(late.shift().stat()).toStrictEqual(expected);
        expect(entry.stat().isFile()).toBe(expected.isFile());
      }
    }
  });

  test("stat() is lazy, and fetched once", async () => {
    const tree = await makeTree({ f: "1" });
    const [entry] = walkSync(tree.root, { minDepth: 1 });
    writeFileSync(entry.path, "12");
    expect(entry.stat().size).toBe(2);
    writeFileSync(entry.path, "123");
    expect(entry.stat().size).toBe(2);
  });

  test("stat() works past PATH_MAX after the walk", async () => {
    const tree = await makeTree(nested(20, "d".repeat(250), { leaf: "12345" }));
    const entries = await walk(tree.root).toArray();
    expect(entries.map((entry) => entry.stat().isDirectory())).toEqual([...Array(21).fill(true), false]);
    expect(entries.at(-1).stat().size).toBe(5);
  });

  test("stat() of a file that has gone throws a WalkError", async () => {
    const tree = await makeTree({ f: "" });
    const [entry] = walkSync(tree.root, { minDepth: 1 });
    renameSync(entry.path, tree.path("g"));
    expect(() => entry.stat()).toThrow(WalkError);
    expect(() => entry.stat()).toThrow(
      expect.objectContaining({ code: "ENOENT", path: entry.path, depth: 1 }),
    );
  });
});

describe("skipping from the loop", () => {
  async function steer(options, name, method) {
    const tree = await makeTree({ a: { x: "", y: { z: "" }, zz: "" }, b: { w: "" } });
    const [entries, answers] = [[], []];
    for await (const entry of walk(tree.root, { sort: true, minDepth: 1, ...options })) {
      entries.push(entry);
      if (entry.name === name) answers.push(entry[method]());
    }
    return [below(tree, entries).join(" "), ...answers];
  }

  test.each([
    ["pre", "a", "skip", "a b b/w", true],
    ["breadth", "a", "skip", "a b b/w", true],
    ["both", "a", "skip", "a a b b/w b", true, false],
    ["post", "a", "skip", "a/x a/y/z a/y a/zz a b/w b", false],
    ["pre", "x", "skip", "a a/x a/y a/y/z a/zz b b/w", false],
    ["pre", "y", "skipSiblings", "a a/x a/y b b/w", true],
    ["post", "y", "skipSiblings", "a/x a/y/z a/y a b/w b", true],
    ["breadth", "x", "skipSiblings", "a b a/x b/w", true],
  ])("order %s, %s.%s()", async (order, name, method, ...expected) => {
    expect(await steer({ order }, name, method)).toEqual(expected);
  });

  test("a late call does nothing, and says so", async () => {
    const tree = await makeTree({ a: { x: "" }, b: { y: "" } });
    const entries = [];
    for (const entry of walkSync(tree.root, { sort: true })) {
      for (const earlier of entries) expect([earlier.skip(), earlier.skipSiblings()]).toEqual([false, false]);
      entries.push(entry);
    }
    expect(below(tree, entries)).toEqual([".", "a", "a/x", "b", "b/y"]);
  });

  test("what was read ahead of a skip is thrown away", async () => {
    const tree = await makeTree(wideTree(12));
    const paths = [];
    for (const entry of walkSync(tree.root, { threads: 4 })) {
      paths.push(entry.path);
      if (entry.name === "d3") entry.skip();
    }
    const all = [...walkSync(tree.root)].map(({ path }) => path);
    expect(paths).toEqual(all.filter((path) => !path.includes("/d3/")));
  });

  test("with one thread, a folder is read after the loop has seen it", async () => {
    const tree = await makeTree(wideTree(6));
    let added = 0;
    for (const entry of walkSync(tree.root, { threads: 1 })) {
      if (entry.type === "directory") writeFileSync(`${entry.path}/added`, "");
      if (entry.name === "added") added++;
    }
    expect(added).toBe(1 + 6 + 36);
  });

  test("a loop in post order can remove the tree", async () => {
    const tree = await makeTree({ ...wideTree(8), big: manyFiles(300) });
    for await (const entry of walk(tree.root, { order: "post", minDepth: 1 })) {
      rmSync(entry.pathBytes, { recursive: entry.type === "directory" });
    }
    expect(await tree.list()).toEqual([]);
  });
});

describe("the async form", () => {
  test("answers calls that were not awaited in order", async () => {
    const tree = await makeTree(SMALL);
    const entries = walk(tree.root, { sort: true });
    const results = await Promise.all(Array.from({ length: 8 }, () => entries.next()));
    expect(results.map(({ value }) => value?.name)).toEqual([
      "tree",
      "a",
      "x",
      "y",
      "z",
      "b",
      undefined,
      undefined,
    ]);
  });

  // Each entry takes longer than a turn, so the count does not depend on the machine's speed.
  const dawdle = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 6);

  async function roundsOfLoopDuring(work) {
    let rounds = 0;
    const count = () => {
      rounds++;
      pending = setImmediate(count);
    };
    let pending = setImmediate(count);
    await work();
    clearImmediate(pending);
    return rounds;
  }

  test("lets the event loop run between slow bodies that never wait", async () => {
    const tree = await makeTree(manyFiles(10));
    const rounds = await roundsOfLoopDuring(async () => {
      for await (const _ of walk(tree.root)) dawdle();
    });
    expect(rounds).toBeGreaterThanOrEqual(10);
  });

  test("and between slow filters, of walks side by side", async () => {
    const tree = await makeTree(manyFiles(5));
    const search = () => walk(tree.root, { filter: () => dawdle() === "never" }).toArray();
    expect(
      await roundsOfLoopDuring(() => Promise.all([search(), search(), search()])),
    ).toBeGreaterThanOrEqual(15);
  });
});
