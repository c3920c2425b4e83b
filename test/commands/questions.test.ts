import { lstatSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { bytes, fifo, file, folder, link, makeTree, needs, nested } from "../support/index.ts";

describe("-json", () => {
  test("gives the path and its metadata", async () => {
    const times = { mtime: 1_500_000_000_123_456_789n, atime: 1_000_000_000 };
    const tree = await makeTree({ a: file({ content: "abc", mode: 0o4750, ...times }) });
    const { uid, gid, ino, ctimeMs } = lstatSync(tree.path("a"));
    const { ctime, ...rest } = JSON.parse((await tree.tsfd("--json")).stdout);
    expect(Math.abs(Date.parse(ctime) - ctimeMs)).toBeLessThan(2);
    expect(rest).toEqual({
      ...{
        path: "a",
        name: "a",
        type: "file",
        depth: 1,
        size: 3,
        mode: "4750",
        uid,
        gid,
        nlink: 1,
        inode: ino,
      },
      mtime: expect.stringMatching(/^2017-07-14T02:40:00\.123456\d{3}Z$/),
      atime: "2001-09-09T01:46:40.000000000Z",
    });
  });

  test("keeps odd names exact, and harmless on a terminal", async () => {
    const tree = await makeTree({ [bytes("d\xe9")]: link(bytes("\xff")), 'q"\\\n\x1b\x7f\u009b\u202eé': "" });
    const { lines, stdout } = await tree.tsfind("-mindepth", "1", "-sort", "name", "-json");
    expect(lines.map((line) => JSON.parse(line))).toMatchObject([
      { path: "./d\ufffd", pathBase64: btoa("./d\xe9"), type: "symlink", targetBase64: btoa("\xff") },
      { name: 'q"\\\n\x1b\x7f\u009b\u202eé' },
    ]);
    expect(stdout).toContain(String.raw`\n\u001b\u007f\u009b\u202eé`);
  });

  test("a size past 2^53 is exact, in -summary too", async () => {
    needs("mounts");
    const mounts = "mount -t tmpfs none m; truncate -s 9007199254740993 m/a; printf xx > m/b";
    const tree = await makeTree({ m: {} }, { mounts });
    const { stdout } = await tree.tsfind("m", "-json", "-summary");
    expect(stdout).toContain('"size":9007199254740993,');
    expect(stdout).toMatch(/^bytes +9007199254740995 /m);
  });
});

test("-count and -summary print at the end, even for nothing", async () => {
  const tree = await makeTree({ a: "12345", sub: { b: file({ size: 2048 }), ln: link("b"), p: fifo() } });
  expect(await tree.tsfind("-type", "f", "-count")).toPrint(["2"]);
  expect(await tree.tsfind("-false", "-count")).toPrint(["0"]);
  expect(await tree.tsfd("--count", "--max-results", "3")).toPrint(["3"]);
  expect(await tree.tsfd("--summary")).toPrintInOrder([
    "file       2",
    "directory  1",
    "symlink    1",
    "fifo       1",
    "total      5",
    "bytes   2053 (2.1K)",
  ]);
  expect(await tree.tsfd("--count", "--json")).toFail("cannot be used together", { status: 2 });
});

describe("-tree", () => {
  test("draws the matches and the folders on the way, in any order of the walk", async () => {
    const tree = await makeTree({ "b/c/x.c": "", "b/no": "", "a\x1b.c": "1", "z.c": link("b\n") });
    const drawing = [".", "├── a\\x1b.c", "├── b", "│   └── c", "│       └── x.c", "└── z.c -> b\\n"];
    for (const order of [[], ["-depth"], ["-S", "ids"]]) {
      expect(await tree.tsfind(...order, "-name", "*.c", "-tree")).toPrintInOrder(drawing);
    }
    const ascii = tree.with({ env: { LC_ALL: "C" } });
    expect(await ascii.tsfind("b", "-sort", "-name", "-tree")).toPrintInOrder([
      "b",
      "|-- c",
      "|   `-- x.c",
      "`-- no",
    ]);
  });

  test("has no limit of depth", async () => {
    const tree = await makeTree(nested(1200, "d", { f: "" }));
    expect((await tree.tsfind("-name", "f", "-tree")).lines.at(-1)).toBe(`${"    ".repeat(1200)}└── f`);
  });
});

describe("-glob", () => {
  const spec = {
    "src/a.ts": "",
    "src/x/b.tsx": "",
    "src/c.js": "",
    "lib/d.ts": "",
    shut: folder({}, { mode: 0 }),
  };

  test("folders that cannot match are not read", async () => {
    const tree = await makeTree(spec, { asUser: true });
    expect(await tree.tsfind("-glob", "src/**/*.{ts,tsx}")).toPrint(["./src/a.ts", "./src/x/b.tsx"]);
    expect(await tree.tsfind("-glob", "src/*.ts", "-o", "-glob", "lib/*")).toPrint([
      "./src/a.ts",
      "./lib/d.ts",
    ]);
    expect(await tree.tsfind("src", "-glob", "*/")).toPrint(["src/x"]);
    expect(await tree.tsfd("--path-glob", "lib/*", "--path-glob", "*/*.js")).toPrint([
      "lib/d.ts",
      "src/c.js",
    ]);
  });

  test("a folder is read if the expression may act in it all the same", async () => {
    const tree = await makeTree({ "src/a": "", "lib/b": "" });
    expect(await tree.tsfind("-type", "f", "!", "-glob", "src/*")).toPrint(["./lib/b"]);
    expect(await tree.tsfind("-glob", "src/*", "-o", "-name", "b")).toPrint(["./src/a", "./lib/b"]);
    expect(await tree.tsfind("-type", "f", "-print", "-glob", "src/*")).toPrint(["./src/a", "./lib/b"]);
    expect(await tree.tsfind("-glob", "src/*", ",", "-name", "b")).toPrint(["./lib/b"]);
  });
});

test("-has looks only directly inside folders", async () => {
  const tree = await makeTree({
    "r/.git": {},
    "r/sub/.git": "",
    "p/x.csproj": link("gone"),
    ln: link("r"),
    f: "",
  });
  expect(await tree.tsfind("-has", ".git")).toPrint(["./r", "./r/sub"]);
  expect(await tree.tsfind("-L", "-has", ".git", "-print", "-prune")).toPrint(["./r", "./ln"]);
  expect(await tree.tsfind("-has", "..")).toPrint([]);
  expect(await tree.tsfd("--has", "*.{cs,fs}proj")).toPrint(["p/"]);
});

describe("-sort", () => {
  const sized = (size: number, mtime: number) => file({ size, mtime });
  const spec = {
    "v10/a": sized(3, 10.5),
    "v9/c": sized(1, 30),
    "v9-b": sized(20, 10.25),
    "v9/x/d": sized(3, 5),
  };

  test.each([
    ["path", "v10/a v9/c v9/x/d v9-b"],
    ["natural", "v9/c v9/x/d v9-b v10/a"],
    ["-name", "v9-b v9/x/d v9/c v10/a"],
    ["-size", "v9-b v10/a v9/x/d v9/c"],
    ["mtime", "v9/x/d v9-b v10/a v9/c"],
    ["depth", "v9-b v10/a v9/c v9/x/d"],
  ])("%s", async (key, order) => {
    const tree = await makeTree(spec);
    expect(await tree.tsfd("-tf", "--sort", key)).toPrintInOrder(order.split(" "));
  });

  test("-prune works during the walk, and each entry goes on from its own action", async () => {
    const tree = await makeTree(spec);
    const line = "-sort -path -name x -printf X%p\\n -prune -o -type f -print".split(" ");
    expect(await tree.tsfind(...line)).toPrintInOrder(["./v9-b", "X./v9/x", "./v9/c", "./v10/a"]);
  });

  test("-limit counts only the entries that get to it", async () => {
    const tree = await makeTree(spec);
    const line = "-type f -sort -size -exec test {} != ./v9-b ; -print -limit 2".split(" ");
    expect(await tree.tsfind(...line)).toPrintInOrder(["./v10/a", "./v9/x/d"]);
  });

  test("commands and -delete run in order, in the right folders", async () => {
    const tree = await makeTree(spec);
    const inFolders = "-type f -sort size -execdir ls {} +".split(" ");
    expect(await tree.tsfind(...inFolders)).toPrintInOrder(["./c", "./a", "./d", "./v9-b"]);
    expect(await tree.tsfind(..."-type f -sort mtime -delete -limit 2".split(" "))).toPrint([]);
    expect(await tree.tsfind("v9", "-sort", "-depth", "-delete")).toPrint([]);
    expect(await tree.list()).toEqual(["v10", "v10/a"]);
  });

  test.each([
    ["-sort size -delete", "-delete needs a folder to come after its contents"],
    ["-sort path -depth", "-depth needs a folder to come after its contents"],
    ["-sort -depth -empty -delete", "would miss the folders that become empty"],
    ["-sort name -fprint out -exec true ; -prune", "too late to decide on a -prune"],
  ])("%s is refused", async (line, reason) => {
    const tree = await makeTree({ a: "" });
    expect(await tree.tsfind(...line.split(" "))).toFail(reason, { lines: [] });
    expect(await tree.list()).toEqual(["a"]);
  });
});

test("on a terminal, tsfd reads the ignore files below the root", async () => {
  needs("script");
  const tree = await makeTree({ a: { b: { ".ignore": "x.o\n", "x.o": "", "y.o": "" } } });
  const terminal = tree.with({ terminal: true, env: { NO_COLOR: "1" } });
  expect(await terminal.tsfd("o")).toPrint(["a/b/y.o"]);
  expect(await terminal.tsfd("x")).toPrint([
    "tsfd: nothing found; hidden and ignored entries were skipped (try -u, or --why PATH)",
  ]);
});

test("tsfd says what it skipped, if it finds nothing on a terminal", async () => {
  needs("script");
  const tree = await makeTree({ "a/.x": "", "a/y": "", "b/y": "" });
  const terminal = tree.with({ terminal: true, env: { NO_COLOR: "1" } });
  expect(await terminal.tsfd("x")).toPrint([
    "tsfd: nothing found; hidden entries were skipped (try -H, or --why PATH)",
  ]);
  expect(await terminal.tsfd("-1", "y", "a")).toPrint(["a/y"]);
  expect(await terminal.tsfd("x", "b")).toPrint([]);
  expect(await tree.tsfd("x")).toPrint([]);
});
