// Fits an installed copy to its machine: the addon to another processor or C library, and the saved
// bytecode to another version of Node.
import { spawnSync } from "node:child_process";
import { addonApplies, addonFile, compileAddonIfPossible } from "./addon.mjs";
import { refreshCodeCaches } from "./code-cache.mjs";

// In a child, because a binary made for another C library may crash instead of throwing.
function addonLoads() {
  const probe = ["-e", "require(process.argv[1])", addonFile];
  return spawnSync(process.execPath, probe, { stdio: "ignore" }).status === 0;
}

if (addonApplies && !addonLoads()) compileAddonIfPossible();
refreshCodeCaches();
