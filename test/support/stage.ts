// The scratch folder of one test run. It holds the trees, and `bin`, which leads the children's PATH.
import { execFileSync, spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { commands, root } from "../../scripts/package.mjs";

const NOBODY = 65534;

export const isRoot = process.getuid?.() === 0;

/** Who runs a command under `asUser`. */
export const ORDINARY_USER = isRoot
  ? { uid: NOBODY, gid: NOBODY }
  : { uid: process.getuid?.(), gid: process.getgid?.() };

function hiddenFromUser(path: string): boolean {
  return isRoot && spawnSync("test", ["-r", path], { ...ORDINARY_USER, cwd: "/" }).status !== 0;
}

function copyPackage(copy: string): string {
  const { packages } = JSON.parse(fs.readFileSync(join(root, "package-lock.json"), "utf8"));
  const dependencies = Object.keys(packages).filter((path) => path && !packages[path].dev);
  for (const part of ["package.json", "bin", "dist", ...dependencies]) {
    if (fs.existsSync(join(root, part))) fs.cpSync(join(root, part), join(copy, part), { recursive: true });
  }
  execFileSync("chmod", ["-R", "a+rX", copy]);
  return copy;
}

export function makeStage(): string {
  const stage = fs.realpathSync.native(fs.mkdtempSync(join(tmpdir(), "tsfind-test-")));
  const bin = join(stage, "bin");
  fs.mkdirSync(bin);
  // There, run.ts starts each command by its script.
  if (process.platform === "win32") return stage;
  for (const path of [stage, bin]) fs.chmodSync(path, 0o755);
  // The checkout, or Node itself, may be under root's home.
  // scripts/test-release names an installed package, and another system's Node.
  const { TSFIND_TEST_PACKAGE: installed, TSFIND_TEST_NODE: node = process.execPath } = process.env;
  const home =
    installed ?? (hiddenFromUser(join(root, "package.json")) ? copyPackage(join(stage, "package")) : root);
  for (const name of commands) fs.symlinkSync(join(home, "bin", `${name}.js`), join(bin, name));
  (hiddenFromUser(node) ? fs.copyFileSync : fs.symlinkSync)(node, join(bin, "node"));
  return stage;
}

export function removeScratch(path: string) {
  try {
    fs.rmSync(path, { recursive: true, force: true });
  } catch {
    // On Windows, a program that is still ending may hold a file open.
    if (process.platform === "win32") return;
    // Node stops at PATH_MAX and at folders that are shut.
    spawnSync("chmod", ["-R", "u+rwx", path]);
    execFileSync("rm", ["-rf", path]);
  }
}
