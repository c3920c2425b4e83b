// The trees that the benchmark runs on. The same size and lock file always give the same tree.
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { root as checkout } from "../../scripts/package.mjs";
import { remove } from "./scratch.mjs";

const STEMS = `index main util test config lib src data image report draft notes cache module handler server
  client parser README Makefile photo IMG backup résumé 写真 final_v2 node core api types`.split(/\s+/);
const SUFFIXES = [
  "",
  ...".js .js .js .ts .ts .json .md .c .h .py .txt .png .html .css .map .log .o .jpg".split(" "),
];
const PROJECTS = 20;
const MOST_FILES_IN_A_FOLDER = 2000;
const NEWEST_TIME = 1_790_000_000;
const OLDEST_AGE = 400 * 86_400;

export const IGNORE_RULES = "*.o\n*.log\n!notes*.log\n/cache*/\n**/backup-1*\n";

/** Marsaglia's xorshift32, and the distributions drawn from it. */
function seededRandom() {
  let state = 0x9e3779b9;
  function uniform() {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  }
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return {
    uniform,
    pick: (list) => list[Math.floor(uniform() * list.length)],
    pareto: (shape) => uniform() ** (-1 / shape),
    logNormal: (mean, deviation) => Math.exp(mean + deviation * normal()),
  };
}

function writeHole(descriptor, random) {
  fs.ftruncateSync(descriptor, Math.floor(random.logNormal(8, 2.5)));
}

// 2% are numbered photos, 2% hidden, 3% executable and 1% dangling links.
function addFile(folder, number, random, fill) {
  const lot = random.uniform();
  const stem = `${random.pick(STEMS)}_${number}`;
  const name = lot < 0.02 ? `${stem}.jpg` : `${lot < 0.04 ? "." : ""}${stem}x${random.pick(SUFFIXES)}`;
  const path = `${folder}/${name}`;
  if (lot > 0.99) return fs.symlinkSync("../missing", path);
  const descriptor = fs.openSync(path, "wx", lot > 0.96 ? 0o755 : 0o644);
  fill(descriptor, random);
  const time = NEWEST_TIME - Math.floor(random.uniform() * OLDEST_AGE);
  fs.futimesSync(descriptor, time, time);
  fs.closeSync(descriptor);
}

/**
 * Like a programmer's home folder: Git projects, about six files to a folder, most folders small and
 * a few large. `fill` gives a file its content; by default that is a hole, which takes no space.
 */
export function buildHome(root, entries, fill = writeHole) {
  const random = seededRandom();
  const folders = Array.from({ length: PROJECTS }, (_, number) => `${root}/project${number}`);
  for (const project of folders) {
    fs.mkdirSync(`${project}/.git`, { recursive: true });
    fs.writeFileSync(`${project}/.gitignore`, IGNORE_RULES);
  }
  for (let left = entries - 3 * PROJECTS; left > 0; ) {
    const folder = `${random.pick(folders)}/${random.pick(STEMS)}-${folders.length}`;
    fs.mkdirSync(folder);
    folders.push(folder);
    const files = Math.min(Math.floor(2 * random.pareto(1.3)) - 1, MOST_FILES_IN_A_FOLDER, left - 1);
    for (let number = 0; number < files; number++) addFile(folder, number, random, fill);
    left -= files + 1;
  }
}

function buildFlat(root, files) {
  for (let number = 0; number < files; number++)
    fs.closeSync(fs.openSync(`${root}/file-${number}.txt`, "wx"));
}

// Grown from the bottom up, by moving the whole chain into a new folder, so that no path is long.
function buildDeep(root, levels) {
  fs.mkdirSync(`${root}/d`);
  fs.writeFileSync(`${root}/d/leaf`, "");
  for (let level = 1; level < levels; level++) {
    fs.mkdirSync(`${root}/top`);
    fs.renameSync(`${root}/d`, `${root}/top/d`);
    fs.renameSync(`${root}/top`, `${root}/d`);
  }
}

// npm leaves .gitignore out of what it publishes, so these stand in for the packages' own.
const TOP_IGNORE_RULES = "node_modules/\n*.log\n.env\n.DS_Store\ncoverage/\n*.tsbuildinfo\n";
const WORKSPACE_IGNORE_RULES = "*.map\n/.bin\n**/cjs/*.js\n*.min.js\n!index.min.js\ntmp/\n";

/** A git repository with copies of this project's npm packages, less their programs and other large files. */
function buildPackages(root, entries) {
  const isWanted = (path) => !basename(path).startsWith(".vite") && fs.lstatSync(path).size < 2 ** 20;
  for (let number = 0, total = 0; total < entries; number++) {
    const copy = `${root}/workspace${number}`;
    const options = { recursive: true, verbatimSymlinks: true, filter: isWanted };
    fs.cpSync(fs.realpathSync(join(checkout, "node_modules")), copy, options);
    fs.writeFileSync(`${copy}/.gitignore`, WORKSPACE_IGNORE_RULES);
    total += fs.readdirSync(copy, { recursive: true }).length;
  }
  fs.writeFileSync(`${root}/.gitignore`, TOP_IGNORE_RULES);
  execFileSync("sh", ["-c", "git init -q && git add -A 2>/dev/null"], { cwd: root });
}

export const cacheFolder = join(tmpdir(), `tsfind-bench-${process.getuid()}`);

/** The tree that `build(root, size)` makes, kept between runs. Cases must not change it. */
export function cachedTree(kind, size, build) {
  fs.mkdirSync(cacheFolder, { recursive: true, mode: 0o700 });
  if (fs.lstatSync(cacheFolder).uid !== process.getuid()) throw new Error(`${cacheFolder} is someone else's`);
  const root = join(cacheFolder, `${kind}-${size}`);
  if (fs.existsSync(root)) return root;
  console.error(`building ${root}`);
  const draft = `${root}.unfinished`;
  remove(draft);
  fs.mkdirSync(draft);
  build(draft, size);
  fs.renameSync(draft, root);
  return root;
}

export const homeTree = (entries) => cachedTree("home", entries, buildHome);
export const packagesTree = (entries) => cachedTree("tracked-packages", entries, buildPackages);
export const flatTree = (files) => cachedTree("flat", files, buildFlat);
export const deepTree = (levels) => cachedTree("deep", levels, buildDeep);
