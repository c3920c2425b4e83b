import * as fs from "node:fs";
import { setImmediate } from "node:timers/promises";
import { expect, test } from "vitest";
import { expectSameTrees, listed } from "../copy/snapshot.ts";
import {
  backEnd,
  file,
  folder,
  hardLink,
  link,
  makeTree,
  manyFiles,
  needs,
  type Tree,
} from "../support/index.ts";

const BIG = "new!".repeat(1_200_000);
/** The leak checker cannot run under ptrace. */
const NO_LEAK_CHECK = { ASAN_OPTIONS: "detect_leaks=0" };
const OLD = file({ content: "old", mtime: 5 });
const SECRET = "secret";
const small = Object.fromEntries(Object.keys(manyFiles(45)).map((name) => [name, `all of ${name}`]));

/** A backup that is out of date, with something of every kind to write. */
function staleBackup() {
  return makeTree({
    s: {
      ...{ big: BIG, twin: hardLink("s/big"), ln: link("new"), key: file({ content: SECRET, mode: 0o600 }) },
      ...{ small, closed: folder({ plain: SECRET }, { mode: 0o700 }) },
    },
    d: { big: OLD, ln: link("old"), key: OLD, closed: {} },
  });
}

/** `fault` is what strace does at the system calls that `calls` matches. */
function tscpWith(tree: Tree, calls: string, fault: string, ...args: string[]) {
  needs("strace");
  const tracing = [
    "-fqq",
    "-o",
    "/dev/null",
    "-e",
    `trace=/^(${calls})$`,
    "-e",
    `inject=/^(${calls})$:${fault}`,
  ];
  return tree.run("strace", [...tracing, "tscp", ...args], { env: NO_LEAK_CHECK });
}

async function expectNothingLost(tree: Tree) {
  const read = (path) => fs.readFileSync(tree.path(path), "latin1");
  const othersMay = (path) => (fs.statSync(tree.path("d", path)).mode & 0o077) !== 0;
  for (const path of await listed(tree, "d")) {
    if (!fs.lstatSync(tree.path("d", path)).isFile()) continue;
    const content = read(`d/${path}`);
    if (content === SECRET) expect(othersMay(path) && othersMay(`${path}/..`), `${path} is open`).toBe(false);
    if (!path.includes(".tscp-")) expect(["old", read(`s/${path}`)].includes(content), path).toBe(true);
  }
  for (const name of ["big", "key", "ln"]) expect(fs.lstatSync(tree.path("d", name))).toBeDefined();
}

async function expectUpdateToFinish(tree: Tree) {
  expect(await tree.tscp("-quT", "s", "d")).toPrint([]);
  await expectSameTrees(tree, "d", "s");
}

const WRITES = "copy_file_range|pwrite64";

test.each([
  [WRITES, 2],
  ["fchmod", 3],
  ["utimensat", 2],
  ["link(at)?", 9],
  ["rename(at2?)?", 1],
  ["rename(at2?)?", 3],
])("kill -9 at %s number %i loses nothing, shows nothing, and -u finishes", async (calls, when) => {
  const tree = await staleBackup();
  expect((await tscpWith(tree, calls, `signal=KILL:when=${when}`, "-uT", "s", "d")).signal).toBe("SIGKILL");
  await expectNothingLost(tree);
  await expectUpdateToFinish(tree);
});

test("an update of one file removes what a killed one left", async () => {
  const tree = await makeTree({ f: "new", d: { f: OLD, ".tscp-mine.tmp": "" } });
  await tscpWith(tree, "rename(at2?)?", "signal=KILL", "-u", "f", "d");
  expect(await listed(tree, "d")).toHaveLength(3);
  expect(await tree.tscp("-u", "f", "d")).toPrint([]);
  expect(await listed(tree, "d")).toEqual([".tscp-mine.tmp", "f"]);
});

test.each(["INT", "TERM"])(
  "SIG%s in the middle of a file ends it by that signal, and leaves no trace",
  async (name) => {
    const tree = await makeTree({ f: BIG.repeat(4), d: { f: "old" } });
    const result = await tscpWith(
      tree,
      WRITES,
      `signal=${name}:delay_exit=20000:when=1`,
      "--manifest=d/m",
      "-f",
      "f",
      "d",
    );
    expect([result.signal, result.stderr]).toEqual([`SIG${name}`, ""]);
    expect([await listed(tree, "d"), tree.read("d/f")]).toEqual([["f"], "old"]);
  },
);

test.each([
  ["pwrite64", "EIO", "Input/output error"],
  ["fchmod", "ENOMEM", "Cannot allocate memory"],
  ["link(at)?", "ESTALE", "Stale file handle"],
  ["rename(at2?)?", "ENOSPC", "No space left on device"],
  ["mkdir(at)?", "EMFILE", "Too many open files"],
  ["fsync", "EIO", "Input/output error"],
])("%s failing with %s is reported, and loses nothing", async (calls, errno, message) => {
  const tree = await staleBackup();
  const result = await tscpWith(
    tree,
    calls,
    `error=${errno}:when=1+3`,
    "--reflink=never",
    "--fsync",
    "-uT",
    "s",
    "d",
  );
  expect(result).toFail(new RegExp(`^(tscp: 'd.*': .*${message}\n)+$`));
  expect((await listed(tree, "d")).join()).not.toContain(".tscp-");
  await expectNothingLost(tree);
  await expectUpdateToFinish(tree);
});

test("an interrupted read is tried again", async () => {
  const tree = await makeTree({ f: BIG });
  needs("strace");
  const strace = "strace -qq -o /dev/null -P $PWD/f -e inject=pread64:error=EINTR:when=1+2";
  expect(
    await tree.shell(`${strace} tscp --verify --reflink=never f g && cmp f g`, { env: NO_LEAK_CHECK }),
  ).toPrint([]);
});

if (backEnd === "native") {
  test.each([
    ["copy_file_range|pwrite64|linkat|fchmod|utimensat|mkdirat|renameat2?|symlinkat", "error=EINTR:when=1+2"],
    ["copy_file_range", "error=EXDEV"],
    ["copy_file_range", "retval=0"],
  ])("the copy is the same when %s gives %s", async (calls, fault) => {
    const tree = await staleBackup();
    expect(await tscpWith(tree, calls, fault, "-uT", "s", "d")).toPrint([]);
    await expectSameTrees(tree, "d", "s");
  });

  test("the copy is the same when no thread can be started", async () => {
    needs("strace");
    const tree = await staleBackup();
    const nodesOwn = (await tree.shell("strace -e /^clone tscp --version 2>&1 | grep -c ^clone")).lines[0];
    expect(await tscpWith(tree, "clone3?", `error=EAGAIN:when=${Number(nodesOwn) + 1}+`, "s", "new")).toPrint(
      [],
    );
    await expectSameTrees(tree, "new", "s");
  });

  test("--verify finds a write that was lost", async () => {
    const tree = await makeTree({ f: BIG, copy: "old" });
    const result = await tscpWith(
      tree,
      "pwrite64",
      "retval=512:when=2",
      "--verify",
      "--reflink=never",
      "-f",
      "f",
      "copy",
    );
    expect(result).toFail("'copy': the copy differs from 'f' and was not kept");
    expect(tree.read("copy")).toBe("old");
  });
}

test("a read error names the source, and keeps the old file", async () => {
  const tree = await makeTree({ s: { bad: link("/proc/self/mem"), good: "x" }, d: { bad: "old" } });
  expect(await tree.tscp("-fLT", "s", "d")).toFail("tscp: 's/bad': Input/output error");
  expect([await listed(tree, "d"), tree.read("d/bad")]).toEqual([["bad", "good"], "old"]);
});

test("a full disk keeps the old files, and -u finishes when there is room", async () => {
  needs("mounts");
  const tree = await staleBackup();
  fs.mkdirSync(tree.path("m"));
  const script = `
    tscp -uT s m; echo $? $(cat m/big) $(find m -name '.tscp*')
    mount -o remount,size=20m m; tscp -uT s m && diff -r --no-dereference s m`;
  const result = await tree.shell(script, { mounts: "mount -t tmpfs -o size=100k none m; cp -a d/. m" });
  expect(result).toPrint(["1 old"], { stderr: "'m/big': No space left on device" });
});

test.each(["-f", "-u", "-n", "-r"])(
  "with %s, links planted in the destination lead no write outside",
  async (option) => {
    const tree = await makeTree({
      s: { dir: { f: "new" }, file: "new", dangling: "new", hard: "new!" },
      outside: folder({ f: file({ content: "old", mode: 0o640, mtime: 5 }) }, { mtime: 5 }),
      d: {
        dir: link("../outside"),
        file: link("../outside/f"),
        dangling: link("../outside/new"),
        hard: hardLink("outside/f"),
      },
    });
    const outside = async () => (await tree.shell("find outside -printf '%p %m %s %T@\\n'")).stdout;
    const before = await outside();
    expect(await tree.tscp(option, "s/.", "d")).toFail(
      "'d/dir': a symlink, which is not followed, is in the way",
    );
    expect([await outside(), tree.read("outside/f")]).toEqual([before, "old"]);
  },
);

test.each(["s", "d"])("folders of %s swapped for links during the copy lead nowhere", async (side) => {
  const names = [...Array(30).keys()].map((index) => `sub${index}`);
  const spec = Object.fromEntries(names.map((name) => [name, { ...manyFiles(10), inner: manyFiles(10) }]));
  const bait = { f0: SECRET, [SECRET]: "", inner: { f0: SECRET } };
  const tree = await makeTree({
    s: spec,
    d: Object.fromEntries(names.map((name) => [name, {}])),
    outside: bait,
  });
  const outside = async () => (await tree.shell("find outside -printf '%p %m %s %T@ %C@\\n'")).stdout;
  const before = await outside();
  let running = true;
  const copying = tree.shell("for n in 1 2 3; do tscp -f s/. d; done").finally(() => {
    running = false;
  });
  for (let turn = 0; running; turn++) {
    const [path, away] = [tree.path(side, names[turn % names.length]), tree.path("away")];
    fs.renameSync(path, away);
    // The copy may make the folder again at any moment.
    for (const step of [
      () => fs.symlinkSync("../outside", path),
      () => fs.unlinkSync(path),
      () => fs.renameSync(away, path),
    ]) {
      await Promise.resolve()
        .then(step)
        .catch(() => {});
      await setImmediate();
    }
    fs.rmSync(away, { recursive: true, force: true, maxRetries: 100, retryDelay: 1 });
  }
  expect((await copying).stderr).toMatch(/^(tscp: '(s\/\.|d)\/sub\d+.*': .*\n)*$/);
  expect(await outside()).toBe(before);
  expect(await tree.shell(`grep -rl ${SECRET} d; find d -name ${SECRET}`)).toPrint([]);
});
