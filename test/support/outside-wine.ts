// Runs a Linux program, such as git or a shell, from a test under Wine. Wine can start one, but can neither wait
// for it nor give it streams, so those are files. Trees are on drive Z:, which is Linux's root.
import { spawn } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { inject } from "vitest";
import { type Argument, bashSource } from "./command-line.ts";
import { encode } from "./raw-text.ts";
import type { Ending, RunOptions } from "./run.ts";

const POLL_MILLIS = 10;

export async function runOutsideWine(
  command: Argument[],
  options: RunOptions,
  env: NodeJS.ProcessEnv,
): Promise<Ending> {
  const folder = mkdtempSync(join(inject("stage"), "linux-")).replaceAll("\\", "/");
  const variables = Object.entries({ ...env, PATH: process.env.TSFIND_TEST_WINE })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${value}`);
  const run = bashSource(
    ["env", "-i", "-C", options.cwd, ...variables, ...command].map((word) =>
      String(word).replaceAll("Z:/", "/"),
    ),
  );
  const unixFolder = folder.slice("Z:".length);
  writeFileSync(join(folder, "in"), encode(options.input ?? ""));
  writeFileSync(
    join(folder, "run"),
    `PATH=/usr/bin:/bin; cd ${bashSource([unixFolder])}; ${run} <in >out 2>err; echo $? >ending; mv ending status`,
  );
  spawn("start.exe", ["/unix", "/bin/bash", `${unixFolder}/run`], { stdio: "ignore" });
  while (!existsSync(join(folder, "status"))) await setTimeout(POLL_MILLIS);
  const [stdoutBytes, stderrBytes, status] = ["out", "err", "status"].map((name) =>
    readFileSync(join(folder, name)),
  );
  return { stdoutBytes, stderrBytes, status: Number(status), signal: null };
}
