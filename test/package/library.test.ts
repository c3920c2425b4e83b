// The library as it is published: its manifest, its types, and both ways to load it.
import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { manifest, root } from "../../scripts/package.mjs";
import { link, makeTree, type Tree } from "../support/index.ts";

const USE = `
  const options: tsfind.WalkOptions = { types: ["file"], where: tsfind.parseExpression("-empty") };
  export const sizes: number[] = [...tsfind.walkSync(".", options)].map((entry) => entry.stat().size);
  export const later: Promise<tsfind.WalkEntry[]> = tsfind.walk([Buffer.from(".")]).toArray();
  // @ts-expect-error
  tsfind.walk(".", { order: "sideways" });
`;

const tool = (name: string) => join(root, "node_modules/.bin", name);

let user: Tree;
let tarball: string;

beforeAll(async () => {
  // A copy, since packing builds, and other tests are using dist.
  const copy = await makeTree({ node_modules: link(join(root, "node_modules")) });
  for (const part of ["package.json", "tsconfig.json", "LICENSE", "bin", "dist", "docs", "scripts", "src"]) {
    cpSync(join(root, part), copy.path(part), { recursive: true });
  }
  const packed = await copy.run("npm", ["pack"], { env: { npm_config_update_notifier: "false" } });
  expect(packed.status, packed.stderr).toBe(0);
  tarball = copy.path(`tsfind-${manifest.version}.tgz`);

  user = await makeTree({
    "use.mts": `import * as tsfind from "tsfind";${USE}`,
    "use.cts": `import tsfind = require("tsfind");${USE}`,
    "node_modules/@types": link(join(root, "node_modules/@types")),
  });
  mkdirSync(user.path("node_modules/tsfind"));
  expect(await user.run("tar", ["xf", tarball, "-C", "node_modules/tsfind", "--strip-components=1"])).toPrint(
    [],
  );
  for (const name of Object.keys(manifest.dependencies)) {
    symlinkSync(join(root, "node_modules", name), user.path("node_modules", name));
  }
});

test.each([
  ["publint", "--strict"],
  ["attw", "--no-definitely-typed"],
])("%s passes", async (name, flag) => {
  const { status, stdout, stderr } = await user.run(tool(name), [tarball, flag]);
  expect(status, stdout + stderr).toBe(0);
});

test("the types serve import and require", async () => {
  const flags = "--noEmit --strict --exactOptionalPropertyTypes --module node16 --target es2022".split(" ");
  expect(await user.run(tool("tsc"), [...flags, "use.mts", "use.cts"])).toPrint([]);
});

test("import and require give the same things", async () => {
  const script = `
    const required = require("tsfind");
    import("tsfind").then((imported) => {
      for (const name of Object.keys(required)) if (imported[name] === required[name]) console.log(name);
      for (const { path } of imported.walkSync(".", { glob: "*.mts" })) console.log(path);
    });`;
  const exported = Object.keys(await import("../../src/index.ts"));
  expect(await user.run("node", ["-e", script])).toPrint([...exported, "./use.mts"]);
});
