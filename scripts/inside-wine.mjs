// The part of scripts/test-wine that runs on Windows. Node cannot use Linux's pipes and files as its standard
// streams, so vitest gets a log file that is opened from here.
import { spawnSync } from "node:child_process";
import { openSync } from "node:fs";
import { join, resolve } from "node:path";

const [scratch, ...args] = process.argv.slice(2);
const log = openSync(join(scratch, "log"), "a");
const { status } = spawnSync(process.execPath, ["node_modules/vitest/vitest.mjs", "run", ...args], {
  stdio: ["ignore", log, log],
  env: { ...process.env, TEMP: resolve(scratch), TMP: resolve(scratch) },
});
process.exitCode = status ?? 1;
