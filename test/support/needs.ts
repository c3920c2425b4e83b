import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { addonApplies, addonFile, addonLayer } from "../../scripts/addon.mjs";
import { missingPeer, versionedPeers } from "../../scripts/peers.mjs";
import { cannotApply, onLinux, onWindows, underWine } from "./other-systems.ts";
import { current } from "./running-test.ts";
import { isRoot } from "./stage.ts";

/** The back end that this test file runs on. */
export const backEnd = process.env.TSFIND_BACKEND ?? (addonApplies ? "native" : "portable");

/** Which layer of the addon that is. Only "linux" has extended attributes, file flags and clones. */
export const layer = backEnd === "native" ? addonLayer : undefined;

// Other systems have programs of these names that are no oracle for us.
const GNU_PROGRAMS = ["cp", "xargs"];

function whatIsMissing(need: string): string | undefined {
  if (need === "root") return isRoot ? undefined : "root";
  if (need === "native")
    return backEnd === "native" && existsSync(addonFile) ? undefined : "the native back end";
  if (need === "mounts") {
    const allowed = spawnSync("unshare", ["--mount", "mount", "-t", "tmpfs", "none", "/tmp"]).status === 0;
    return allowed ? undefined : "the right to mount in a private namespace";
  }
  if (need === "glibc")
    return spawnSync("getconf", ["GNU_LIBC_VERSION"]).status === 0 ? undefined : "the GNU C library";
  if (versionedPeers.includes(need)) return missingPeer(need);
  if (GNU_PROGRAMS.includes(need)) {
    return spawnSync(need, ["--version"]).stdout?.includes("GNU") ? undefined : `GNU ${need}`;
  }
  const onPath = process.env.PATH?.split(delimiter).some((folder) => existsSync(join(folder, need)));
  return onPath ? undefined : `the program '${need}'`;
}

const missing = new Map<string, string | undefined>();

/**
 * Skips the running test, saying why, unless it has "root", "mounts", "native", "glibc" or the named
 * programs ("find", "bfs", "fd", "git"). Call it in the test or in `beforeEach`. In CI a lack is a failure.
 */
export function needs(...wanted: string[]): void {
  for (const need of wanted) {
    if (!onLinux && (need === "root" || need === "mounts" || need === "native")) cannotApply("linux");
    if (onWindows && need !== "git") cannotApply("unixProgram");
    if (onWindows) {
      if (!underWine) cannotApply("shell");
      continue;
    }
    const firstAsked = !missing.has(need);
    if (firstAsked) missing.set(need, whatIsMissing(need));
    if (missing.get(need) === undefined) continue;
    const reason = `needs ${missing.get(need)}`;
    if (process.env.CI && onLinux) throw new Error(`${reason}, and CI skips no test`);
    if (!current.test) throw new Error(`${reason}, and only a test that is not concurrent can be skipped`);
    // The default reporter does not show the reason for a skip.
    if (firstAsked) console.warn(`skipped: ${reason}`);
    current.test.skip(reason);
  }
}
