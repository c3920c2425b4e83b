// Bytecode is saved on first use, and nothing depends on it.
import { chmodSync, chownSync, cpSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, test } from "vitest";
import { root } from "../../scripts/package.mjs";
import { makeTree, needs, type Tree } from "../support/index.ts";

let copy: Tree;

beforeEach(async () => {
  copy = await makeTree({ sample: { "a.txt": "" } });
  const filter = (path: string) => !/\.cache|\/dist\/(share|types)$/.test(path.slice(root.length));
  for (const part of ["bin", "dist"]) cpSync(join(root, part), copy.path(part), { recursive: true, filter });
});

const caches = () =>
  readdirSync(copy.path("dist"))
    .filter((name) => name.includes(".cache"))
    .map((name) => copy.path("dist", name));

/** Prints whether V8 took the bytecode. */
const SPY = `
  const vm = require("node:vm");
  vm.Script = class extends vm.Script {
    constructor(...args) {
      super(...args);
      require("node:fs").writeSync(1, (this.cachedDataRejected === false ? "cached" : "compiled") + "\\n");
    }
  };`;

describe.each([
  ["a command", 'process.argv.push("", "sample", "-type", "f"); require("./bin/tsfind.js")'],
  [
    "the library",
    'for (const { path } of require("./dist").walkSync("sample", { types: ["file"] })) console.log(path)',
  ],
])("%s", (_, program) => {
  const expectRun = async (state: string) =>
    expect(await copy.run("node", ["-e", SPY + program])).toPrint([state, "sample/a.txt"]);

  test("saves bytecode once, where only its owner can change it", async () => {
    await expectRun("compiled");
    expect(caches()).toEqual([expect.stringContaining(process.version)]);
    const { ino, mode } = statSync(caches()[0]);
    expect(mode & 0o022).toBe(0);
    await expectRun("cached");
    expect(statSync(caches()[0]).ino).toBe(ino);
  });

  test("runs without bytecode that was cut short", async () => {
    await expectRun("compiled");
    writeFileSync(caches()[0], readFileSync(caches()[0]).subarray(0, 100_000));
    await expectRun("compiled");
  });

  test("does not use the bytecode of another build of the same length", async () => {
    await expectRun("compiled");
    const bundle = copy.path("dist/bundle.js");
    writeFileSync(bundle, readFileSync(bundle, "latin1").replace(/\w+/, "0123456789abcdef"));
    await expectRun("compiled");
  });

  test("writes nothing into a copy that belongs to someone else", async () => {
    needs("root");
    chownSync(copy.path("dist"), 65534, 65534);
    chmodSync(copy.path("dist"), 0o777);
    await expectRun("compiled");
    expect(caches()).toEqual([]);
  });
});
