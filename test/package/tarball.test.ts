// The package as it is published: packed once, then installed, imported, bundled and run.
import { existsSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { buildSync } from "esbuild";
import { beforeAll, describe, expect, test } from "vitest";
import { addonApplies, addonFile } from "../../scripts/addon.mjs";
import { commands, libraries, manifest, root } from "../../scripts/package.mjs";
import { makeTree, needs, type Tree } from "../support/index.ts";
import {
  BEST_BACK_END,
  copyOfProject,
  expectCommandsToRun,
  install,
  manage,
  NO_COMPILER,
  TIMEOUT,
} from "./installing.ts";

const INSTALLED = "node_modules/tsfind";
const BACK_ENDS = [...new Set([BEST_BACK_END, "portable"])];

const TYPED_USE = `
  const options: tsfind.WalkOptions = { types: ["file"], where: tsfind.parseExpression("-empty") };
  export const sizes: number[] = [...tsfind.walkSync(".", options)].map((entry) => entry.stat().size);
  export const later: Promise<tsfind.WalkEntry[]> = tsfind.walk([Buffer.from(".")]).toArray();
  // @ts-expect-error
  tsfind.walk(".", { order: "sideways" });

  import { type Entry, glob, globStream, globSync, type Options } from "tsfind/glob";
  const settings: Options & fg.Options = { dot: true };
  export const paths: Promise<string[]>[] = [fg("*", settings), glob("*"), fg.async("*")];
  export const entries: Entry[][] = [fg.sync("*", { objectMode: true }), globSync("*", { stats: true })];
  globStream("*").destroy();
  // @ts-expect-error
  globSync("*", { dot: "yes" });
`;

/** Uses both entry points, minimatch, an error from the system, and a class that the entry points share. */
const PROGRAM = `
  for (const entry of walkSync("sample", { glob: "**/*.{md,none}" })) console.log(entry.path, entry.stat().size);
  console.log(globSync("sample/*/*.md")[0]);
  fg("sample/**/é.*").then(([path]) => console.log(path));
  walk("missing").toArray().catch(({ errors: [error] }) => console.log(error instanceof WalkError, error.code));
  try {
    fg.sync("*", { where: "-nmae" });
  } catch (error) {
    console.log(error.cause instanceof UsageError);
  }
`;
const PROGRAM_OUTPUT = ["sample/sub/é.md 4", "sample/sub/é.md", "sample/sub/é.md", "true ENOENT", "true"];
const NAMES = "{ UsageError, WalkError, walk, walkSync }";

const FILES = {
  "use.mts": `import * as tsfind from "tsfind"; import fg from "tsfind/glob";${TYPED_USE}`,
  "use.cts": `import tsfind = require("tsfind"); import fg = require("tsfind/glob");${TYPED_USE}`,
  "program.mjs": `import ${NAMES} from "tsfind"; import fg, { globSync } from "tsfind/glob";${PROGRAM}`,
  "program.cjs": `const ${NAMES} = require("tsfind"), fg = require("tsfind/glob"), { globSync } = fg;${PROGRAM}`,
};

const tool = (name: string) => join(root, "node_modules/.bin", name);

let tarball: string;
let user: Tree;
let installedBytes: number;

async function installWithPrograms(manager: string): Promise<Tree> {
  const folder = await install(manager, tarball, NO_COMPILER);
  for (const [name, text] of Object.entries(FILES)) writeFileSync(folder.path(name), text);
  return folder;
}

beforeAll(async () => {
  // There, every test of this file is skipped.
  if (process.platform !== "linux") return;
  // A copy, since packing builds, and other tests are using dist.
  const copy = await copyOfProject(["test"]);
  symlinkSync(join(root, "node_modules"), copy.path("node_modules"));
  await manage(copy, "npm", ["pack"]);
  tarball = copy.path(`tsfind-${manifest.version}.tgz`);
  user = await installWithPrograms("npm");
  installedBytes = readdirSync(user.path("node_modules"), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .reduce((sum, entry) => sum + statSync(join(entry.parentPath, entry.name)).size, 0);
  symlinkSync(join(root, "node_modules/@types"), user.path("node_modules/@types"));
}, TIMEOUT);

describe("the contents", () => {
  test("package.json declares each command", () => {
    expect(manifest.bin).toEqual(Object.fromEntries(commands.map((name) => [name, `bin/${name}.js`])));
  });

  test("nothing runs at install time", () => {
    const { scripts } = JSON.parse(readFileSync(user.path(INSTALLED, "package.json"), "utf8"));
    expect(Object.keys(scripts).filter((name) => name.endsWith("install"))).toEqual([]);
  });

  test("an install is under 4 MB with its dependencies", () => {
    expect(installedBytes).toBeGreaterThan(500_000);
    expect(installedBytes).toBeLessThan(4_000_000);
  });

  test.each(["handlebars", "minimatch", "brace-expansion"])(
    "the licence of %s goes with its code",
    (name) => {
      const file = readdirSync(join(root, "node_modules", name)).find((each) => each.startsWith("LICENSE"));
      const license = readFileSync(join(root, "node_modules", name, file as string), "utf8");
      expect(readFileSync(user.path(INSTALLED, "dist/LICENSES.txt"), "utf8")).toContain(license.trim());
    },
  );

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
});

describe("under Node", { timeout: TIMEOUT }, () => {
  test.each(["npm", "pnpm"])("what %s installs runs on the shipped addon", async (manager) => {
    needs(manager);
    const folder = manager === "npm" ? user : await installWithPrograms(manager);
    await expectCommandsToRun(folder, BEST_BACK_END);
    expect(await folder.run("node", ["program.mjs"])).toPrint(PROGRAM_OUTPUT);
    expect(await folder.run("node", ["program.cjs"])).toPrint(PROGRAM_OUTPUT);
    writeFileSync(folder.path("page.html.tpl"), "{{#if a}}{{a}}{{/if}}");
    await folder.run("node_modules/.bin/tscp", ["--set", "a=<", "page.html.tpl", "filled/"]);
    expect(readFileSync(folder.path("filled/page.html"), "utf8")).toBe("&lt;");
  });

  test.each(libraries)("import and require give the same things from %s", async (entry) => {
    const name = entry === "index" ? "tsfind" : `tsfind/${entry}`;
    const script = `
      const required = require("${name}");
      import("${name}").then((imported) => {
        for (const key of Object.keys(imported)) if (imported[key] === required[key]) console.log(key);
      });`;
    const exported = Object.keys(await import(`../../src/${entry}.ts`));
    expect(await user.run("node", ["-e", script])).toPrint(exported);
  });

  test.each([
    ["program.mjs", "esm", "out.mjs"],
    ["program.mjs", "cjs", "out.cjs"],
    ["program.cjs", "esm", "out.mjs"],
    ["program.cjs", "cjs", "out.cjs"],
  ] as const)("%s runs when esbuild has bundled it as %s", async (program, format, output) => {
    const elsewhere = await makeTree({ sample: { sub: { "é.md": "text" } } });
    const { warnings } = buildSync({
      entryPoints: [user.path(program)],
      outfile: elsewhere.path(output),
      bundle: true,
      platform: "node",
      format,
    });
    expect(warnings).toEqual([]);
    expect(await elsewhere.run("node", [output], { env: { TSFIND_BACKEND: undefined } })).toPrint(
      PROGRAM_OUTPUT,
    );
  });

  if (addonApplies) {
    test("an addon that does not load gives way to the portable back end, until one is compiled", async () => {
      const folder = await install("npm", tarball);
      const build = (env = {}) => folder.run("node", [`${INSTALLED}/scripts/build-addon.mjs`], { env });
      writeFileSync(folder.path(INSTALLED, relative(root, addonFile)), "made for another machine");
      expect(await build(NO_COMPILER)).toMatchObject({
        status: 1,
        stderr: expect.stringContaining("cannot run the C compiler"),
      });
      await expectCommandsToRun(folder, "portable");
      expect((await build({ CFLAGS: "-O0" })).status).toBe(0);
      await expectCommandsToRun(folder, "native");
    });
  }
});

describe.each([
  ["deno", ["run", "--allow-all"], "npm", ["portable"]],
  ["bun", [], "bun", BACK_ENDS],
])("under %s", { timeout: TIMEOUT }, (runtime, flags, manager, backEnds) => {
  test.each(backEnds)("the commands and the library run on the %s back end", async (backEnd) => {
    needs(runtime);
    const folder = await installWithPrograms(manager);
    const TSFIND_BACKEND = backEnd === backEnds[0] ? undefined : backEnd;
    const env = { TSFIND_BACKEND, DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1", NO_COLOR: "1" };
    const run = (...args: string[]) => folder.run(runtime, [...flags, ...args], { env });
    const command = (name: string, ...args: string[]) => run(`${INSTALLED}/bin/${name}.js`, ...args);

    expect(await command("walk", "--version")).toPrint([`walk ${manifest.version} (${backEnd} back end)`]);
    expect(await run("program.mjs")).toPrint(PROGRAM_OUTPUT);
    expect(await run("program.cjs")).toPrint(PROGRAM_OUTPUT);
    expect(await command("walk", "-f", "sample")).toPrint(["sample/a.txt", "sample/sub/é.md"]);
    expect(await command("tsfind", "missing")).toMatchObject({
      status: 1,
      stderr: "tsfind: 'missing': No such file or directory\n",
    });
    expect(await command("tsfind", "sample", "-fprint", "/dev/full")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("No space left on device"),
    });
    writeFileSync(folder.path("sample/.ignore"), "*.txt\n");
    expect(await command("tsfd", "-tf", ".", "sample", "-x", "echo", "{/}")).toPrint(["é.md"]);
    writeFileSync(folder.path("sample/page.html.tpl"), "{{#if a}}{{a}}{{/if}}");
    expect(await command("tscp", "--set", "a=<", "sample", "copy")).toMatchObject({ status: 0, stderr: "" });
    expect(readFileSync(folder.path("copy/page.html"), "utf8")).toBe("&lt;");
    expect(readFileSync(folder.path("copy/sub/é.md"), "utf8")).toBe("text");
    expect(await command("tsfind", "copy", "-delete")).toPrint([]);
    expect(existsSync(folder.path("copy"))).toBe(false);
  });
});
