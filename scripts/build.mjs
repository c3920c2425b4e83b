// Builds dist. npm's `prepare` passes --addon-optional, since it also runs in installs from git.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { addonApplies, compileAddon, compileAddonIfPossible } from "./addon.mjs";
import { writeBundles } from "./bundles.mjs";
import { writeManual } from "./manual/write.mjs";
import { commands, dist, libraries, root } from "./package.mjs";

/** Removes what earlier builds left at the top of dist, such as bytecode for another bundle. */
function removeOutdated(written) {
  const hash = readFileSync(join(dist, "bundle.js"), "latin1").split("\n", 1)[0].slice("// ".length);
  for (const name of readdirSync(dist).filter((each) => /\.(m?js|cache)$/.test(each))) {
    const isCurrent = written.includes(name) || (name.includes(hash) && statSync(join(dist, name)).size > 0);
    if (!isCurrent) rmSync(join(dist, name), { force: true });
  }
}

/** Each entry point saves its bytecode on first use, which should not fall to a test or a benchmark. */
function useEachOnce() {
  const saved = readdirSync(dist).filter((name) => name.includes(process.version));
  for (const entry of [...commands, ...libraries]) {
    if (saved.some((name) => name.startsWith(`${entry}-`))) continue;
    const file = commands.includes(entry) ? `bin/${entry}.js` : `dist/${entry}.js`;
    spawnSync(process.execPath, [file, "--version"], { cwd: root, stdio: "ignore" });
  }
}

try {
  const [written] = await Promise.all([writeBundles(), writeManual()]);
  if (addonApplies) (process.argv.includes("--addon-optional") ? compileAddonIfPossible : compileAddon)();
  removeOutdated(written);
  useEachOnce();
} catch (error) {
  console.error(`build: ${error.message}`);
  process.exitCode = 1;
}
