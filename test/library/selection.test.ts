import { minimatch } from "minimatch";
import { describe, expect, test } from "vitest";
import { escapeGlob, formatExpression, parseExpression, UsageError, walkSync } from "../../src/index.ts";
import { bytes, encode, hardLink, link, linkOrFile, makeTree, needs, nested } from "../support/index.ts";
import { below, found, runScript, wideTree } from "./walks.ts";

const PROJECT = {
  ".env": "",
  "a.ts": "",
  src: { "b.ts": "12", "c.js": "", deep: { "d.ts": "", ".e.ts": "" } },
  lib: { src: { "f.ts": "" } },
  ln: linkOrFile("src"),
};

describe("selection", () => {
  test.each([
    [{ types: ["symlink"] }, "ln"],
    [{ types: ["directory", "symlink"], maxDepth: 1 }, ". lib ln src"],
    [{ types: [] }, ""],
    [{ glob: "*.ts" }, "a.ts"],
    [{ glob: "./src/*.{ts,js}" }, "src/b.ts src/c.js"],
    [{ glob: "**/src/" }, "lib/src src"],
    [{ glob: ["**/*.ts", "!src/"] }, "a.ts lib/src/f.ts"],
    [{ glob: ["!src", "!lib/**"] }, ".env a.ts ln"],
    [{ glob: [] }, ""],
    [{ exclude: ["src", "*.ts"], types: ["file"] }, ".env lib/src/f.ts"],
    [{ exclude: "**/src/**" }, ". .env a.ts lib ln"],
    [{ regex: /deep\/.*\.ts$/g }, "src/deep/.e.ts src/deep/d.ts"],
    [{ regex: "\\.js$" }, "src/c.js"],
    [{ where: ["-type", "f", "-size", "+1c"] }, "src/b.ts"],
    [{ where: "-maxdepth 1 ( -name '*.ts' -o -type l )" }, "a.ts ln"],
    [{ where: { kind: "primary", name: "-name", words: ["c.*"] } }, "src/c.js"],
    [{ where: "-depth 3 -name '?.ts'" }, "lib/src/f.ts src/deep/d.ts"],
    [{ where: "-exclude -name src -type d" }, ". lib"],
    [{ filter: (entry) => entry.name === "d.ts" }, "src/deep/d.ts"],
    [{ hidden: false, glob: "**/*e*" }, "src/deep"],
    [{ prune: (entry) => entry.name === "src", hidden: false }, ". a.ts lib lib/src ln src"],
    [{ prune: (entry) => entry.name === "src", hidden: false, order: "post" }, "a.ts lib/src lib ln src ."],
    [{ prune: () => true }, "."],
  ])("%o", async (options, expected) => {
    expect((await found(await makeTree(PROJECT), options)).join(" ")).toBe(expected);
  });

  test("a glob selects what minimatch matches", async () => {
    const tree = await makeTree(PROJECT);
    const all = await found(tree, { minDepth: 1 });
    for (const glob of [
      "**",
      "src/**",
      "*/*",
      "**/*.ts",
      "*/src/*",
      "+(src|lib)/**/[a-d].*",
      "!(src)/**",
      "**/deep",
    ]) {
      expect(await found(tree, { glob }), glob).toEqual(
        all.filter((path) => minimatch(path, glob, { dot: true, nonegate: true })),
      );
    }
  });

  test("a root that is a file is matched by its name", async () => {
    const tree = await makeTree(PROJECT);
    const roots = [tree.path("a.ts"), tree.path(".env")];
    expect(below(tree, walkSync(roots, { glob: "**/*.ts" }))).toEqual(["a.ts"]);
  });

  test("escapeGlob makes a name literal", async () => {
    const tree = await makeTree({ "![a]*{b,c}": "", "!axb": "" });
    expect(await found(tree, { glob: escapeGlob("![a]*{b,c}") })).toEqual(["![a]*{b,c}"]);
  });

  test("backups and hidden names are skipped with all below them, but a root never is", async () => {
    const names = ["a~", "#a#", "a.swp", "a.bak", "a.orig", "a.rej", "#", "#a", "bak", "~a"];
    const tree = await makeTree({
      ".r~": { ...Object.fromEntries(names.map((name) => [name, { x: "" }])), ".h": { x: "" } },
    });
    const entries = walkSync(tree.path(".r~"), {
      backups: false,
      hidden: false,
      types: ["file"],
      sort: true,
    });
    expect(below(tree, entries)).toEqual(["#", "#a", "bak", "~a"].map((name) => `.r~/${name}/x`));
  });

  test("gitignore skips what git ignores, and .git", async () => {
    needs("git");
    const tree = await makeTree({
      ".gitignore": "out/\n*.log\n!keep.log\n",
      out: { x: "" },
      "a.log": "",
      "keep.log": "",
    });
    await tree.run("git", ["init", "-q"]);
    expect(await found(tree, { gitignore: true })).toEqual([".", ".gitignore", "keep.log"]);
  });

  test("sameFileSystem gives a mount point and does not enter it", async () => {
    needs("mounts");
    const tree = await makeTree({ m: {} }, { mounts: "mount -t tmpfs none m; touch m/x" });
    const script = `for (const sameFileSystem of [true, false])
      console.log(walkSync(".", { sameFileSystem }).toArray().map((entry) => entry.path).join(" "));`;
    expect(await runScript(tree, script)).toPrintInOrder([". ./m", ". ./m ./m/x"]);
  });
});

describe("folders that are not read", () => {
  test.each([
    [`{ prune: (entry) => entry.name === "secret" }`],
    [`{ exclude: "**/secret" }`],
    [`{ glob: "d*/d*/f*" }`],
  ])("%s opens none", async (options) => {
    needs("strace");
    const tree = await makeTree(wideTree(8, { secret: { x: "" } }));
    const script = `console.log(walkSync(".", { threads: 4, types: ["file"], ...${options} }).toArray().length)`;
    const trace = ["strace", "-fe", "trace=open,openat,openat2", "-o", `${tree.home}/trace`];
    expect(await runScript(tree, script, trace)).toPrint(["128"]);
    expect(tree.read(`${tree.home}/trace`)).toContain("d7");
    expect(tree.read(`${tree.home}/trace`)).not.toContain("secret");
  });

  test.each(["pre", "post", "both", "breadth"] as const)(
    "prune is asked once for each folder, in order %s",
    async (order) => {
      const tree = await makeTree(wideTree(8));
      const asked = [];
      const prune = (entry) => asked.push(entry.path) && entry.name === "d3";
      const given = walkSync(tree.root, { order, prune, threads: 4, types: ["directory"] }).toArray();
      expect(asked.sort()).toEqual([...new Set(given.map(({ path }) => path))].sort());
      expect(asked).toHaveLength(1 + 8 + 7 * 8);
    },
  );
});

describe("unique", () => {
  const LINKED = { a: { f: "", g: hardLink("a/f") }, b: link("a"), c: link("a/f") };

  test.each([
    [{}, ". a a/f b c"],
    [{ follow: "always" }, ". a a/f"],
    [{ follow: "always", order: "both" }, ". a a/f a ."],
    [{ follow: "always", glob: "b/g" }, "b/g"],
    [{ filter: (entry) => entry.name === "g" }, "a/g"],
  ])("%o", async (options, expected) => {
    expect((await found(await makeTree(LINKED), { unique: true, ...options })).join(" ")).toBe(expected);
  });

  test("holds across roots", async () => {
    const tree = await makeTree({ a: { f: "" } });
    const roots = [tree.path("a"), tree.root, tree.path("a/f")];
    expect(below(tree, walkSync(roots, { unique: true }))).toEqual(["a", "a/f", "."]);
  });
});

describe("realpath", () => {
  const LINKED = {
    t: { gone: link("no"), ln: link("../real"), lf: link("../real/f") },
    real: { f: "" },
    top: link("t"),
  };

  test.each([
    ["top", {}, "top"],
    ["top/../real/", {}, "real real/f"],
    ["top", { follow: "roots" }, "t t/gone t/lf t/ln"],
    ["top", { follow: "always" }, "t t/gone real/f real real/f"],
    ["top", { follow: "always", order: "post" }, "t/gone real/f real/f real t"],
    ["top", { follow: "always", minDepth: 2 }, "real/f"],
  ])("%s, %o", async (root, options, expected) => {
    const tree = await makeTree(LINKED);
    const entries = walkSync(`${tree.root}/${root}`, { realpath: true, sort: true, ...options }).toArray();
    expect(below(tree, entries).join(" ")).toBe(expected);
    for (const { path, name } of entries) expect(path.endsWith(`/${name}`)).toBe(true);
  });

  test("works past PATH_MAX, where a link that cannot be resolved is an error", async () => {
    const tree = await makeTree(nested(20, "d".repeat(250), { leaf: "", ln: link("leaf") }));
    const entries = walkSync(tree.root, { realpath: true, follow: "always", types: ["file"], sort: true });
    expect(entries.next().value.path).toBe(`${tree.root}/${`${"d".repeat(250)}/`.repeat(20)}leaf`);
    expect(() => entries.next()).toThrow(AggregateError);
    expect(entries.errors).toMatchObject([{ code: "ENAMETOOLONG", operation: "realpath" }]);
  });
});

describe("strictUtf8", () => {
  const BAD = bytes("b\xe9");

  test.each([
    [{}, [BAD, `é/${BAD}`]],
    [{ order: "post" }, [BAD, `é/${BAD}`]],
    [{ order: "both" }, [BAD, `é/${BAD}`]],
    [{ minDepth: 2 }, [`${BAD}/x`, `é/${BAD}`]],
  ])("each bad name is one error: %o", async (options, expected) => {
    const tree = await makeTree({ [BAD]: { x: "" }, é: { [BAD]: "", "\ufffd": "" } });
    const errors = [];
    const onError = (error) => errors.push([error.code, error.pathBytes]);
    const entries = walkSync(tree.root, {
      strictUtf8: true,
      sort: true,
      types: ["file"],
      onError,
      ...options,
    });
    expect(below(tree, entries)).toEqual(["é/\ufffd"]);
    expect(errors).toEqual(expected.map((path) => ["EILSEQ", encode(tree.path(path))]));
  });
});

describe("the parser", () => {
  test("gives plain data, which formats back and serves as `where`", async () => {
    const words = ["!", "-type", "d", "(", "-name", "é*", "-o", "-name", "b", ")"];
    const primary = (name, word) => ({ kind: "primary", name, words: [word] });
    const where = parseExpression(words);
    expect(where).toEqual({
      kind: "and",
      operands: [
        { kind: "not", operand: primary("-type", "d") },
        { kind: "or", operands: [primary("-name", "é*"), primary("-name", "b")] },
      ],
    });
    expect(formatExpression(where)).toEqual(words);
    expect(await found(await makeTree({ été: "", b: {} }), { where })).toEqual(["été"]);
  });

  test("runs no action", async () => {
    const tree = await makeTree();
    expect(parseExpression(["-fprint", tree.path("out")])).toMatchObject({ name: "-fprint" });
    expect(await tree.list()).toEqual([]);
  });

  test("points at a mistake", () => {
    expect(() => parseExpression("-type f -nmae x")).toThrow(UsageError);
    expect(() => parseExpression("-type f -nmae x")).toThrow(expect.objectContaining({ position: 2 }));
    expect(() => parseExpression("-name 'x")).toThrow(UsageError);
    expect(() => parseExpression(undefined)).toThrow("undefined is not an expression");
  });
});
