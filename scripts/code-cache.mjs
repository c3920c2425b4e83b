// Saves each command's bytecode after a typical run, for src/commands/launch.ts. It runs in installed
// copies too, since a cache serves only the version of Node that made it.
import { spawnSync } from "node:child_process";
import { existsSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { commands, root } from "./package.mjs";

const thisFile = fileURLToPath(import.meta.url);
const launcherFile = join(root, "dist/launch.js");
const loadLauncher = () => createRequire(import.meta.url)(launcherFile);

const filesOf = (command) => [command, `${command}-later`];

// Each only reads the package's own files.
const TYPICAL_RUNS = {
  tsfind: "src bin -name .git -prune -o -type f ( -iname *[a-z].c -o -size +1k -mtime -1 ) -print",
  walk: "-f -esp src bin",
  tsfd: "-tf [a-z]\\.c$ src bin",
  tscp: "--dry-run bin dist/never-written",
};

/** A command that has no cache only starts more slowly, so a failure here is no error. */
export function refreshCodeCaches() {
  if (!existsSync(launcherFile)) return;
  const { compile } = loadLauncher();
  for (const command of commands) {
    if (filesOf(command).every((name) => compile(name).cachedDataRejected === false)) continue;
    // With any option for Node, a command exits in Node's way, which runs the listener below.
    spawnSync(process.execPath, ["--no-warnings", thisFile, command], { cwd: root, stdio: "ignore" });
  }
}

function runAndSave(command) {
  const { cacheFileOf, compile, launch } = loadLauncher();
  const scripts = new Map(filesOf(command).map((name) => [name, compile(name)]));
  process.on("exit", () => {
    for (const [name, script] of scripts) {
      const draft = `${cacheFileOf(name)}.${process.pid}`;
      writeFileSync(draft, script.createCachedData());
      renameSync(draft, cacheFileOf(name));
    }
  });
  process.argv.splice(2, 1, ...TYPICAL_RUNS[command].split(" "));
  launch(command, (name) => scripts.get(name));
}

if (process.argv[1] === thisFile) runAndSave(process.argv[2]);
