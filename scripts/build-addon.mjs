// Compiles the addon in an installed copy, for a system on which no shipped addon loads.
import { addonApplies, addonFile, compileAddon } from "./addon.mjs";

try {
  if (!addonApplies && process.platform !== "darwin")
    throw new Error(`there is no addon for ${process.platform}`);
  compileAddon();
  console.log(`Built ${addonFile}`);
} catch (error) {
  console.error(`tsfind: ${error.message}`);
  process.exitCode = 1;
}
