import fs from "node:fs";
import { Readable } from "node:stream";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import fastGlob from "fast-glob";
import { describe, expect, test } from "vitest";
import glob, { globStream, globSync } from "../../src/glob.ts";
import { fifo, file, folder, link, makeTree, needs, propertyOptions } from "../support/index.ts";
import { cannotApply, onLinux } from "../support/other-systems.ts";
import { packageFolder, runScript, wideTree } from "./walks.ts";

/** What all three forms give, once they have agreed on it. */
async function found(spec, patterns, options = {}) {
  const { root } = await makeTree(spec);
  const list = [patterns].flat().map((pattern) => pattern.replace("ROOT", root));
  const all = { cwd: root, ...options };
  const paths = globSync(list, all);
  expect(await glob(list, all)).toEqual(paths);
  expect(await globStream(list, all).toArray()).toEqual(paths);
  return paths.map((path) => path.replace(root, "ROOT"));
}

function thrownBy(call) {
  try {
    return call();
  } catch ({ name, message, code, errno, syscall, path }) {
    return { name, message, code, errno, syscall, path };
  }
}

test("the default export has all that fast-glob's has", () => {
  expect(Object.keys(glob).sort()).toEqual(
    Object.keys(fastGlob)
      .filter((key) => key !== "default")
      .sort(),
  );
  expect([glob.glob, glob.async, glob.sync, glob.stream]).toEqual([glob, glob, globSync, globStream]);
});

test("the functions on text agree with fast-glob's", () => {
  const unit = fc.constantFrom(..."ab/\\\\*?!@+()[]{}|,.:", "..", "\\\\?\\", "\\\\.\\");
  const answers = (each, text, options) => [
    each.isDynamicPattern(text, options),
    ...[each, each.posix, each.win32].flatMap((set) => [
      set.escapePath(text),
      set.convertPathToPattern(text),
    ]),
  ];
  const options = fc.record({ extglob: fc.boolean(), braceExpansion: fc.boolean() });
  const property = fc.property(fc.string({ unit, minLength: 1 }), options, (text, flags) => {
    expect(answers(glob, text, flags)).toEqual(answers(fastGlob, text, flags));
  });
  fc.assert(property, propertyOptions(2000));
});

test.each([
  ...["a/{b,c{d,e}}/*", "{a}/{b,c}", "a{,}", "{01..03}", "{3..1}/{a..e..2}", "{a,b", "a\\{b,c}", "{a\\,b,c}"],
  ...[
    "{[a,b],c}",
    "{(a,b),c}",
    "$\u007ba,b}",
    "{a,b}{}",
    "{{a,b}}",
    "{a,/b}//c",
    "{1..a1}",
    "!{a,b}",
    "{!a,b}",
  ],
])("braces in %s expand as in fast-glob", (pattern) => {
  const expansions = (each) => each.generateTasks([pattern, "x"]).flatMap((task) => task.patterns);
  expect(expansions(glob)).toEqual(expansions(fastGlob));
});

test.each([[""], [null], [undefined], [1], [["a", ""]], [["a", ["b"]]]])(
  "%j is no pattern",
  async (input) => {
    const expected = thrownBy(() => fastGlob.sync(input));
    expect(expected.name).toBe("TypeError");
    for (const name of ["sync", "stream", "generateTasks", "isDynamicPattern", "escapePath"]) {
      expect(thrownBy(() => glob[name](input))).toEqual(expected);
    }
    await expect(glob(input)).rejects.toThrow(expected.message);
  },
);

test("the order is plain paths, then each base depth first by name", async () => {
  const spec = { z: { b: "", "a.x": "", a: { é: "", z: "", Z: "" } }, y: { a: "" }, x: "" };
  const expected = ["x", "z/a/Z", "z/a/z", "z/a/é", "z/a.x", "z/b", "y/a"];
  expect(await found(spec, ["z/**", "y/*", "x"])).toEqual(expected);
});

test("entries are like fast-glob's", async () => {
  const { root } = await makeTree({ a: { b: "text", c: fifo(), d: {}, e: link("b") } });
  const plain = { cwd: root, onlyFiles: false, followSymbolicLinks: false, objectMode: true };
  expect(globSync("a/*", plain)).toEqual(fastGlob.sync("a/*", plain));
  const [{ stats, dirent }] = globSync("a/e*", { cwd: pathToFileURL(root), stats: true });
  expect([stats instanceof fs.Stats, stats.size, dirent.isFile()]).toEqual([true, 4, true]);
});

describe("errors", () => {
  test.each(["a/*", "a/b", "loop/*", "loop"])("%s fails as in fast-glob", async (pattern) => {
    const { root } = await makeTree({ a: "", loop: link("loop") });
    const expected = thrownBy(() => fastGlob.sync(pattern, { cwd: root }));
    expect(expected.code).toMatch(/ENOTDIR|ELOOP/);
    expect(thrownBy(() => globSync(pattern, { cwd: root }))).toEqual(expected);
    await expect(globStream(pattern, { cwd: root }).toArray()).rejects.toThrow(expected.message);
    expect(await glob(pattern, { cwd: root, suppressErrors: true })).toEqual([]);
  });

  test("an unreadable folder is an error only if it has to be read", async () => {
    needs("root");
    const spec = {
      a: "",
      shut: folder({ b: "" }, { mode: 0 }),
      behind: link("shut/b"),
      ".gitignore": "shut",
    };
    const tree = await makeTree(spec, { asUser: true });
    const script = `const { glob } = await import("${packageFolder()}/dist/glob.js");
      const show = (options) => glob("**", options).catch((error) => [error.code, error.syscall]);
      console.log(...await show({}));
      console.log(...await show({ suppressErrors: true }));
      console.log(...await show({ ignore: ["shut"], onlyFiles: false }));`;
    expect(await runScript(tree, script)).toPrintInOrder(["EACCES scandir", "a", "a behind"]);
  });

  test("a broken link is an error only on request", async () => {
    const spec = { a: link("missing"), b: "", c: link("c") };
    const strict = { onlyFiles: false, throwErrorOnBrokenSymbolicLink: true };
    expect(await found(spec, "*", { onlyFiles: false })).toEqual(["a", "b", "c"]);
    await expect(found(spec, "*", strict)).rejects.toMatchObject({ code: "ENOENT", syscall: "stat" });
    expect(await found(spec, "*", { ...strict, suppressErrors: true })).toEqual(["a", "b", "c"]);
    expect(await found(spec, "*", { ...strict, followSymbolicLinks: false })).toEqual(["a", "b", "c"]);
  });

  test.each([
    ["*", { fs: { readdirSync: () => [] } }, /option 'fs'/],
    ["*", { where: "-nmae a" }, /option 'where'/],
    ["*", { ignore: [1] }, /option 'ignore'/],
    ["!(a/b)", {}, /cannot hold a slash/],
    ["(?<!a)*", {}, /lookbehind/],
  ])("%s with %j is refused", (pattern, options, message) => {
    expect(() => globSync(pattern, options)).toThrow(TypeError);
    expect(() => globSync(pattern, options)).toThrow(message);
  });

  test("Node's own fs, and options of other libraries, are accepted", async () => {
    expect(await found({ a: "" }, "*", { fs, expandDirectories: false })).toEqual(["a"]);
  });
});

test.each([
  ["??/b/x", []],
  ["**/?*/b/*", []],
  ["[!a]*/**", []],
  ["!(a)/b/x", []],
  ["*/b/x", ["../b/x"]],
  [".*/b/x", ["../b/x"]],
  ["**/x", ["../b/x"]],
])("a wildcard in the negation %s takes '..' as in fast-glob", async (negation, expected) => {
  const tree = await makeTree({ a: {}, b: { x: "" } });
  const options = { cwd: tree.path("a"), ignore: [negation] };
  for (const pattern of ["../b/*", "../b/x"]) {
    expect(globSync(pattern, options)).toEqual(expected);
    expect(fastGlob.sync(pattern, options)).toEqual(expected);
  }
});

test("*.* takes a folder whose name ends in a dot, but no such file, as in fast-glob", async () => {
  const spec = { "a.": { "b.": "", "c.": {} } };
  expect(await found(spec, "**/*.*", { onlyFiles: false })).toEqual(["a.", "a./c."]);
  expect(await found(spec, ["**", "!**/*.*"], { onlyFiles: false })).toEqual(["a./b."]);
});

test("without globstar, **/** is one name and ./**/** is two, as in fast-glob", async () => {
  const spec = { a: { x: "" }, y: "" };
  expect(await found(spec, "**/**", { globstar: false })).toEqual(["y"]);
  expect(await found(spec, "./**/**", { globstar: false })).toEqual(["a/x"]);
});

describe("where fast-glob is wrong", () => {
  const spec = {
    a: { b: { x: "" }, "[b]": "" },
    "[c]": { y: "" },
    "l\nm": { "😀": "" },
    "it's": "",
    "p\\q": "",
  };
  test.each([
    [
      ["i*", "ROOT/a/b/*"],
      ["it's", "ROOT/a/b/x"],
    ],
    [
      ["i*", "a/../a/b/*"],
      ["it's", "a/../a/b/x"],
    ],
    ["?/b/*", ["a/b/x"]],
    ["(a/b|z)/*", ["a/b/x"]],
    ["\\[c\\]*/y", ["[c]/y"]],
    ["a/\\[b\\]", ["a/[b]"]],
    ["[[:alpha:]]*/b/x", ["a/b/x"]],
    ["l*/**/?", ["l\nm/😀"]],
    [["a/b/x/", "i*", "!**/x"], ["it's"]],
    ["*/**/*(b)/**", ["a/b/x"]],
    ["{it's,z}", ["it's"]],
  ])("%j", async (patterns, expected) => expect(await found(spec, patterns)).toEqual(expected));

  test("*.* enters a folder whose name ends in a dot", async () => {
    expect(await found({ "a.": { x: "" } }, "*.*/x")).toEqual(["a./x"]);
  });

  test("without extglob, @(a|b) is an at sign and a group in a folder's name too", async () => {
    expect(await found({ "@a": { x: "" }, a: { x: "" } }, "@(a|b)/*", { extglob: false })).toEqual(["@a/x"]);
  });

  test("a negation is not looked up as a path", async () => {
    expect(await found({ "!a": "", x: "" }, ["x", "!a/b"])).toEqual(["x"]);
  });

  test("a backslash stays in an absolute path", async () => {
    expect(await found(spec, "p*", { absolute: true })).toEqual(["ROOT/p\\q"]);
  });

  test("a loop of links is entered only by a pattern that has an end", async () => {
    const looped = { a: { up: link(".."), x: "" } };
    expect(await found(looped, "**", { onlyFiles: false, markDirectories: true })).toEqual([
      "a/",
      "a/up/",
      "a/x",
    ]);
    expect(await found(looped, "*/*/a/x")).toEqual(["a/up/a/x"]);
  });
});

test("gitignore holds for patterns and for plain paths", async () => {
  needs("git");
  const tree = await makeTree({
    ".gitignore": "dist\n*.log\n!b.log",
    dist: { a: "" },
    "a.log": "",
    "b.log": "",
  });
  await tree.run("git", ["init", "-q"]);
  const options = { cwd: tree.root, gitignore: true, dot: true };
  expect(await glob("**", options)).toEqual([".gitignore", "b.log"]);
  expect(await glob(["dist/*", "dist/a", "a.log", "b.log"], options)).toEqual(["b.log"]);
});

test("where holds for patterns and for plain paths", async () => {
  const spec = { a: "", b: file({ size: 5000 }), d: { a: "", b: file({ size: 5000 }) } };
  expect(await found(spec, ["a", "b", "d/*"], { where: "-size +1k" })).toEqual(["b", "d/b"]);
});

test("an abort fails each form with the signal's reason", async () => {
  const { root } = await makeTree(wideTree(6));
  const controller = new AbortController();
  const options = { cwd: root, signal: controller.signal };
  const stream = globStream("**", options);
  controller.abort(new Error("enough"));
  await expect(stream.toArray()).rejects.toThrow("enough");
  await expect(glob("**", options)).rejects.toThrow("enough");
  expect(() => globSync("**", options)).toThrow("enough");
});

test("a stream that is left early, and a hundred searches at once, leave nothing open", async () => {
  if (!onLinux) cannotApply("linux");
  const { root } = await makeTree(wideTree(12));
  const open = () => fs.readdirSync("/proc/self/fd").length;
  const all = await glob("**", { cwd: root });
  const before = open();
  const stream = globStream("**", { cwd: root });
  expect(stream).toBeInstanceOf(Readable);
  for await (const _ of stream) break;
  const lists = await Promise.all(Array.from({ length: 100 }, () => glob("**", { cwd: root })));
  expect([all.length, new Set([all, ...lists].map(String)).size, open()]).toEqual([288, 1, before]);
});
