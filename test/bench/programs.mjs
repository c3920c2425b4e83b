// The programs that the benchmark runs. Each maker gives a command: { label, words, env?, lack? },
// where `lack` says why it cannot run here.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { root } from "../../scripts/package.mjs";
import { missingPeer, preferInstalledPeers, versionedPeers } from "../../scripts/peers.mjs";

preferInstalledPeers();

/** The first line of `--version`, or undefined if the command does not run. */
export function versionOf({ words, env }) {
  const [program, ...args] = words;
  const options = { encoding: "utf8", env: { ...process.env, ...env } };
  const { status, stdout } = spawnSync(program, [...args, "--version"], options);
  return status === 0 ? stdout.split("\n")[0] : undefined;
}

function ours(name) {
  const launcher = join(root, "bin", `${name}.js`);
  const built = existsSync(launcher) && existsSync(join(root, "dist/bundle.js"));
  return (...args) => ({
    label: name,
    words: [process.execPath, launcher, ...args],
    // Forced, so that an addon that does not load is an error and not a slow figure.
    env: { TSFIND_BACKEND: "native" },
    lack: built ? undefined : `${name} is not built`,
  });
}

function lackOf(label, program) {
  if (versionOf({ words: [program] }) === undefined) return `${label} is not installed`;
  const missing = versionedPeers.includes(program) ? missingPeer(program) : undefined;
  return missing && `needs ${missing}`;
}

export function peer(label, program) {
  const lack = lackOf(label, program);
  return (...args) => ({ label, words: [program, ...args], lack });
}

export const tsfind = ours("tsfind");
export const walk = ours("walk");
export const tsfd = ours("tsfd");
export const tscp = ours("tscp");
export const find = peer("GNU find", "find");
export const fd = peer("fd", "fd");
export const bfs = peer("bfs", "bfs");

export function node(label, ...args) {
  return { label, words: [process.execPath, ...args] };
}

export function portable(command) {
  return { ...command, env: { TSFIND_BACKEND: "portable" } };
}

/** The same command from another built checkout, or undefined if it is not one of our commands. */
export function fromCheckout(command, checkout) {
  const [runtime, launcher, ...args] = command.words;
  if (dirname(launcher) !== join(root, "bin")) return undefined;
  return {
    ...command,
    label: "baseline",
    words: [runtime, join(checkout, "bin", basename(launcher)), ...args],
  };
}
