import { getEventListeners } from "node:events";
import { unlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { WalkError, walk, walkSync } from "../../src/index.ts";
import { folder, makeTree, needs } from "../support/index.ts";
import { below, runScript, wideTree } from "./walks.ts";

describe("errors of the walk", () => {
  test("without onError, the walk finishes and then throws them all", async () => {
    const tree = await makeTree({ a: "" });
    const roots = [tree.path("no"), "", tree.path("a")];
    const seen = [];
    const failure = await (async () => {
      for await (const entry of walk(roots)) seen.push(entry);
    })().catch((error) => error);
    expect(below(tree, seen)).toEqual(["a"]);
    expect(failure).toBeInstanceOf(AggregateError);
    expect(failure.message).toBe(`'${roots[0]}': No such file or directory (and 1 more)`);
    expect(failure.errors).toEqual([expect.any(WalkError), expect.any(WalkError)]);
    expect(failure.errors).toMatchObject([roots[0], ""].map((path) => ({ path, code: "ENOENT", depth: 0 })));
    expect(() => walkSync(roots).toArray()).toThrow(AggregateError);
    await expect(walk(roots).toArray()).rejects.toThrow(AggregateError);
  });

  test("onError hears of a shut folder between it and the next entry", async () => {
    const tree = await makeTree({ a: folder({ x: "" }, { mode: 0 }), b: "" }, { asUser: true });
    const script = `const onError = ({ code, path, depth }) => console.log(code, path, depth);
      for await (const { path } of walk(".", { sort: true, onError })) console.log(path);`;
    expect(await runScript(tree, script)).toPrintInOrder([".", "./a", "EACCES ./a 1", "./b"]);
  });

  test("an ignore file that cannot be read is an error value", async () => {
    needs("git");
    const tree = await makeTree({ ".gitignore": "x" }, { asUser: true });
    await tree.shell("git init -q && chmod 0 .gitignore");
    const script = `walkSync(".", { gitignore: true, onError: ({ code, path }) => console.log(code, path) }).toArray();`;
    expect(await runScript(tree, script)).toPrint(["EACCES ./.gitignore"]);
  });

  test("leaving early throws nothing, and keeps the errors so far", async () => {
    const tree = await makeTree({ a: "" });
    const entries = walkSync([tree.path("no"), tree.root]);
    for (const _ of entries) break;
    expect(entries.errors).toMatchObject([{ code: "ENOENT" }]);
    expect(entries.next().done).toBe(true);
  });

  test("a file that vanishes under a callback's stat() is one error, and the walk goes on", async () => {
    for (const option of ["filter", "sort"]) {
      const tree = await makeTree({ a: "", b: "", c: "" });
      const errors = [];
      const callback = (...entries) => {
        if (errors.length === 0 && tree.gone === undefined) unlinkSync(tree.path("b"));
        tree.gone = true;
        return entries.map((entry) => entry.stat()).length;
      };
      const options = { [option]: callback, minDepth: 1, onError: (error) => errors.push(error) };
      expect(below(tree, walkSync(tree.root, options))).toEqual(expect.arrayContaining(["a", "c"]));
      expect(errors).toMatchObject([{ code: "ENOENT", path: tree.path("b") }]);
    }
  });

  test.each(["filter", "prune", "sort", "onError"])("what %s throws ends the walk", async (option) => {
    const tree = await makeTree(wideTree(3));
    const fail = () => {
      throw new RangeError("mine");
    };
    const entries = walk([tree.path("no"), tree.root], { [option]: fail });
    await expect(entries.toArray()).rejects.toThrow(RangeError);
    expect(await entries.next()).toEqual({ done: true, value: undefined });
  });
});

describe("an abort", () => {
  test("throws the signal's reason at the next step, and leaves no listener", async () => {
    const tree = await makeTree(wideTree(3));
    const controller = new AbortController();
    const entries = walk(tree.root, { signal: controller.signal });
    await entries.next();
    controller.abort("enough");
    expect(getEventListeners(controller.signal, "abort")).toEqual([]);
    await expect(entries.next()).rejects.toBe("enough");
    expect((await entries.next()).done).toBe(true);
  });

  test("before the start gives no entry", () => {
    const entries = walkSync(".", { signal: AbortSignal.abort() });
    expect(() => entries.next()).toThrow(expect.objectContaining({ name: "AbortError" }));
  });

  test("from a callback that runs ahead of the loop", async () => {
    const tree = await makeTree(wideTree(8));
    const controller = new AbortController();
    const prune = (entry) => entry.depth === 2 && controller.abort(new Error("stop"));
    await expect(walk(tree.root, { prune, signal: controller.signal }).toArray()).rejects.toThrow("stop");
  });

  test("walks share one listener, until the last ends", async () => {
    const { root } = await makeTree({ a: "" });
    const { signal } = new AbortController();
    const walks = Array.from({ length: 20 }, () => walkSync(root, { signal }));
    for (const each of walks) each.next();
    for (const each of walks) {
      expect(getEventListeners(signal, "abort")).toHaveLength(1);
      each.toArray();
    }
    expect(getEventListeners(signal, "abort")).toEqual([]);
  });
});

describe("bad input is a TypeError, at once", () => {
  test.each([
    [{ maxdepth: 1 }, "unknown option 'maxdepth'; did you mean 'maxDepth'?"],
    [{ maxDepth: -1 }, "option 'maxDepth' must be a whole number from 0 up, not -1"],
    [{ minDepth: "1" }, "option 'minDepth'"],
    [{ maxOpen: Number.NaN }, "option 'maxOpen'"],
    [{ threads: 0 }, "option 'threads'"],
    [{ follow: true }, "option 'follow' must be one of 'never', 'roots', 'always', not true"],
    [{ order: null }, "option 'order'"],
    [{ sort: "name" }, "option 'sort'"],
    [{ types: ["dir"] }, "option 'types'"],
    [{ glob: [/x/] }, "option 'glob'"],
    [{ glob: "/src/*" }, "option 'glob': '/src/*' can never match"],
    [{ exclude: "{a,b}".repeat(20) }, "option 'exclude': the glob"],
    [{ regex: "(" }, "option 'regex': Invalid regular expression"],
    [{ where: ["-nmae", "x"] }, "option 'where': unknown primary '-nmae'; did you mean '-name'?"],
    [{ where: ["-exec", "true", ";"] }, "option 'where': -exec is an action"],
    [{ where: "-false -a -print" }, "option 'where': -print is an action"],
    [{ where: "-delete" }, "option 'where': -delete is an action"],
    [{ where: "-exclude -delete" }, "option 'where': -delete is an action"],
    [{ where: "-exclude -nohidden" }, "option 'where': -exclude takes only tests"],
    [{ where: "-color" }, "option 'where': -color is for the command only"],
    [{ where: ["-newer", "/no/such/file"] }, "option 'where'"],
    [{ where: { kind: "and", operands: [null] } }, "option 'where': null is not an expression"],
    [{ hidden: 0 }, "option 'hidden'"],
    [{ signal: new AbortController() }, "option 'signal'"],
    ["**/*.ts", "the options must be an object"],
  ])("%o", (options, message) => {
    for (const start of [walk, walkSync]) {
      expect(() => start(".", options)).toThrow(TypeError);
      expect(() => start(".", options)).toThrow(message);
    }
  });

  test.each([[undefined], [3], [[".", null]], ["a\0b"], [new URL("data:,x")]])("the root %o", (roots) => {
    expect(() => walk(roots)).toThrow(TypeError);
    expect(() => walk(roots)).toThrow(/^a root /);
  });

  test.each(["filter", "prune"])("but an async %s shows only when it is called", (option) => {
    expect(() => walkSync(".", { [option]: async () => false }).next()).toThrow(
      `option '${option}' must answer at once`,
    );
  });
});
