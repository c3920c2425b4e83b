// Builds dist. npm's `prepare` passes --addon-optional, since it also runs in installs from git.
import { addonApplies, compileAddon, compileAddonIfPossible } from "./addon.mjs";
import { writeBundles } from "./bundles.mjs";
import { refreshCodeCaches } from "./code-cache.mjs";
import { writeManual } from "./manual/write.mjs";

try {
  await Promise.all([writeBundles(), writeManual()]);
  if (addonApplies) (process.argv.includes("--addon-optional") ? compileAddonIfPossible : compileAddon)();
  refreshCodeCaches();
} catch (error) {
  console.error(`build: ${error.message}`);
  process.exitCode = 1;
}
