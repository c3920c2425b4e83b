// Runs many command lines in one process, each in two ways, and prints those whose outcomes differ.
// It is bundled and started in a scratch tree, so it can run as another user and among private mounts.
import { execFileSync, spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { Search } from "../../../src/evaluate/search.ts";
import { Writer } from "../../../src/output/writer.ts";
import { parseFindCommand } from "../../../src/syntax/find/command-line.ts";
import { openSystem } from "../../../src/system/backend.ts";
import { toBytes } from "../../../src/system/bytes.ts";
import { InputError } from "../../../src/system/errors.ts";

export interface Job {
  against: "find" | "-O0";
  /** Each run gets its own copy of the tree, and what is left of it is compared too. */
  onCopies: boolean;
  lines: string[][];
}

export interface Outcome {
  stdout: string;
  status: number;
  stderr?: string;
  /** What -fprint and its kin wrote. */
  file?: string;
  left?: string;
}

export interface Report {
  differences: { line: string[]; ours: Outcome; theirs: Outcome }[];
  /** How many lines printed something, and how many failed: a comparison of nothings proves nothing. */
  printed: number;
  failed: number;
}

const system = openSystem();
const origin = process.cwd();
const [capture, outputFile, copy] = ["stdout", "output", "copy"].map((name) => join(process.env.HOME, name));

function runInProcess(line: string[]): Outcome {
  const descriptor = fs.openSync(capture, "w");
  const stdout = new Writer(descriptor, "standard output", false);
  const millis = Date.now();
  let stderr = "";
  let status = 1;
  const host = {
    system,
    stdout,
    stderr: new Writer(2, "standard error", false),
    environment: process.env,
    now: { seconds: Math.floor(millis / 1000), nanoseconds: (millis % 1000) * 1e6 + 999_999 },
    unicode: true,
    umask: () => process.umask(),
    warn(message: string) {
      stderr += `${message}\n`;
    },
  };
  try {
    const invocation = parseFindCommand(line.map(toBytes), host);
    if (invocation.kind === "search") status = new Search(invocation.query, host).run();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    stderr += error.message;
  }
  fs.closeSync(descriptor);
  return { stdout: fs.readFileSync(capture, "latin1"), status, stderr };
}

function runFind(line: string[]): Outcome {
  const { stdout, stderr, status } = spawnSync("find", line, { encoding: "latin1", maxBuffer: 2 ** 28 });
  return { stdout, status, stderr };
}

function observe(job: Job, run: () => Outcome): Outcome {
  if (job.onCopies) {
    execFileSync("cp", ["-a", origin, copy]);
    process.chdir(copy);
  }
  const outcome = run();
  if (fs.existsSync(outputFile)) {
    outcome.file = fs.readFileSync(outputFile, "latin1");
    fs.unlinkSync(outputFile);
  }
  if (job.onCopies) {
    outcome.left = runFind([".", "-printf", "%p %y %m\n"]).stdout;
    process.chdir(origin);
    execFileSync("rm", ["-rf", copy]);
  }
  return outcome;
}

function compare(job: Job, written: string[]) {
  const line = written.map((word) => (word === "OUTPUT" ? outputFile : word));
  const theirs = observe(job, () => (job.against === "find" ? runFind(line) : runInProcess(["-O0", ...line])));
  const ours = observe(job, () => runInProcess(line));
  const parts = ["stdout", "status", "file", "left", ...(job.against === "find" ? [] : ["stderr"])];
  return { line: written, ours, theirs, agree: parts.every((part) => ours[part] === theirs[part]) };
}

const job: Job = JSON.parse(fs.readFileSync(0, "utf8"));
const report: Report = { differences: [], printed: 0, failed: 0 };
// The first reading of a folder or a link moves its access time, and later ones do not.
runFind([".", "-printf", "%l"]);
for (const line of job.lines) {
  let result = compare(job, line);
  // A file may have grown a minute older between the two runs.
  if (!result.agree && line.some((word) => /min$|time$/.test(word))) result = compare(job, line);
  if (!result.agree) report.differences.push(result);
  if (result.ours.stdout !== "") report.printed++;
  if (result.ours.status !== 0) report.failed++;
}
process.stdout.write(JSON.stringify(report));
