// Installs the package as a user would, and runs its commands.
import { cpSync, existsSync, symlinkSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { addonApplies, addonFile } from "../../scripts/addon.mjs";
import { commands, manifest, root } from "../../scripts/package.mjs";
import { makeTree, needs, type Tree } from "../support/index.ts";

const TIMEOUT = 600_000;
const NO_COMPILER = { CC: "no-such-compiler" };
const BEST_BACK_END = addonApplies ? "native" : "portable";
const INSTALLED_ADDON = join("node_modules/tsfind", relative(root, addonFile));

// npm keeps the user's own settings, for its registry and cache, but nothing of this test run.
const OF_THIS_RUN = /^(npm_(package|lifecycle)_|npm_config_local_prefix$|GIT_|NODE_ENV$|CFLAGS$|LDFLAGS$)/;
const USER_ENVIRONMENT = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !OF_THIS_RUN.test(name))),
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
};

async function npm(folder: Tree, args: string[], env = {}) {
  const result = await folder.run("npm", args, { env: { ...USER_ENVIRONMENT, ...env }, timeout: TIMEOUT });
  expect(result.status, result.stderr).toBe(0);
  return result;
}

/** The working files, with nothing built or installed. */
async function freshCopy(): Promise<Tree> {
  const copy = await makeTree();
  const filter = (path: string) => !["node_modules", "dist", ".git"].includes(relative(root, path));
  cpSync(root, copy.root, { recursive: true, filter });
  return copy;
}

async function install(source: string, flags: string[] = [], env = {}): Promise<Tree> {
  const folder = await makeTree({ sample: { "a.txt": "", sub: { "b.md": "" } } });
  await npm(folder, ["install", "--prefix", ".", ...flags, source], env);
  return folder;
}

async function expectCommandsToRun(folder: Tree, expectedBackEnd: string) {
  const run = (name: string, ...args: string[]) =>
    folder.run(`node_modules/.bin/${name}`, args, { env: { TSFIND_BACKEND: undefined } });
  for (const name of Object.keys(manifest.bin)) {
    expect(await run(name, "--version")).toPrint([
      `${name} ${manifest.version} (${expectedBackEnd} back end)`,
    ]);
  }
  expect(await run("tsfind", "sample", "-name", "*.txt")).toPrint(["sample/a.txt"]);
  expect(await run("walk", "-f", "sample")).toPrint(["sample/a.txt", "sample/sub/b.md"]);
}

test("package.json declares each command that has a source", () => {
  const written = commands.filter((name) => existsSync(join(root, `src/commands/${name}.ts`)));
  expect(manifest.bin).toEqual(Object.fromEntries(written.map((name) => [name, `bin/${name}.js`])));
});

describe("from the packed tarball", { timeout: TIMEOUT }, () => {
  let tarball: string;

  beforeAll(async () => {
    const copy = await freshCopy();
    symlinkSync(join(root, "node_modules"), copy.path("node_modules"));
    await npm(copy, ["pack"]);
    tarball = copy.path(`tsfind-${manifest.version}.tgz`);
  }, TIMEOUT);

  test("the commands run on the shipped addon, with no compiler", async () => {
    await expectCommandsToRun(await install(tarball, [], NO_COMPILER), BEST_BACK_END);
  });

  test("the same holds under --ignore-scripts", async () => {
    await expectCommandsToRun(await install(tarball, ["--ignore-scripts"]), BEST_BACK_END);
  });

  if (addonApplies) {
    test("an addon that does not load gives way to the portable back end, until one is compiled", async () => {
      const folder = await install(tarball);
      const buildAddon = () => folder.run("node", ["node_modules/tsfind/scripts/build-addon.mjs"]);
      writeFileSync(folder.path(INSTALLED_ADDON), "made for another machine");
      await expectCommandsToRun(folder, "portable");
      await buildAddon();
      await expectCommandsToRun(folder, "native");
    });
  }
});

describe("from a git URL", { timeout: TIMEOUT }, () => {
  beforeEach(() => needs("git"));

  async function repository(): Promise<string> {
    const copy = await freshCopy();
    const commit = "git -c user.name=test -c user.email=test@example.com commit -qm snapshot";
    expect(await copy.shell(`git init -qb main && git add -A && ${commit}`)).toPrint([]);
    return `git+file://${copy.root}`;
  }

  test("the addon is compiled", async () => {
    await expectCommandsToRun(await install(await repository()), BEST_BACK_END);
  });

  test("with no compiler, the commands run on the portable back end", async () => {
    await expectCommandsToRun(await install(await repository(), [], NO_COMPILER), "portable");
  });
});
