// The threads' filter against the two slow ways to the same answer: -O0, and the portable back end.
import { execFileSync } from "node:child_process";
import { linkSync, lstatSync, utimesSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Search } from "../../src/evaluate/search.ts";
import { Writer } from "../../src/output/writer.ts";
import { parseFindCommand } from "../../src/syntax/find/command-line.ts";
import { openSystem } from "../../src/system/backend.ts";
import { raw } from "../match/samples.ts";
import { expression, literally, primary, signed } from "../peers/find/expressions.ts";
import {
  bytes,
  fifo,
  file,
  folder,
  link,
  makeTree,
  manyFiles,
  needs,
  nested,
  propertyOptions,
} from "../support/index.ts";

const NOW = 1_700_000_000;
const STEMS = ["a", "b", "src", "Lib", ".hid", "note", "é", "\u212a", bytes("\xff"), "x y", "build"];
const ENDINGS = ["", "", ".c", ".C", ".ts", ".log", "1.jpg"];
const TEXTS = ["", "\n", "ask\n", "ASK", "a\u017fk", "é k\n", "as", `${"ak".repeat(40)}\n`];
const RULES = [
  "*.log",
  "!note*",
  "build*/",
  "/a*",
  "src*/**/*.c",
  "[Ll]ib?",
  "!.hid*",
  "**/b*/*.ts",
  "é*",
  "?.c",
  "a",
  "*/note*",
];

/** Large enough to be split into many tasks. `random(n)` is a whole number below n. */
function randomTree(seed: number, size: number) {
  let state = seed >>> 0;
  const random = (below: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
  const pick = (choices) => choices[random(choices.length)];
  const top = { ".git": {}, wide: manyFiles(300, (index) => `w${index}${pick(ENDINGS)}`) };
  const directories = [top];
  for (let made = 0; made < size; made++) {
    const parent = random(4) === 0 ? directories.at(-1) : pick(directories);
    const name = pick(STEMS) + pick(["", random(20)]) + pick(ENDINGS);
    const attributes = { mtime: NOW - random(4) * 86_400, mode: pick([0o755, 0o750, 0o700]) };
    const kind = random(100);
    if (name in parent) continue;
    if (kind < 25) {
      directories.push({});
      parent[name] = folder(directories.at(-1), attributes);
    } else if (kind < 29) parent[pick([".gitignore", ".ignore"])] = `${pick(RULES)}\n${pick(RULES)}\n`;
    else if (kind < 30) parent[name] = fifo();
    else if (kind < 33) parent[name] = link(pick([".", "a", "b", "nowhere", name]));
    else if (kind < 60) parent[name] = file({ content: pick(TEXTS) + pick(TEXTS), ...attributes });
    else parent[name] = file({ size: pick([0, 1, 512, 513, 5000]), ...attributes });
  }
  return top;
}

class Capture extends Writer {
  text = "";
  protected override send(data: Uint8Array, length: number): void {
    this.text += Buffer.from(data.subarray(0, length)).toString("latin1");
  }
}

/** Messages stand among the paths, in their places. */
function search(backEnd: string, words: string[], unicode: boolean, isTerminal = false) {
  const stdout = new Capture(1, "standard output", isTerminal);
  let counts = { emitted: 0, visited: 0 };
  const host = {
    system: openSystem(backEnd),
    stdout,
    stderr: stdout,
    environment: {},
    now: { seconds: NOW, nanoseconds: 0 },
    unicode,
    umask: () => 0o22,
    warn(message: string) {
      const [, emitted, visited] = /^-D scan: .*emitted=(\d+) visited=(\d+)/.exec(message) ?? [];
      if (emitted === undefined) stdout.writeText(`! ${message}\n`);
      else counts = { emitted: Number(emitted), visited: Number(visited) };
    },
  };
  const { query } = parseFindCommand(["-D", "scan", ...words].map(raw), host);
  const status = new Search(query, host).run();
  return { outcome: `${stdout.text}status ${status}`, ...counts };
}

const TESTS = fc.oneof(
  primary("-name -iname", ["*.c", "*[0-9].jpg", "?", "src*", "*k*", "é*", "*ote*", "[!a]*", ".*"]),
  primary("-path -ipath", ["*/src*/*", "*/a/*.c", "*lib*", "*/é*/?"]),
  primary("-regex -iregex", [".*/[ab][0-9]+", ".*\\.\\(c\\|ts\\)", ".*/\\(.\\)/\\1"]),
  primary("-glob", ["**/*.c", "src*/**", "*/{a,b}*/*", "**/b*/", "a*/*[0-9].jpg"]),
  literally(
    ["-match", "regex,icase", "^k|lib"],
    ["-match", "glob", "*.{c,ts}"],
    ["-match", "regex", "\\d\\.c$"],
  ),
  primary("-type", ["f", "d", "l", "f,p"]),
  primary("-size", [...signed(0, 1, 2), "512c", "+4k"]),
  primary("-mtime -depth -links", signed(0, 1, 2)),
  primary("-perm", ["750", "-050", "/005", "/000"]),
  primary("-modified-before -modified-after", ["1d", "2d"]),
  primary("-uid -gid", signed(0, 1000)),
  primary("-contains -icontains", ["ask", "k", "é", "kas", "k\nas"]),
  primary("-grep", ["^as", "k$", "^$", "a.k", "\\<k", "[A-Z]{2}|é"]),
  primary("-du", ["+8k", "-9", "4k", "+100k"]),
  primary("-hidden -empty -readable -true"),
);
const ACTIONS = literally(
  ["-prune"],
  ["-prune"],
  ["-print"],
  ["-print0"],
  ["-count"],
  ["-display"],
  ["-printf", "%p %s\\n"],
);
const OPTIONS = fc.oneof(
  primary("-depth -xdev -nohidden -gitignore"),
  primary("-maxdepth -mindepth", ["1", "2", "4"]),
  primary("-skip", ["hidden,git-rules,ignore-files", "git-rules", "ignore-files,hidden"]),
  primary("-skip-glob", ["*.c", "src*/", "a/*"]),
  literally(["-skip-holding", "a.c"]),
  TESTS.map((words) => ["-exclude", ...words]),
);
const FLAGS = literally([], [], [], ["-L"], ["-s"], ["-S", "bfs"], ["-S", "eds"]);
const THREADS = literally([], ["-j1"], ["-j2"], ["-j5"], ["-j16"]);

test("output, messages and status are those of -O0 and of the portable back end", async () => {
  needs("git");
  const { seed, numRuns } = propertyOptions(150);
  const tree = await makeTree({ small: randomTree(seed, 150), large: randomTree(seed + 1, 1500) });
  execFileSync("sh", ["-c", "git init -q && git add -f '*1.log' '*/a'"], { cwd: tree.path("large") });
  const roots = fc.constantFrom(tree.path("large"), tree.path("large"), `${tree.path("small")}/`);
  const body = expression(fc.oneof(TESTS, TESTS, TESTS, ACTIONS), 2);
  const line = fc.tuple(FLAGS, THREADS, roots, fc.array(OPTIONS, { maxLength: 2 }), body);
  let [emitting, filtering] = [0, 0];
  const property = fc.property(line, fc.boolean(), (parts, unicode) => {
    const words = parts.flat(2);
    // -O0 measures more directories, and so meets the looping links in another order.
    fc.pre(!(words.includes("-du") && words.includes("-L")));
    const reference = search("native", ["-O0", ...words], unicode);
    const fast = search("native", words, unicode);
    expect(fast.outcome).toBe(reference.outcome);
    expect(search("portable", words, unicode).outcome).toBe(reference.outcome);
    expect(reference.emitted).toBe(0);
    if (fast.emitted > 0) emitting++;
    if (fast.visited < reference.visited / 2) filtering++;
  });
  fc.assert(property, { seed, numRuns, unbiased: true });
  expect(emitting).toBeGreaterThan(numRuns / 5);
  expect(filtering).toBeGreaterThan(numRuns / 3);
});

test.each([
  [["-true"], 7],
  [["-name", "*.c"], 3],
  [["-contains", "c.c"], 1],
  [["-icontains", "C.C", "-grep", "^c.+$"], 1],
  [["-ipath", "*/SRC/*", "-size", "-2", "-mtime", "+1", "-perm", "-400"], 1],
  [["-name", "src", "-prune", "-o", "-type", "f", "-print0"], 3],
  [["-glob", "src/*.c", "-count"], 1],
  [["-skip", "hidden,ignore-files", "-match", "regex,icase", "\\.C$", "-display"], 2],
])("threads run %j alone, so that the main thread visits only the root", async (words, emitted) => {
  const tree = await makeTree({
    "a.c": "",
    src: { "b.c": file({ mtime: 1000 }) },
    out: { "c.c": "", ".ignore": "c.c" },
    more: {},
  });
  const { visited, ...result } = search("native", [tree.root, "-mindepth", "1", ...words], true);
  expect([result.emitted, visited]).toEqual([emitted, 1]);
});

test.each([2, 4])(
  "with index version %i, threads drop what git ignores and does not track",
  async (version) => {
    needs("git");
    const built = Object.fromEntries(Array.from({ length: 200 }, (_, index) => [`${index}.o`, ""]));
    const inner = { ".gitignore": "*.a\n", "kept.a": "", "lost.a": "", deep: { "kept.o": "", ...built } };
    const tree = await makeTree({ ".gitignore": "*.o\n", src: { inner }, module: { in: { "x.o": "" } } });
    // A submodule that is not checked out has no .git, and git's rules stop at it all the same.
    const submodule = `git update-index --add --cacheinfo 160000,${"1".repeat(40)},module`;
    const script = `git init -q; git add -f '*kept*'; ${submodule}; git update-index --index-version ${version}`;
    execFileSync("sh", ["-ec", script], { cwd: tree.root });
    const words = [tree.root, "-gitignore", "-name", "*.[ao]"];
    const { outcome, visited } = search("native", words, true);
    expect(outcome.match(/\w+\.[ao]\b/g).sort()).toEqual(["kept.a", "kept.o", "x.o"]);
    expect(visited).toBeLessThan(10);
  },
);

test("threads read a large folder themselves, unless it holds an ignore file", async () => {
  const tree = await makeTree({
    big: manyFiles(10_500),
    ruled: { ...manyFiles(10_500), ".ignore": "*1*\n" },
  });
  linkSync(tree.path("ruled/.ignore"), tree.path("big/first"));
  linkSync(tree.path("ruled/.ignore"), tree.path("big/second"));
  for (const [flags, rules, visited] of [
    [[], [], 1],
    [["-s"], [], 1],
    [[], ["-skip", "ignore-files"], 2],
  ]) {
    const words = [...flags, tree.root, ...rules];
    const fast = search("native", words, true);
    expect(fast.outcome).toBe(search("native", ["-O0", ...words], true).outcome);
    expect([fast.visited, fast.emitted > 10_500]).toEqual([visited, true]);
  }
});

test("on a terminal, where names are escaped, the main thread visits only the matches", async () => {
  const tree = await makeTree({ d: { "a\x1b.c": "", ...manyFiles(20) } });
  const { outcome, emitted, visited } = search("native", [tree.root, "-name", "*.c"], true, true);
  expect([emitted, visited, outcome.includes("\x1b.c")]).toEqual([0, 2, false]);
});

test("threads stop behind a reader that takes nothing", async () => {
  const long = "n".repeat(250);
  const leaves = Object.fromEntries(Array.from({ length: 400 }, (_, index) => [index, manyFiles(20)]));
  const tree = await makeTree(nested(7, long, leaves));
  const paths = Object.keys(leaves).map((name) => tree.path(`${`${long}/`.repeat(7)}${name}`));
  for (const path of paths) utimesSync(path, 1000, 2000);
  const countRead = () => paths.filter((path) => lstatSync(path).atimeMs !== 1_000_000).length;
  // The output is 15 MB. `head` goes away a second after the pipe has filled.
  expect(await tree.shell("tsfind -j4 | { sleep 1; head -n 1; }")).toMatchObject({ lines: ["."] });
  expect(countRead()).toBeGreaterThan(0);
  expect(countRead()).toBeLessThan(paths.length / 2);
});
