// Other file systems than the one the tests run on, mounted in a namespace of the test's own.
import { dirname } from "node:path";
import { beforeEach, expect, test } from "vitest";
import { link, makeTree, manyFiles, needs } from "../support/index.ts";

beforeEach(() => needs("mounts", "find"));

/** Enough of them for threads to read ahead. */
const FOLDERS = Object.fromEntries(
  Object.keys(manyFiles(30)).map((name) => [name, { x: "", ln: link("x") }]),
);

const MOUNTS = `
  mount -t tmpfs none t/tmpfs; cp -a lower/. t/tmpfs
  mount -t tmpfs none layers; mkdir layers/upper layers/work
  mount -t overlay -o lowerdir=lower,upperdir=layers/upper,workdir=layers/work none t/overlay
  rm -r t/overlay/f1 t/overlay/f2/x; mkdir t/overlay/f1; : >t/overlay/f3/new
  mount --bind bound t/bind
  mount --bind /dev/null t/device`;

function mountedTree() {
  const t = { ...FOLDERS, tmpfs: { hidden: "" }, overlay: {}, bind: {}, device: "" };
  return makeTree({ t, lower: FOLDERS, bound: FOLDERS, layers: {} }, { mounts: MOUNTS });
}

test("tmpfs, overlay and bind mounts are searched as GNU find searches them", async () => {
  const tree = await mountedTree();
  const searches = ["t", "t -xdev", "-L t -printf '%p %y %s %i %D\\n'", "t -depth -empty -type d"];
  const script = searches.map((search) => `diff <(find ${search}) <(tsfind ${search} || echo failed)`);
  expect(await tree.shell(`${script.join("\n")}\ntsfind t -type c`)).toPrint(["t/device"]);
});

test("-delete empties them, and reports the mount points", async () => {
  const tree = await mountedTree();
  const result = await tree.shell("tsfind t -delete; echo $?; find t; ls lower | wc -l");
  const points = ["t/bind", "t/device", "t/overlay", "t/tmpfs"];
  expect(result).toPrint(["1", "t", ...points, "30"], { stderr: "Directory not empty" });
  expect(result.stderr.match(/Device or resource busy/g)).toHaveLength(points.length);
});

test("-xdev keeps -delete out of other file systems", async () => {
  const tree = await mountedTree();
  const script = "tsfind t -xdev -name x -delete; find t -name x | cut -d/ -f2 | sort -u";
  expect(await tree.shell(script)).toPrint(["overlay", "tmpfs"]);
});

test("tscp copies from one to another", async () => {
  const tree = await mountedTree();
  const script = `tscp t/overlay t/tmpfs/copy && tscp t/tmpfs/copy t/bind/copy && tscp t/bind/copy t/overlay/copy &&
    diff -r --no-dereference -x copy t/overlay t/overlay/copy && ls t/overlay/copy | wc -l`;
  expect(await tree.shell(script)).toPrint(["30"]);
});

test("a folder that is mounted inside itself is walked once more, and the walk ends", async () => {
  const tree = await makeTree({ t: { f: "", in: {} } }, { mounts: "mount --bind t t/in" });
  expect(await tree.tsfind("t")).toPrint(["t", "t/f", "t/in", "t/in/f", "t/in/in"]);
  expect(await tree.tsfind("-L", "t")).toPrint(["t", "t/f"], { status: 1, stderr: "File system loop" });
});

test("proc, whose sizes are false and whose entries come and go", async () => {
  const tree = await makeTree({ p: {} }, { mounts: "mount -t proc none p" });
  const script = `
    diff <(find p/sys/kernel p/sys/fs -printf '%p %y %m\\n') <(tsfind p/sys/kernel p/sys/fs -printf '%p %y %m\\n')
    tscp p/version copy && cmp p/version copy
    tsfind p/self/ -size -1000 -name status -printf '%d\\n' 2>errors | sort -u
    grep -Ev "^tsfind: 'p/self/.*': (No such file or directory|Permission denied)$" errors; true`;
  expect(await tree.shell(script)).toPrint(["1", "3"]);
});

// The sanitizers' own runtimes read /proc.
test.skipIf(process.env.ASAN_OPTIONS)("without /proc, a search and a deletion still work", async () => {
  const tree = await makeTree({ t: { a: { f: "" } } }, { mounts: "mount -t tmpfs none /proc" });
  // The loader asks /proc where a program is, and some builds of Node keep their libraries beside them.
  const env = { LD_ORIGIN_PATH: dirname(process.execPath) };
  const args = ["t", "-type", "f", "-execdir", "echo", "{}", ";", "-delete"];
  expect(await tree.run("tsfind", args, { env })).toPrint(["./f"]);
  expect(await tree.list()).toEqual(["t", "t/a"]);
});
