import { lstatSync, renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import fastGlob from "fast-glob";
import { describe, expect, test } from "vitest";
import { backend, remove, removeSync } from "../../src/index.ts";
import {
  backEnd,
  bytes,
  cannotApply,
  folder,
  linkOrFile,
  makeTree,
  manyFiles,
  needs,
  nested,
  onWindows,
  propertyOptions,
} from "../support/index.ts";
import { Cases } from "./glob-cases.ts";
import { runScript } from "./walks.ts";

const PROJECT = {
  outside: { "o.log": "", keep: "" },
  alias: linkOrFile("app"),
  app: {
    ".env": "",
    "a.log": "",
    "r (1).txt": "",
    "r 1.txt": "",
    out: linkOrFile("../outside"),
    latest: linkOrFile("dist"),
    dist: {
      ".keep": "",
      "a.js": "",
      "b.log": "",
      out: linkOrFile("../../outside"),
      sub: { keep: "", "c.js": "" },
    },
  },
};
const SUB = ["dist/sub", "dist/sub/c.js", "dist/sub/keep"];
const DIST = ["dist", "dist/.keep", "dist/a.js", "dist/b.log", "dist/out", ...SUB];
const except = (paths: string[], ...kept: string[]) => paths.filter((path) => !kept.includes(path));
const ALL_BUT_KEEP = except(DIST, "dist", "dist/sub", "dist/sub/keep");

/** What is gone from the tree, by its path from "app". "ROOT" in a pattern is the tree's root. */
async function gone(patterns, { cwd = "app", ...others } = {}) {
  const tree = await makeTree(PROJECT);
  const list = [patterns].flat().map((pattern) => pattern.replace("ROOT", tree.root));
  const options = { cwd: tree.path(cwd), ...others };
  const before = await tree.list();
  const foreseen = await remove(list, { ...options, dryRun: true });
  expect(await tree.list()).toEqual(before);
  expect(removeSync(list, options)).toEqual(foreseen);
  const fromApp = (path: string) => `../${path.replace(/^\.\//, "")}`.replace("../app/", "");
  return except(before, ...(await tree.list()))
    .map(fromApp)
    .sort();
}

test("backend names the back end", () => expect(backend).toBe(backEnd));

describe("what goes", () => {
  test.each([
    ["dist", DIST],
    ["./dist/", DIST],
    ["ROOT/app/dist", DIST],
    ["../app/dist", DIST],
    ["d*/", DIST],
    ["**/*.log", ["a.log", "dist/b.log"]],
    ["*.{log,txt}", ["a.log", "r (1).txt", "r 1.txt"]],
    ["dist/*", except(DIST, "dist", "dist/.keep")],
    ["dist/**", except(DIST, "dist", "dist/.keep")],
    ["dist/**/", SUB],
    ["**/sub/**", except(SUB, "dist/sub")],
    ["dist/*/!(keep)", ["dist/sub/c.js"]],
    ["dist/s*/**/!(keep)", ["dist/sub/c.js"]],
    ["!(dist|latest|out|*.txt)", ["a.log"]],
    ["dist/[!abos]*", []],
    ["dist/@(*keep|a.js)", ["dist/a.js"]],
    ["dist/(.keep|a.js)", ["dist/.keep", "dist/a.js"]],
    ["[.]env", [".env"]],
    ["?(.)env", [".env"]],
    ["dist/(x/a|)", []],
    ["r (1).txt", ["r (1).txt"]],
    ["r \\(1\\).txt", ["r (1).txt"]],
    ["out", ["out"]],
    ["*/o.log", []],
    ["a.log/", []],
    ["a.log/x/*", []],
    ["missing/*", []],
    ["!a.log", []],
    [[], []],
  ])("%j", async (patterns, expected) => expect(await gone(patterns)).toEqual(expected.toSorted()));

  test("dot lets wildcards match dot files", async () => {
    expect(await gone("dist/*", { dot: true })).toEqual(except(DIST, "dist").sort());
  });

  test("cwd may be a link, and patterns may spell it either way", async () => {
    const patterns = ["ROOT/alias/a.log", "ROOT/app/dist", "!ROOT/alias/dist/sub/keep"];
    expect(await gone(patterns, { cwd: "alias" })).toEqual(["a.log", ...ALL_BUT_KEEP].sort());
  });

  test("the list has each match, and what went from a folder that stays", async () => {
    const tree = await makeTree(PROJECT);
    const options = { cwd: tree.path("alias"), dryRun: true };
    const paths = (...names: string[]) => names.map((name) => tree.path("alias", name));
    expect(await remove(["dist", "*.log"], options)).toEqual(paths("a.log", "dist"));
    expect(await remove(["dist/sub", "!**/keep"], options)).toEqual(paths("dist/sub/c.js"));
  });

  test("a deep tree, and names that are not UTF-8", async () => {
    const tree = await makeTree({ a: nested(200, "n".repeat(40), { [bytes("d\xe9")]: "" }), b: "" });
    await remove("a", { cwd: tree.root });
    expect(await tree.list()).toEqual(["b"]);
  });
});

describe("what stays", () => {
  test.each([
    "dist/sub/keep",
    "./dist/sub/keep",
    "dist//sub/../sub/./keep",
    "../app/dist/sub/keep",
    "ROOT/app/dist/sub/keep",
    "ROOT/alias/dist/*/keep",
    "latest/sub/keep",
    "**/keep",
    "**/keep/**",
    "dist/sub/keep/",
    "dist/{x,sub}/k*",
  ])("!%s keeps the file and the folders above it", async (pattern) => {
    expect(await gone([`!${pattern}`, "dist"])).toEqual(ALL_BUT_KEEP.sort());
  });

  test.each(["dist/sub", "dist/sub/", "dist/s*", "**/sub", "dist/sub/**"])(
    "%s keeps all in it",
    async (pattern) => {
      const patterns = ["dist", "**/*.js", "dist/sub/keep"];
      expect(await gone([...patterns, `!${pattern}`])).toEqual(except(DIST, "dist", ...SUB));
      expect(await gone(patterns, { ignore: pattern })).toEqual(except(DIST, "dist", ...SUB));
    },
  );

  test("an exclusion matches dot files, and a name both as it is spelled and as a pattern", async () => {
    expect(await gone(["dist", "!dist/*keep"])).toEqual(except(DIST, "dist", "dist/.keep").sort());
    expect(await gone(["*.{txt,log}", "!r (1).txt"])).toEqual(["a.log"]);
  });

  test("brackets and parentheses in a negation are also read as text", async () => {
    const app = { "(shop)": { a: "" }, "[...slug]": { a: "" }, "r (1).txt": "", other: "" };
    const tree = await makeTree({ app });
    const patterns = ["app", "!**/(shop)/**", "!app/[...slug]/*", "!**/r (1).txt"];
    expect(await remove(patterns, { cwd: tree.root })).toEqual([join(tree.root, "app/other")]);
  });

  test.each([
    ["caf\u00e9", "cafe\u0301"],
    ["cafe\u0301", "caf\u00e9"],
  ])("a negation keeps a name in the other Unicode normal form (%#)", async (stored, typed) => {
    const tree = await makeTree({ out: { [`${stored}.txt`]: "", other: "" } });
    const [options, other] = [{ cwd: tree.root, dryRun: true }, [join(tree.root, "out/other")]];
    expect(await remove(["out/*", `!out/${typed}.txt`], options)).toEqual(other);
    expect(await remove(["out", `!**/${typed}*`], options)).toEqual(other);
    expect(await remove("out", { ...options, ignore: [`**/${typed}.*`] })).toEqual(other);
  });

  test("a slash after a wildcard keeps only folders", async () => {
    expect(await gone(["dist/*", "!dist/*/"])).toEqual(["dist/a.js", "dist/b.log", "dist/out"]);
  });

  test("a slash after a link keeps the link and its target", async () => {
    if (onWindows) cannotApply("links");
    expect(await gone(["dist", "latest", "a.log", "!latest/"])).toEqual(["a.log"]);
  });

  test("a negation of a pattern's own base keeps only that folder from that pattern", async () => {
    expect(await gone(["dist/**", "!dist", "!dist/sub"])).toEqual(["dist/a.js", "dist/b.log", "dist/out"]);
    expect(await gone(["dist", "**/*.log", "dist/*.js", "!dist"])).toEqual(["a.log", "dist/a.js"]);
    expect(await gone(["dist/*.js", "!dist", "!d*"])).toEqual([]);
  });
});

describe("refusals", () => {
  test.each([
    [".", /working folder/],
    ["./", /working folder/],
    ["dist/..", /working folder/],
    ["../app", /working folder/],
    ["ROOT/app", /working folder/],
    ["..", /outside/],
    ["../*", /outside/],
    ["../outside/keep", /outside/],
    ["dist/../../outside", /outside/],
    ["{dist,../outside}", /outside/],
    ["ROOT/app2", /outside/],
    ["ROOT/*/keep", /outside/],
    ["*/../../outside", /cannot follow a wildcard/],
    ["(../outside|x)/keep", /cannot follow a wildcard/],
    ["*.js|../outside", /outside any group/],
    ["out/keep", /through the link/],
    ["dist/out/*", /through the link/],
    ["latest/**", /through the link/],
    ["latest/.", /through the link/],
    ["dist/out/..", /through the link/],
    ["dist/out/../*.js", /through the link/],
    ["dist\\sub", /backslash/],
    ["!dist\\sub", /backslash/],
    ["", /empty/],
    ["!", /empty/],
    ["!!a", /twice/],
  ])("%j, before anything is removed", async (pattern, message) => {
    const tree = await makeTree(PROJECT);
    const before = await tree.list();
    const patterns = ["a.log", pattern.replace("ROOT", tree.root)];
    await expect(remove(patterns, { cwd: tree.path("app") })).rejects.toThrow(message);
    expect(await tree.list()).toEqual(before);
  });

  test.each([{ dryrun: true }, { force: "no" }, { cwd: "" }])("the options %j", (options) => {
    expect(() => removeSync("no such name", options)).toThrow(TypeError);
  });

  test("the process's own working folder", async () => {
    const tree = await makeTree({ a: { b: {} } }, { cwd: "a/b" });
    const script = `(await import(LIBRARY_URL)).remove("*", { cwd: "../.." }).catch((error) => console.log(error.name));`;
    expect(await runScript(tree, script)).toPrint(["TypeError"]);
    expect(await tree.list()).toEqual(["a", "a/b"]);
  });

  test("force allows the working folder and what is outside, but still no link", async () => {
    expect(await gone(["../outside", "!**/keep"], { force: true })).toEqual(["../outside/o.log"]);
    expect(await gone(".", { cwd: "app/dist", force: true })).toEqual(DIST.toSorted());
    await expect(gone("../alias/dist/*", { cwd: "outside", force: true })).rejects.toThrow(
      /through the link/,
    );
  });
});

test("what cannot be read or removed is reported, and the rest goes", async () => {
  needs("root");
  const spec = {
    a: { shut: folder({ x: "" }, { mode: 0 }), fixed: folder({ y: "" }, { mode: 0o555 }), z: "" },
  };
  const tree = await makeTree(spec, { asUser: true });
  const script = `const { errors, removed } = await (await import(LIBRARY)).remove("a").catch((error) => error);
    for (const { code, path } of errors) console.log(code, path.slice(process.cwd().length));
    console.log(removed.map((path) => path.slice(process.cwd().length)).join());`;
  expect(await runScript(tree, script)).toPrint(["EACCES /a/shut", "EACCES /a/fixed/y", "/a/z"]);
});

describe("mount points", () => {
  const mounts = "mount --bind out t/in/bind; mount -t tmpfs none t/tmp; : >t/tmp/x";

  /** Prints the errors of a dry run, those of the removal, and the files that are left. */
  async function removeAmongMounts(patterns: string[]) {
    needs("mounts");
    const spec = { t: { f: "", in: { bind: {}, g: "" }, tmp: {} }, out: { kept: "" } };
    const script = `const { remove } = await import(LIBRARY);
      for (const dryRun of [true, false]) {
        const { errors = [] } = await remove(${JSON.stringify(patterns)}, { dryRun }).catch((error) => error);
        for (const { code, path } of errors) console.log(code, path.slice(process.cwd().length + 1));
      }
      for (const entry of walkSync("t", { where: "-type f" })) console.log(entry.path);`;
    return runScript(await makeTree(spec, { mounts }), script);
  }

  const [BIND, TMP] = ["EBUSY t/in/bind", "EBUSY t/tmp"];
  test.each([
    [["t"], [BIND, TMP, BIND, TMP, "t/in/bind/kept", "t/tmp/x"]],
    [["t/**"], [BIND, TMP, BIND, TMP, "t/in/bind/kept", "t/tmp/x"]],
    [["t/in/bind"], [BIND, BIND, "t/f", "t/in/g", "t/in/bind/kept", "t/tmp/x"]],
    [
      ["t", "!t/tmp", "!**/bind"],
      ["t/in/bind/kept", "t/tmp/x"],
    ],
    [
      ["t/tmp/*", "t/**/kept"],
      ["t/f", "t/in/g"],
    ],
  ])("%j", async (patterns, expected) => expect(await removeAmongMounts(patterns)).toPrint(expected));
});

test("a folder that is swapped for a link meanwhile is not followed", async () => {
  const tree = await makeTree({ app: { a: { b: manyFiles(3000) } }, outside: { b: manyFiles(3000) } });
  const removal = remove("a/b/*", { cwd: tree.path("app") }).catch(() => {});
  renameSync(tree.path("app/a"), tree.path("app/moved"));
  symlinkSync("../outside", tree.path("app/a"));
  await removal;
  expect((await tree.list()).filter((path) => path.startsWith("outside/b/"))).toHaveLength(3000);
});

test("an aborted signal removes nothing", async () => {
  await expect(gone("dist", { signal: AbortSignal.abort("stop") })).rejects.toBe("stop");
});

test("random patterns take nothing that fast-glob would not match, and nothing that is negated", async () => {
  const { seed, numRuns } = propertyOptions(3);
  const cases = new Cases(seed);
  const isAtOrBelow = (path: string, top: string) => path === top || path.startsWith(`${top}/`);
  let removals = 0;
  for (let round = 0; round < numRuns; round++) {
    const { root } = await makeTree(cases.tree());
    const cwd = `${root}/top/cwd`;
    const options = {
      cwd,
      absolute: true,
      onlyFiles: false,
      followSymbolicLinks: false,
      suppressErrors: true,
    };
    const matches = (patterns: string[], dot: boolean) =>
      patterns.flatMap((pattern) => fastGlob.sync(pattern, { ...options, dot }));
    for (let index = 0; index < 100; index++) {
      const { patterns } = cases.call(root);
      const isNegation = (pattern: string) => /^!(?!\()/.test(pattern);
      const listed = await remove(patterns, { cwd, dryRun: true }).catch((error) => {
        expect(error.message).toMatch(/outside the working folder|through the link/);
        return [];
      });
      // fast-glob finds nothing for a folder's escaped path with a slash after it.
      const positive = patterns.filter((pattern) => !isNegation(pattern));
      const wanted = matches(
        positive.map((pattern) => (pattern.includes("\\") ? pattern.replace(/\/$/, "") : pattern)),
        false,
      );
      // fast-glob may give a folder for a negation of the empty name in it, and a negation may name a base.
      const kept = matches(
        patterns.filter(isNegation).map((pattern) => pattern.slice(1)),
        true,
      ).filter((path) => lstatSync(path).isFile());
      // In fast-glob, unlike a shell, `*.*` does not match "a.".
      const isWrong = (path: string) =>
        !(/\.(?:\/|$)/.test(path) || wanted.some((top) => isAtOrBelow(path, top))) ||
        kept.some((file) => isAtOrBelow(file, path));
      expect(listed.filter(isWrong), JSON.stringify(patterns)).toEqual([]);
      if (listed.length > 0) removals++;
    }
  }
  expect(removals).toBeGreaterThan(numRuns * 20);
});
