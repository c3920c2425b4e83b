// Compiles the addon where the shipped one does not load: another processor, or another C library.
import { spawnSync } from "node:child_process";
import { addonApplies, addonFile, compileAddonIfPossible } from "./addon.mjs";

// In a child, because a binary made for another C library may crash instead of throwing.
function addonLoads() {
  const probe = ["-e", "require(process.argv[1])", addonFile];
  return spawnSync(process.execPath, probe, { stdio: "ignore" }).status === 0;
}

if (addonApplies && !addonLoads()) compileAddonIfPossible();
