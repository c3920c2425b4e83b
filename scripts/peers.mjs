// The versions of find and fd that the tests and the benchmark compare with.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter } from "node:path";

const INSTALLED_BY_CI = "/opt/tsfind-peers/bin";

// Older releases give other answers, and so do other systems' programs of these names.
const PEERS = {
  find: { label: "GNU find", banner: /^find \(GNU findutils\) (\d+)\.(\d+)/, oldest: [4, 10] },
  fd: { label: "fd", banner: /^fd(?:find)? (\d+)\.(\d+)/, oldest: [10, 4] },
};

export const versionedPeers = Object.keys(PEERS);

/** Puts the programs that .ci/run installed first on PATH, if it has run on this machine. */
export function preferInstalledPeers() {
  if (existsSync(INSTALLED_BY_CI)) process.env.PATH = [INSTALLED_BY_CI, process.env.PATH].join(delimiter);
}

/** What to install if the program on PATH is missing or too old, or undefined if it will do. */
export function missingPeer(program, versionText = spawnSync(program, ["--version"]).stdout) {
  const { label, banner, oldest } = PEERS[program];
  const wanted = `${label} ${oldest.join(".")} or later`;
  const found = banner.exec(versionText ?? "");
  if (!found) return wanted;
  const order = Number(found[1]) - oldest[0] || Number(found[2]) - oldest[1];
  return order >= 0 ? undefined : `${wanted}, not ${found[1]}.${found[2]}`;
}
