// Installs the package as a user would.
import { cpSync } from "node:fs";
import { relative } from "node:path";
import { expect } from "vitest";
import { addonApplies } from "../../scripts/addon.mjs";
import { manifest, root } from "../../scripts/package.mjs";
import { makeTree, type Tree } from "../support/index.ts";

export const TIMEOUT = 600_000;
export const NO_COMPILER = { CC: "no-such-compiler" };
export const BEST_BACK_END = addonApplies ? "native" : "portable";

// npm keeps the user's own settings, for its registry and cache, but nothing of this test run.
const OF_THIS_RUN = /^(npm_(package|lifecycle)_|npm_config_local_prefix$|GIT_|NODE_ENV$|CFLAGS$|LDFLAGS$)/;
const USER_ENVIRONMENT = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !OF_THIS_RUN.test(name))),
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
  npm_config_update_notifier: "false",
};

export async function manage(folder: Tree, manager: string, args: string[], env = {}) {
  const result = await folder.run(manager, args, { env: { ...USER_ENVIRONMENT, ...env }, timeout: TIMEOUT });
  expect(result.status, result.stdout + result.stderr).toBe(0);
  return result;
}

/** The working files, without these entries at the top. */
export async function copyOfProject(without: string[]): Promise<Tree> {
  const copy = await makeTree();
  const filter = (path: string) => !["node_modules", ".git", ...without].includes(relative(root, path));
  cpSync(root, copy.root, { recursive: true, filter });
  return copy;
}

export async function install(manager: string, source: string, env = {}): Promise<Tree> {
  const folder = await makeTree({ "package.json": "{}", sample: { "a.txt": "", sub: { "é.md": "text" } } });
  await manage(folder, manager, ["add", source], env);
  return folder;
}

export async function expectCommandsToRun(folder: Tree, expectedBackEnd: string) {
  const run = (name: string, ...args: string[]) =>
    folder.run(`node_modules/.bin/${name}`, args, { env: { TSFIND_BACKEND: undefined } });
  for (const name of Object.keys(manifest.bin)) {
    expect(await run(name, "--version")).toPrint([
      `${name} ${manifest.version} (${expectedBackEnd} back end)`,
    ]);
  }
  expect(await run("tsfind", "sample", "-name", "*.txt")).toPrint(["sample/a.txt"]);
  expect(await run("walk", "-f", "sample")).toPrint(["sample/a.txt", "sample/sub/é.md"]);
}
