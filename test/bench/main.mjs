// The benchmark. Each file in cases/ is a family. It exports `title`, and
// `cases({ tree, size })`: a list of records with a `name`, the `work` in words, perhaps a number of
// `runs`, and one of two sets of fields. It may export `finish(options)`, called after its cases.
//
// A race has `tree()`, the folder to run in; `ours`, a command from programs.mjs; and `rivals`,
// commands that may add a `target` ratio, `same: "bytes"`, and `like`, the command of ours to agree with
// if the rival cannot ask quite the same. Optional are `target`, a ratio over the fastest rival;
// `references()`, commands that are timed too but give other output; `moreCells(seconds)`, which
// adds to the row from the times by label; `megabytes`, a memory target; `before()`,
// untimed work ahead of each run; and `outcome()`, text that describes a run's effect and is compared
// with its output. A rival whose results differ gets no ratio.
//
// A figure has `figure(runs)`, which returns { value, detail }, with `unit`, `digits`, and `atMost` or `atLeast`.
import { execFileSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { availableParallelism, cpus, release, tmpdir, totalmem } from "node:os";
import { basename, resolve } from "node:path";
import { parseArgs } from "node:util";
import { bfs, fd, find, tsfind, versionOf } from "./programs.mjs";
import { markdownTable, rowOf } from "./rows.mjs";
import { removeScratch } from "./scratch.mjs";
import { cacheFolder, homeTree } from "./trees.mjs";

const SMALLEST_SIZE = 1000;

const USAGE = `Usage: npm run bench -- [DIR] [OPTION...]
  DIR          the tree to search, which is only read; by default one is built
  --only NAME  a case or a family; several may be joined by commas
  --runs N     timed runs of each command
  --size N     entries in the built tree (1000000); the other trees are sized from it
  --chart SVG  draw the family 'sizes' into this file
  --baseline CHECKOUT  also race the commands of another built checkout
  --list       name the families and their cases
Built trees are kept in ${cacheFolder}.`;

function refuse(message) {
  console.error(`bench: ${message}\n${USAGE}`);
  process.exit(2);
}

function wholeNumber(option, text, least) {
  if (!/^\d+$/.test(text) || Number(text) < least) refuse(`${option} takes a whole number from ${least} up`);
  return Number(text);
}

function readOptions() {
  const [text, flag] = [{ type: "string" }, { type: "boolean" }];
  const options = {
    only: { ...text, multiple: true },
    runs: text,
    size: text,
    chart: text,
    baseline: text,
    list: flag,
    help: flag,
  };
  try {
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    if (positionals.length > 1) refuse("give at most one folder");
    // npm runs scripts from the package's root, and keeps the user's folder in INIT_CWD.
    const absolute = (path) => path && resolve(process.env.INIT_CWD ?? ".", path);
    const folder = absolute(positionals[0]);
    if (folder && !statSync(folder).isDirectory()) refuse(`${folder} is not a folder`);
    return {
      ...values,
      folder,
      chart: absolute(values.chart),
      baseline: absolute(values.baseline),
      only: values.only?.flatMap((names) => names.split(",")),
      runs: values.runs === undefined ? undefined : wholeNumber("--runs", values.runs, 1),
      size: wholeNumber("--size", values.size ?? "1000000", SMALLEST_SIZE),
    };
  } catch (error) {
    refuse(error.message);
  }
}

async function loadFamilies({ folder, size }) {
  const files = readdirSync(new URL("cases", import.meta.url)).sort();
  const tree = () => folder ?? homeTree(size);
  return Promise.all(
    files.map(async (file) => {
      const { title, cases, finish, last = false } = await import(`./cases/${file}`);
      return { name: basename(file, ".mjs"), title, finish, last, cases: cases({ tree, size }) };
    }),
  );
}

function select(families, only) {
  const known = families.flatMap((family) => [family, ...family.cases]).map(({ name }) => name);
  for (const name of only ?? []) if (!known.includes(name)) refuse(`no case is called '${name}'; see --list`);
  const chosen = (family) => (each) => !only || only.includes(family.name) || only.includes(each.name);
  return families
    .map((family) => ({ ...family, cases: family.cases.filter(chosen(family)) }))
    .filter((family) => family.cases.length > 0)
    .sort((a, b) => a.last - b.last);
}

function describeSetting({ folder, size }) {
  const where = folder ?? tmpdir();
  const fileSystem = execFileSync("df", ["--output=fstype", where], { encoding: "utf8" }).split("\n")[1];
  const versions = [tsfind(), find(), fd(), bfs()].map(versionOf).filter(Boolean);
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  return [
    `- Machine: ${cpus()[0]?.model}, ${availableParallelism()} cores, ${memory}, Linux ${release()}`,
    `- Programs: ${[`Node ${process.versions.node}`, ...versions].join("; ")}`,
    `- Tree: ${folder ?? `built, ${size.toLocaleString("en-US")} entries`}, on ${fileSystem}`,
    "- Medians of interleaved runs, with output to a pipe. A ratio is the other program's time over ours.",
  ].join("\n");
}

process.on("exit", removeScratch);
// Ctrl-C ends the running child, and measure.mjs then exits in a way that tidies up.
process.on("SIGINT", () => {});
const options = readOptions();
const families = select(await loadFamilies(options), options.only);
if (options.help) {
  console.log(USAGE);
} else if (options.list) {
  for (const { name, cases } of families) console.log(`${name}: ${cases.map((each) => each.name).join(" ")}`);
} else {
  console.log(describeSetting(options));
  for (const { title, cases, finish } of families) {
    const rows = cases.map((benchCase) => {
      console.error(`running ${benchCase.name}`);
      return rowOf({ ...benchCase, baseline: options.baseline }, options.runs);
    });
    const tables = ["Seconds", "Result"].map((heading) => rows.filter((row) => heading in row));
    console.log(`\n## ${title}`);
    for (const table of tables) if (table.length > 0) console.log(`\n${markdownTable(table)}`);
    finish?.(options);
  }
}
