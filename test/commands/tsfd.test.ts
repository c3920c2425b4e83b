import { hostname } from "node:os";
import { describe, expect, test } from "vitest";
import { bytes, device, file, folder, link, makeTree, needs, nested } from "../support/index.ts";

const REPO = { ".git/HEAD": "ref: refs/heads/main\n" };

describe("patterns", () => {
  const NAMES = { "Ärger.md": "", "é.t": "", "😀.t": "", "a+b": "", src: { "Main.TS": "", "main.ts": "" } };

  test.each([
    [["main"], ["src/Main.TS", "src/main.ts"]],
    [["Main"], ["src/Main.TS"]],
    [["main", "--and", "TS"], []],
    [["-g", "ä*"], ["Ärger.md"]],
    [["-g", "[é].t"], ["é.t"]],
    [["^\\p{L}\\.t$"], ["é.t"]],
    [["--bytes", "^..\\.t$"], ["é.t"]],
    [["--bytes", "-g", "????.t"], ["😀.t"]],
    [["--exact", "a+b"], ["a+b"]],
    [["--exact", "main"], []],
    [["-gp", "**/src/*.TS"], ["src/Main.TS"]],
  ])("%j", async (args, lines) => {
    expect(await (await makeTree(NAMES)).tsfd(...args)).toPrint(lines);
  });

  test.each([
    ["*.ts", "tsfd --glob '*.ts'"],
    ["src/main", "tsfd --full-path src/main"],
    ["a(", "tsfd --fixed-strings 'a('"],
    ["^\\.env", "add -H"],
  ])("%s gets a hint", async (pattern, hint) => {
    expect(await (await makeTree()).tsfd(pattern)).toFail(hint);
  });

  test("a valid regex that may be meant otherwise still runs", async () => {
    const tree = await makeTree({ "test.py": "" });
    expect(await tree.tsfd("test*.py")).toPrint(["test.py"], { stderr: "tsfd --glob 'test*.py'" });
    expect(await tree.tsfd("^[^/]+$")).toPrint(["test.py"]);
  });

  test("names that hold a newline or are not UTF-8 are found", async () => {
    const odd = bytes("d\xe9");
    const tree = await makeTree({ "a\nb/x.c": "", [odd]: { [bytes("\xff.c")]: "" } });
    expect(await tree.tsfd("-gp", "**/x.c")).toPrint(["a\nb/x.c"]);
    expect(await tree.tsfd("-C", odd, "-e", "c")).toPrint([bytes("\xff.c")]);
  });

  test("a name past PATH_MAX is found", async () => {
    const tree = await makeTree({ t: nested(20, "d".repeat(250), { leaf: "" }) });
    expect(await tree.tsfd("leaf", "t")).toPrint([`t/${`${"d".repeat(250)}/`.repeat(20)}leaf`]);
  });
});

describe("what is skipped", () => {
  test(".fdignore beats .ignore, which beats git, which beats named and global files", async () => {
    const tree = await makeTree({
      ...REPO,
      ".fdignore": "!a\n",
      ".ignore": "a\n!b\n",
      ".named": "c\n!d\n",
      sub: { ".gitignore": "b\n!c\n", a: "", b: "", c: "", d: "", e: "" },
    });
    await tree.shell("mkdir -p ~/.config/fd; printf 'd\\ne\\n' > ~/.config/fd/ignore");
    expect(await tree.tsfd("-tf", "--ignore-file", ".named")).toPrint(["sub/a", "sub/b", "sub/c", "sub/d"]);
    expect(await tree.tsfd("^[de]", "--no-global-ignore-file")).toPrint(["sub/d", "sub/e"]);
  });

  test("anchored rules hold from any folder, and a root that is named is searched", async () => {
    const tree = await makeTree({
      ...REPO,
      ".gitignore": "out/\n!/p/q/out/\n/p/q/gen/\n",
      p: { "q/out/keep": "", "q/gen/drop": "", "out/drop": "" },
    });
    expect(await tree.tsfd("-tf", ".", "p/q")).toPrint(["p/q/out/keep"]);
    expect(await tree.with({ cwd: "p/q" }).tsfd("-tf", ".", "..")).toPrint(["../q/out/keep"]);
    expect(await tree.tsfd(".", "p/out")).toPrint(["p/out/drop"]);
  });

  test("--no-require-git obeys .gitignore outside a repository", async () => {
    const tree = await makeTree({ ".gitignore": "a\n", "sub/a": "" });
    expect(await tree.tsfd("a", "sub", "--no-require-git")).toPrint([]);
    expect(await tree.tsfd("a", "sub", "--no-require-git", "--require-git")).toPrint(["sub/a"]);
  });

  test("an exclusion holds under every root, and may be absolute", async () => {
    const tree = await makeTree({ "r1/x/y/f": "", "r2/x/y/f": "", "r1/ok": "", "r2/ok": "" });
    expect(await tree.tsfd("-tf", "-E", "x/y", ".", "r1", "r2")).toPrint(["r1/ok", "r2/ok"]);
    expect(await tree.tsfd("-tf", "-E", tree.path("r1/x"), "f", "r1", "r2")).toPrint(["r2/x/y/f"]);
  });

  test("--ignore-contain skips the folders that hold a name", async () => {
    const tree = await makeTree({ "cache/CACHEDIR.TAG": "", "src/a": "" });
    expect(await tree.tsfd("--ignore-contain", "CACHEDIR.TAG")).toPrint(["src/", "src/a"]);
  });

  test("--ignore-file may be a pipe, and must exist", async () => {
    const tree = await makeTree({ a: "", b: "" });
    expect(await tree.shell("tsfd --ignore-file <(sleep 0.2; echo a)")).toPrint(["b"]);
    expect(await tree.tsfd("--ignore-file", "nope")).toFail("'nope': No such file", { status: 2 });
  });

  test("--one-file-system lists a mount point and stays out of it", async () => {
    needs("mounts");
    const tree = await makeTree({ m: {} }, { mounts: "mount -t tmpfs none m; touch m/a" });
    expect(await tree.tsfd("--same-file-system")).toPrint(["m/"]);
  });

  test("devices have types", async () => {
    needs("root");
    const tree = await makeTree({ b: device("b", 7, 0), c: device("c", 1, 3), f: "" });
    expect(await tree.tsfd("-tb", "--type=char-device")).toPrint(["b", "c"]);
  });
});

describe("output", () => {
  const TREE = { "a/b.tar.gz": "", "a-b": "", "-c.d": "" };

  test.each([
    [["--sort-path"], ["-c.d", "a/", "a/b.tar.gz", "a-b"]],
    [
      ["--sort-path", "--max-results=2"],
      ["-c.d", "a/"],
    ],
    [["gz", "--format", "{{{}}} {/} {//} {.} {/.}"], ["{a/b.tar.gz} b.tar.gz a a/b.tar b.tar"]],
    [["gz", "--strip-cwd-prefix=never"], ["./a/b.tar.gz"]],
    [["gz", "--strip-cwd-prefix", "-x", "echo"], ["a/b.tar.gz"]],
    [["gz", "--path-separator", "$&"], ["a$&b.tar.gz"]],
    [["gz", "-C", "a"], ["b.tar.gz"]],
  ])("%j", async (args, lines) => {
    expect(await (await makeTree(TREE)).tsfd(...args)).toPrintInOrder(lines);
  });

  test("-a keeps the spelling of PWD", async () => {
    const tree = await makeTree({ "real/a": "", alias: link("real") });
    expect(await tree.shell("cd alias; tsfd -a")).toPrint([tree.path("alias/a")]);
    expect(await tree.shell("cd alias; PWD=/ tsfd -a")).toPrint([tree.path("real/a")]);
  });

  test("-l prints what ls does", async () => {
    const sizes = [0, 1023, 1025, 10_137, 10_239, 1_048_000, 2 ** 30 + 1];
    const files = Object.fromEntries(sizes.map((size, index) => [`f${index}`, file({ size, mtime: size })]));
    const tree = await makeTree({ ...files, d: {}, l: link("f0") });
    expect(await tree.tsfd("-l")).toPrintInOrder((await tree.shell("ls -lhd ./*")).lines);
  });

  test("a terminal gets colour, links and no raw control", async () => {
    needs("script");
    const tree = await makeTree({ "d \x1b": {} }, { terminal: true, env: { LS_COLORS: "di=34" } });
    const link = `\x1b]8;;file://${hostname()}${tree.root}/d%20%1B\x1b\\`;
    expect(await tree.tsfd("--hyperlink")).toPrint([`${link}\x1b[34m$'d \\e/'\x1b[0m\x1b]8;;\x1b\\`]);
    expect(await tree.tsfd("--hyperlink", "-c", "never")).toPrint(["d \\x1b/"]);
  });
});

describe("commands", () => {
  test("run side by side, each one's output whole", async () => {
    const tree = await makeTree({ a: "", b: "" });
    const meet = 'echo "$1"; touch "$HOME/$1"; until [ -e ~/a -a -e ~/b ]; do sleep 0.05; done; echo "$1"';
    const { stdout } = await tree.tsfd("-j2", "-x", "sh", "-c", meet, "sh", "{/}");
    expect(["a\na\nb\nb\n", "b\nb\na\na\n"]).toContain(stdout);
  });

  test.each([
    ["-x echo 1 \\; -x echo 2 {/}", ["1 ./a", "2 a", "1 ./b", "2 b", "1 ./c", "2 c"]],
    ["--batch-size 2 -X echo [ {/} ]", ["[ a b ]", "[ c ]"]],
    ['-1 -x echo \'{"a":{"b":1}}\' {{}}', ['{"a":{"b":1}} {} ./a']],
    ["--multiplex -x cat - <<< in", ["in", "A", "in", "B", "in", "C"]],
    ["--multiplex --batch-size 2 -X cat - <<< in", ["in", "A", "B", "in", "C"]],
    ["nothing -X echo", []],
  ])("%s", async (args, lines) => {
    const tree = await makeTree({ b: "B\n", a: "A\n", c: "C\n" });
    expect(await tree.shell(`tsfd --sort-path ${args}`)).toPrintInOrder(lines);
  });

  test.each(["jobs=2", "size=2", "separator=x", "stdin=copy", "--"])(
    "a program may be called %s",
    async (name) => {
      const tree = await makeTree({
        a: "",
        bin: { [name]: file({ content: '#!/bin/sh\necho "$@"', mode: 0o755 }) },
      });
      const script = `PATH=$PWD/bin:$PATH; tsfd ^a$ -x ${name} one && tsfd ^a$ -X ${name} all`;
      expect(await tree.shell(script)).toPrintInOrder(["one ./a", "all ./a"]);
    },
  );
});

describe("status", () => {
  test("-q tells whether anything matches", async () => {
    const tree = await makeTree({ a: "" });
    expect(await tree.tsfd("-q", "a")).toPrint([]);
    expect(await tree.tsfd("-q", "b")).toPrint([], { status: 1 });
  });

  test("an unreadable folder is quiet without --show-errors", async () => {
    const tree = await makeTree({ shut: folder({}, { mode: 0 }) }, { asUser: true });
    expect(await tree.tsfd()).toPrint(["shut/"]);
    expect(await tree.tsfd("--show-errors")).toPrint(["shut/"], { stderr: "'shut': Permission denied" });
    expect(await tree.tsfd(".", "shut")).toFail("Permission denied");
  });

  test("a bad root, a failed command and a failed write give 1", async () => {
    const tree = await makeTree({ "d/a": "" });
    expect(await tree.tsfd(".", "nope", "d/a", "d")).toFail(/'nope': No such.*\n.*not a folder/, {
      lines: ["d/a"],
    });
    expect(await tree.tsfd("-x", "false")).toPrint([], { status: 1 });
    expect(await tree.tsfd("-X", "no-such-program")).toFail("'no-such-program': No such file");
    expect(await tree.shell("tsfd > /dev/full")).toFail("No space left");
  });

  test("a mistake in the options gives 2", async () => {
    const tree = await makeTree();
    expect(await tree.tsfd("--hiden")).toFail(/did you mean '--hidden'\?\n.*\n +\^{7}/, { status: 2 });
    expect(await tree.tsfd("--sort", "age")).toFail("--sort: 'age' is not one of path,", { status: 2 });
    expect(await tree.tsfd("-S", "10")).toFail("is not a size", { status: 2 });
    expect(await tree.tsfd("-X", "echo", "{}", "{/}")).toFail("only one argument", { status: 2 });
  });
});

test.each(["--threads 99999999999999999999 -x", "--batch-size 99999999999999999999 -X"])(
  "%s means no limit",
  async (options) => {
    const tree = await makeTree({ a: "" });
    expect(await tree.shell(`tsfd ${options} echo`)).toPrint(["./a"]);
  },
);

test.each(["-j1", "-j4"])("-0 with -x ends the output for each result with a NUL, under %s", async (jobs) => {
  const tree = await makeTree({ a: "", b: "" });
  const print = ["-x", "printf", "%s", "{/}", ";"];
  expect((await tree.tsfd("-0", jobs, ...print)).stdout.split("\0").sort()).toEqual(["", "a", "b"]);
  const failing = await tree.tsfd("-0", jobs, ...print, "-x", "test", "{/}", "=", "b", ";", ...print);
  expect(failing.stdout.split("\0").sort()).toEqual(["", "a", "bb"]);
});

test("results under a root that starts with a dash cannot be taken for options", async () => {
  const tree = await makeTree({ "-": { z: "" }, "-rf": { y: "" } });
  expect(await tree.tsfd(".", "-", "-x", "echo")).toPrint(["./-/z"]);
  expect(await tree.tsfd("--", ".", "-", "-rf")).toPrint(["./-/z", "./-rf/y"]);
  expect(await tree.tsfd("--search-path=-rf", "-X", "echo", "{//}")).toPrint(["./-rf"]);
  expect(await tree.tsfd("--search-path=-rf", "-x", "echo", "{.}")).toPrint(["./-rf/y"]);
});
