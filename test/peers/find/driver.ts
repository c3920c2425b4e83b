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
  /** What -fprint, -fprintf or -fls wrote. */
  file?: string;
  left?: string;
}

export interface Report {
  differences: { line: string[]; ours: Outcome; theirs: Outcome }[];
  /** How many lines printed something, failed, and changed their copy of the tree. */
  printed: number;
  failed: number;
  changed: number;
}

const system = openSystem();
const origin = process.cwd();
const [capture, outputFile, copy, script] = ["stdout", "output", "copy", "script"].map((name) =>
  join(process.env.HOME, name),
);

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
    unicode: process.env.LC_ALL !== "C",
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

function takeFile(path: string): string | undefined {
  if (!fs.existsSync(path)) return undefined;
  const content = fs.readFileSync(path, "latin1");
  fs.unlinkSync(path);
  return content;
}

function observe(job: Job, run: () => Outcome): Outcome {
  if (job.onCopies) {
    execFileSync("cp", ["-a", origin, copy]);
    process.chdir(copy);
  }
  const outcome = run();
  outcome.file = takeFile(outputFile);
  if (job.onCopies) {
    outcome.left = runFind([".", "-printf", "%p %y %m\n"]).stdout;
    process.chdir(origin);
    execFileSync("rm", ["-rf", copy]);
  }
  return outcome;
}

function spelledOut(line: string[], file: string): string[] {
  return line.map((word) => (word === "OUTPUT" ? file : word));
}

/** A shell starts a process several times faster than Node does. Each outcome ends in a mark. */
function runFindOnAll(lines: string[][]): Outcome[] {
  const commands = lines.map((line, index) => {
    const words = spelledOut(line, `${outputFile}${index}`).map(
      (word) => `'${word.replaceAll("'", "'\\''")}'`,
    );
    return `find ${words.join(" ")} </dev/null; printf '\\1%d\\2' $?\n`;
  });
  fs.writeFileSync(script, commands.join(""));
  const descriptor = fs.openSync(capture, "w");
  spawnSync("sh", [script], { stdio: ["ignore", descriptor, "ignore"] });
  fs.closeSync(descriptor);
  const outcomes = fs.readFileSync(capture, "latin1").split("\x02").slice(0, -1);
  return outcomes.map((outcome, index) => {
    const [stdout, status] = outcome.split("\x01");
    return { stdout, status: Number(status), file: takeFile(`${outputFile}${index}`) };
  });
}

function compare(job: Job, written: string[], known?: Outcome) {
  const line = spelledOut(written, outputFile);
  const theirs =
    known ?? observe(job, () => (job.against === "find" ? runFind(line) : runInProcess(["-O0", ...line])));
  const ours = observe(job, () => runInProcess(line));
  const parts = ["stdout", "status", "file", "left", ...(job.against === "find" ? [] : ["stderr"])];
  return { line, ours, theirs, agree: parts.every((part) => ours[part] === theirs[part]) };
}

const job: Job = JSON.parse(fs.readFileSync(0, "utf8"));
const report: Report = { differences: [], printed: 0, failed: 0, changed: 0 };
// The first reading of a folder or a link moves its access time, and later ones do not.
runFind([".", "-printf", "%l"]);
const untouched = observe(job, () => ({ stdout: "", status: 0 })).left;
const known = job.against === "find" && !job.onCopies ? runFindOnAll(job.lines) : [];
for (const [index, line] of job.lines.entries()) {
  let result = compare(job, line, known[index]);
  // A file may have grown a minute older between the two runs.
  if (!result.agree && line.some((word) => /min$|time$|ls$|^-newer.t$/.test(word)))
    result = compare(job, line);
  if (!result.agree) report.differences.push(result);
  if (result.ours.stdout !== "") report.printed++;
  if (result.ours.status !== 0) report.failed++;
  if (result.ours.left !== untouched) report.changed++;
}
process.stdout.write(JSON.stringify(report));
