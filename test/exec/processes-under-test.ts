import { addonFile } from "../../scripts/addon.mjs";
import { nativeProcesses } from "../../src/system/native/processes.ts";
import { portableProcesses } from "../../src/system/portable/processes.ts";
import { backEnd } from "../support/index.ts";

/** A fresh one for the back end under test, which has remembered nothing yet. */
export function openProcesses() {
  return backEnd === "native" ? nativeProcesses(require(addonFile)) : portableProcesses();
}
