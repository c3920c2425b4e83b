// What the comparison with GNU find cannot cover: BSD's and bfs's additions, and exact expected values.
import { describe, expect, test } from "vitest";
import {
  backEnd,
  bytes,
  file,
  folder,
  hardLink,
  layer,
  link,
  makeTree,
  needs,
  type Tree,
} from "../support/index.ts";

const ago = (seconds: number) => file({ mtime: Math.floor(Date.now() / 1000) - seconds });
const run = (tree: Tree, line: string) => tree.tsfind(...line.split(" "));

const LEVELS = { a: { b: { c: { d: { e: "" } }, x: "" } }, p: { q: { r: "" } }, z: "" };

test.each([
  ["-mmin 1", ["./s30"]],
  ["-mmin +1", ["./s90", "./s150", "./h2"]],
  ["-mtime -2m10s", ["./s30", "./s90"]],
  ["-mtime +1h30m", ["./h2"]],
  ["-mnewer s90", ["./s30"]],
  ["-since @0 ! -msince -1hour", ["./h2"]],
])("times: %s", async (line, expected) => {
  const tree = await makeTree({ s30: ago(30), s90: ago(90), s150: ago(150), h2: ago(7200) });
  expect(await run(tree, `-type f ${line}`)).toPrint(expected);
});

test("times of birth, and an error where there are none", async () => {
  const tree = await makeTree({ old: ago(10 ** 6) });
  // POSIX has no birth time. macOS adds one.
  if (layer === "posix" && process.platform === "linux") {
    expect(await run(tree, "old -Btime 0")).toFail("does not record");
    return;
  }
  expect(await run(tree, "old -Bmin -9 -Btime 0 -Bnewer old -newerBt yesterday -Bsince @1")).toPrint(["old"]);
  if (backEnd === "native") expect(await run(tree, "/proc/self/stat -Btime 0")).toFail("does not record");
});

test.each([
  ["-perm +111", ["./run"]],
  ["-perm +a+x", ["./run"]],
  ["-size 2T", ["./hole"]],
  ["-size -2P -sparse", ["./hole"]],
  ["-hidden", ["./.h"]],
  ["-nohidden", ["./run", "./hole"]],
  ["-depth 2", ["./.d/in"]],
  ["-regex .*/(run|in)+ -E", ["./run", "./.d/in"]],
  ["-Ex -regex .*/r(un)", ["./run"]],
  ["-exclude ( -name .d -o -size +1 ) -mindepth 2", []],
])("%s", async (line, expected) => {
  const tree = await makeTree({
    run: file({ mode: 0o700, content: "x" }),
    hole: file({ size: 2 ** 40 + 1 }),
    ".h": "",
    ".d/in": "",
  });
  expect(await run(tree, `-type f ${line}`)).toPrint(expected);
});

test("-uid and -gid take names", async () => {
  needs("root");
  expect(await run(await makeTree({ other: file({ uid: 1 }) }), "-uid root -gid root")).toPrint(["."]);
});

test("a late -L governs an earlier -newer's file, and -follow does not", async () => {
  const tree = await makeTree({ f: ago(100), old: ago(200), ln: link("old") });
  expect(await run(tree, "-newer ln f -L")).toPrint(["f"]);
  expect(await run(tree, "f -newer ln -follow")).toPrint([]);
  expect(await run(tree, "ln -follow -P -type l")).toPrint(["ln"]);
});

test("-f, -s, -d and -X", async () => {
  const tree = await makeTree({ "-n": { b: "", a: "", "c d": "" } });
  const result = await run(tree, "-dsX -f -n");
  expect(result).toPrintInOrder(["-n/a", "-n/b", "-n"], { status: 1, stderr: "'-n/c d': skipped" });
});

test("-exit and -limit end the search, after its batches", async () => {
  const tree = await makeTree(LEVELS);
  expect(await run(tree, "-s -exec echo {} + -name b -exit 7")).toPrint([". ./a ./a/b"], { status: 7 });
  expect(await run(tree, "-s -type f -print -limit 2")).toPrint(["./a/b/c/d/e", "./a/b/x"]);
  expect(await run(tree, "-s -limit 2 -type f")).toPrint(["./a/b/c/d/e", "./a/b/x"]);
});

describe("-S", () => {
  const byLevel = ". ./a ./p ./z ./a/b ./p/q ./a/b/c ./a/b/x ./p/q/r ./a/b/c/d ./a/b/c/d/e".split(" ");

  test.each(["bfs", "ids"])("%s goes level by level", async (strategy) => {
    expect(await run(await makeTree(LEVELS), `-s -S ${strategy}`)).toPrintInOrder(byLevel);
  });

  test("eds takes depths 0, 1, 2 to 3, and 4 to 7", async () => {
    const expected = ". ./a ./p ./z ./a/b ./a/b/c ./a/b/x ./p/q ./p/q/r ./a/b/c/d ./a/b/c/d/e".split(" ");
    expect(await run(await makeTree(LEVELS), "-s -S eds")).toPrintInOrder(expected);
  });

  test.each(["dfs", "bfs", "ids", "eds"])("%s reads the ignore file of every folder", async (strategy) => {
    const leaf = { ".ignore": "x.o\n", "x.o": "", "y.o": "" };
    const tree = await makeTree({ a: { b: leaf, c: { d: { e: leaf } } } });
    const result = await run(tree, `-S ${strategy} -skip ignore-files -name *.o`);
    expect(result).toPrint(["./a/b/y.o", "./a/c/d/e/y.o"]);
  });

  test.each(["ids", "eds"])(
    "%s keeps to prunes, exclusions and limits, and reports an error once",
    async (strategy) => {
      const tree = await makeTree(
        { ...LEVELS, shut: folder({}, { mode: 0 }), "n/m/k": "" },
        { asUser: true },
      );
      const result = await run(
        tree,
        `-S ${strategy} -mindepth 2 -maxdepth 4 -exclude -name n -print -name q -prune`,
      );
      const stderr = /^tsfind: '.\/shut': Permission denied\n$/;
      expect(result).toPrint(["./a/b", "./a/b/c", "./a/b/x", "./a/b/c/d", "./p/q"], { status: 1, stderr });
    },
  );
});

test.each(["dfs", "bfs", "ids"])("-unique gives each file once, under -S %s", async (strategy) => {
  const tree = await makeTree({ a: { f: "", g: hardLink("a/f"), up: link("..") }, b: link("a") });
  expect(await run(tree, `-L . a -s -unique -S ${strategy}`)).toPrint([".", "./a", "./a/f"]);
});

test("-noerror silences what is below a root, but not the root", async () => {
  const tree = await makeTree({ shut: folder({}, { mode: 0 }) }, { asUser: true });
  expect(await run(tree, "-noerror")).toPrint([".", "./shut"]);
  expect(await run(tree, "missing -noerror")).toFail("No such file");
});

test("-warn points out a pattern that cannot match, once", async () => {
  const tree = await makeTree();
  expect(await run(tree, "-name a/b")).toPrint([]);
  expect(await run(tree, "-warn -name a/b -L")).toPrint([], { stderr: /^tsfind: warning: .*try -path\n$/ });
});

describe("-files0-from", () => {
  test("takes any bytes, reports an empty name, and needs no last NUL", async () => {
    const tree = await makeTree({ "-a\nb": "", [bytes("\xe9")]: "" });
    const result = await tree.with({ input: bytes("-a\nb\0\0\xe9") }).tsfind("-files0-from", "-");
    expect(result).toFail("name 2 is empty", { lines: ["-a\nb", bytes("\xe9")] });
  });

  test("an empty list searches nothing", async () => {
    expect(await run(await makeTree(), "-files0-from /dev/null")).toPrint([]);
  });

  test("prints a root's results before the next root has come", async () => {
    const tree = await makeTree({ a: "", b: "" });
    const script =
      "mkfifo seen; { printf 'a\\0'; read -r _ <seen; printf b; } | tsfind -files0-from - | { head -n1; echo >seen; cat; }";
    expect(await tree.shell(script)).toPrintInOrder(["a", "b"]);
  });

  test.each([
    ["-files0-from missing", "No such file"],
    ["-files0-from .", "Is a directory"],
    [". -files0-from -", "cannot be combined"],
    ["-files0-from - -ok true ;", "answers from stdin"],
    ["-okdir true ; -files0-from -", "answers from stdin"],
  ])("refuses %s", async (line, message) => {
    expect(await run(await makeTree(), line)).toFail(message);
  });
});

describe("attributes", () => {
  if (layer !== "linux") {
    test.each(["-acl", "-capable", "-xattr", "-xattrname a", "-context a", "-flags nodump"])(
      "%s is an error",
      async (line) => {
        expect(await run(await makeTree(), line)).toFail("needs the native back end");
      },
    );
    return;
  }

  test("extended attributes, access lists and capabilities", async () => {
    needs("root", "setfattr", "setfacl", "setcap");
    const tree = await makeTree({
      plain: "",
      noted: "",
      listed: "",
      able: "",
      heir: {},
      ln: link("noted"),
      gone: link("x"),
    });
    const setUp =
      "setfattr -n user.a noted && setfacl -m u:1:r listed && setfacl -dm u:1:r heir && setcap cap_kill+p able";
    expect(await tree.shell(setUp)).toPrint([]);
    expect(await run(tree, "-xattrname user.a")).toPrint(["./noted"]);
    expect(await run(tree, "-L -xattr")).toPrint(["./noted", "./ln", "./listed", "./heir", "./able"]);
    expect(await run(tree, "-acl")).toPrint(["./listed", "./heir"]);
    expect(await run(tree, "plain able -capable")).toPrint(["able"]);
  });

  test("file flags", async () => {
    needs("chattr");
    const tree = await makeTree({ plain: "", skipped: "" });
    expect(await tree.shell("chattr +d skipped")).toPrint([]);
    expect(await run(tree, "-type f -flags nodump")).toPrint(["./skipped"]);
    expect(await run(tree, "-type f -flags +uchg,nodump")).toPrint(["./skipped"]);
    expect(await run(tree, "-type f -flags -dump,noschg")).toPrint(["./plain"]);
  });

  test("-context reads the label, and is refused without SELinux", async () => {
    needs("mounts", "setfattr");
    const tree = await makeTree({ a: "", b: "" });
    const off = "mount -t tmpfs none /sys/fs";
    const on = `${off}; mkdir /sys/fs/selinux; touch /sys/fs/selinux/enforce; setfattr -n security.selinux -v u:r:etc_t:s0 a`;
    expect(await run(tree.with({ mounts: off }), "-context *")).toFail("SELinux");
    expect(await run(tree.with({ mounts: on }), "-context *:etc_t:s0")).toPrint(["./a"]);
  });
});
