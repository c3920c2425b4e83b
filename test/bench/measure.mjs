// Running commands under the meter, and checking that they agree.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { compiled, scratchPath } from "./scratch.mjs";

/** Something that this machine lacks. It leaves a figure out, but is no failure. */
export class Unavailable extends Error {}

const INTERRUPTED = 130;

// NODE_EXTRA_CA_CERTS alone triples Node's start-up, and a user's ignore file would change results.
function environment(command) {
  const fixed = { PATH: process.env.PATH, HOME: scratchPath("no-home"), LC_ALL: "C.UTF-8", TZ: "UTC" };
  return { ...fixed, ...command.env };
}

/** One run in the folder `command.cwd`: { seconds, cpuSeconds, firstOutput, megabytes }. */
function measure(command, sink = "/dev/null") {
  if (command.lack) throw new Unavailable(command.lack);
  command.before?.();
  const args = [sink, String(command.stallMs ?? 0), ...command.words];
  const { error, status, signal, stdout, stderr } = spawnSync(compiled("meter"), args, {
    cwd: command.cwd,
    env: environment(command),
    stdio: ["ignore", "pipe", "pipe"],
    encoding: "utf8",
  });
  if (error) throw error;
  if (signal === "SIGINT") process.exit(INTERRUPTED);
  if (status !== 0)
    throw new Error(`${command.label} ended with ${signal ?? status}: ${stderr.split("\n")[0]}`);
  return JSON.parse(stdout);
}

/** What one run prints, a byte to a character. It also warms the cache. */
export function outputOf(command) {
  measure(command, scratchPath("output"));
  return readFileSync(scratchPath("output"), "latin1");
}

// fd leaves out the root and the "./", and ends a folder with a slash.
function asSet(output) {
  const lines = output.split("\n").filter((line) => line !== ".");
  return lines
    .map((line) => line.replace(/^\.\/|\/$/g, ""))
    .sort()
    .join("\n");
}

/** `same` is "bytes", or "set" for the same lines in any order. */
export function checkAgreement(ourOutput, rivalOutput, { label, same = "set" }) {
  if (ourOutput === rivalOutput || (same === "set" && asSet(ourOutput) === asSet(rivalOutput))) return;
  throw new Error(`the results differ from those of ${label}`);
}

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * The median times and the highest peak memory of each command. They take turns, and each round
 * starts with another, so that a drift in the machine's speed touches all alike.
 */
export function interleave(commands, runs) {
  const samples = commands.map(() => []);
  for (let round = 0; round < runs; round++) {
    for (let turn = 0; turn < commands.length; turn++) {
      const index = (round + turn) % commands.length;
      samples[index].push(measure(commands[index]));
    }
  }
  return samples.map((all) => ({
    seconds: median(all.map((run) => run.seconds)),
    cpuSeconds: median(all.map((run) => run.cpuSeconds)),
    firstOutput: median(all.map((run) => run.firstOutput)),
    megabytes: Math.max(...all.map((run) => run.megabytes)),
  }));
}
