import { lstatSync, readlinkSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { expectSameTrees, listed } from "../copy/snapshot.ts";
import {
  backEnd,
  bytes,
  device,
  fifo,
  file,
  folder,
  hardLink,
  layer,
  link,
  makeTree,
  manyFiles,
  needs,
  nested,
  socket,
} from "../support/index.ts";

const TIME = 1_000_000_000_123_456_789n;

describe("what is kept", () => {
  test("modes, owners, times, links and names", async () => {
    needs("root");
    const owned = { uid: 1234, gid: 5678, mtime: TIME, atime: TIME };
    const tree = await makeTree({
      s: {
        folder: folder({ f: file({ content: "x", mode: 0o6755, ...owned }) }, { mode: 0o3750, ...owned }),
        old: file({ mtime: -1_500_000_000n }),
        ln: link("folder", owned),
        dangling: link("/no/../where//", owned),
        again: hardLink("s/folder/f"),
        [bytes("caf\xe9\n")]: { [bytes("\xff")]: link(bytes("\xfe")) },
      },
    });
    expect(await tree.tscp("s", "d")).toPrint([]);
    const { atimeNs } = statSync(tree.path("d/folder/f"), { bigint: true });
    const unit = backEnd === "native" ? 1n : 1000n;
    expect(atimeNs / unit).toBe(TIME / unit);
    await expectSameTrees(tree, "d", "s");
  });

  test("special files are made again and never opened, or else reported", async () => {
    needs("root");
    const tree = await makeTree({
      s: { p: fifo({ mode: 0o666 }), k: socket(), c: device("c", 1, 3), f: "x" },
    });
    const result = await tree.tscp("s", "d");
    if (backEnd === "native") await expectSameTrees(tree, "d", "s");
    else expect(result).toFail("'d/p': making a FIFO, socket or device needs the native back end");
    expect(tree.read("d/f")).toBe("x");
  });

  if (layer === "linux") {
    test("extended attributes, capabilities and ACLs, and no inherited ones", async () => {
      needs("root", "setfacl", "setfattr", "setcap");
      const tree = await makeTree({
        s: { ...manyFiles(80), sub: {}, bare: {}, ln: link("x"), p: fifo() },
        out: {},
      });
      const script = `
        setfacl -d -m u:99:rwx out; setfacl -m u:7:r s/f?0 s/p; setfacl -m d:g:8:rx,u:9:x s/sub; chown 5 s/f?1
        setfattr -n user.a -v 0x00ff s/f?2 s/sub; setfattr -h -n trusted.b -v c s/ln
        for f in s/f?1; do setcap cap_net_raw+p $f; done; tscp s out`;
      expect(await tree.shell(`set -e; ${script}`)).toPrint([]);
      await expectSameTrees(tree, "out/s", "s");
    });
  }

  test("holes", async () => {
    const tree = await makeTree({ s: { end: file({ content: "a", size: 2 ** 26 }) } });
    await tree.shell("echo b | dd of=s/middle bs=1M seek=40 && echo c | dd of=s/middle conv=notrunc");
    expect(await tree.shell("tscp s d && diff -r s d")).toPrint([]);
    for (const name of ["end", "middle"]) expect(statSync(tree.path("d", name)).blocks).toBeLessThan(64);
  });

  test("a file that claims to be empty, as in /proc", async () => {
    const tree = await makeTree();
    expect(await tree.shell("tscp /proc/version v && cmp /proc/version v")).toPrint([]);
  });

  test("an ordinary user copies and updates read-only folders", async () => {
    const inner = folder({ ...manyFiles(50), f: file({ content: "1", mode: 0o444 }) }, { mode: 0o555 });
    const tree = await makeTree({ s: folder({ inner }, { mode: 0o500 }) }, { asUser: true });
    expect(await tree.shell("tscp s d && touch -d @5 s/inner/f && tscp -quT s d")).toPrint([]);
    await expectSameTrees(tree, "d", "s");
  });

  test("a copy that cannot keep its owner loses its set-user-ID bit", async () => {
    needs("root");
    const tree = await makeTree({ f: file({ mode: 0o4755, uid: 0, gid: 0 }) }, { asUser: true });
    expect(await tree.shell("tscp f g && stat -c '%a %u' g")).toPrint(["755 65534"]);
  });

  test("any depth, under a low descriptor limit", async () => {
    const spec = { s: { first: "x", ...nested(150, "n".repeat(100), { last: hardLink("s/first") }) } };
    const tree = await makeTree(spec);
    const list = (root) => `<(cd ${root}; find . -printf '%p %m %n %Ts\\n' | sort)`;
    const script = `(ulimit -n 32; tscp s d && tscp -uvT s d) && diff ${list("s")} ${list("d")}`;
    expect(await tree.shell(script)).toPrint([]);
  });

  test("-L follows links, and reports those that dangle or loop", async () => {
    const tree = await makeTree({ o: { f: "x" }, s: { d: link("../o"), gone: link("no"), up: link(".") } });
    const result = await tree.tscp("-L", "s", "d");
    expect(result).toFail("'s/gone': the link cannot be followed");
    expect(result).toFail("'s/up': File system loop");
    expect(await listed(tree, "d")).toEqual(["d", "d/f"]);
  });

  test("-L does not copy the copy", async () => {
    const tree = await makeTree({ s: { sub: { ln: link("../../d/sub") } } });
    expect(await tree.tscp("-L", "s", "d")).toFail("'s/sub/ln': it is part of the copy");
  });

  test("-x makes a mount point and leaves it empty", async () => {
    needs("mounts");
    const tree = await makeTree({ s: { a: "", m: {} } }, { mounts: "mount -t tmpfs none s/m; touch s/m/b" });
    expect(await tree.shell("tscp -x s d && tscp s all && find d all -mindepth 1")).toPrint([
      "d/a",
      "d/m",
      "all/a",
      "all/m",
      "all/m/b",
    ]);
  });

  test("--reflink=always fails where data cannot be shared, and the others copy", async () => {
    needs("mounts");
    const tree = await makeTree({ f: "x", m: {} }, { mounts: "mount -t tmpfs none m" });
    const script = "tscp --reflink=never f m/n; tscp --reflink=auto f m/a; tscp --reflink f m/y; ls -A m";
    expect(await tree.shell(script)).toPrint(["a", "n"], { stderr: "'m/y': cannot share its data" });
  });

  test("one chunk is enough", async () => {
    const tree = await makeTree({ s: { ...manyFiles(60), big: "xy".repeat(200_000) } });
    const script =
      "tscp --max-chunks-number 1 s d && tscp --max-chunks-number=1 --verify s e && diff -r s d && diff -r s e";
    expect(await tree.shell(script)).toPrint([]);
  });
});

describe("files that exist", () => {
  const spec = { s: { a: "new", b: "new" }, d: { a: "old", own: "own" } };

  test.each([
    [[], "old", 1],
    [["-n"], "old", 0],
    [["-f"], "new", 0],
    [["--overwrite"], "new", 0],
  ])("with %j", async (options, content, status) => {
    const tree = await makeTree(spec);
    const stderr = status ? /^tscp: 'd\/a': already exists; -f replaces it.*\n$/ : /^$/;
    expect(await tree.tscp(...options, "s/.", "d")).toPrint([], { status, stderr });
    expect(["a", "b", "own"].map((name) => tree.read(`d/${name}`))).toEqual([content, "new", "own"]);
  });

  test.each(["-f", "--inplace"])(
    "with %s, a hard link is not made to a copy that a later source has replaced",
    async (option) => {
      const tree = await makeTree({
        a: { x: "first" },
        b: { x: "" },
        b2: { x: "second" },
        c: { y: hardLink("a/x") },
      });
      expect(await tree.tscp(option, "a/.", "b/.", "b2/.", "c/.", "d/")).toPrint([]);
      expect([tree.read("d/x"), tree.read("d/y")]).toEqual(["second", "first"]);
    },
  );

  test("errors are collected, and --fail-fast stops at the first", async () => {
    const tree = await makeTree({ s: manyFiles(3), d: manyFiles(3), f: "" });
    expect((await tree.tscp("s/.", "d")).stderr.match(/already exists/g)).toHaveLength(3);
    expect(await tree.tscp("--fail-fast", "s/.", "f", "d")).toFail(/^[^\n]*already exists[^\n]*\n$/);
    expect(await listed(tree, "d")).not.toContain("f");
  });

  test("what may not be read is named, and the rest is copied", async () => {
    const s = { ...manyFiles(50), a: { secret: file({ mode: 0 }) }, shut: folder({ f: "" }, { mode: 0 }) };
    const tree = await makeTree({ s }, { asUser: true });
    const { stderr, status } = await tree.tscp("s", "d");
    expect([status, ...stderr.trim().split("\n").sort()]).toEqual([
      1,
      "tscp: 's/a/secret': Permission denied",
      "tscp: 's/shut': Permission denied",
    ]);
    expect(await listed(tree, "d")).toHaveLength(52);
  });
});

describe("choosing", () => {
  const s = { "a.c": "", "a b.o": "", lib: { "b.c": "", "b.o": "", empty: {} }, doc: { lib: { c: "" } } };

  test.each([
    [["--exclude", "*.o", "--exclude", "doc"], "a.c lib lib/b.c lib/empty"],
    [["--exclude", "lib"], "a b.o a.c doc"],
    [["--exclude", "lib/{b.*,empty}", "--exclude", "a*"], "doc doc/lib doc/lib/c lib"],
    [["--where", "-name *.c"], "a.c lib lib/b.c"],
    [["--where", "! -name '*.?'"], "doc doc/lib doc/lib/c"],
    [["--where", "-name lib -prune -o ( -name 'a b*' -o -name b.c )"], "a b.o"],
    [["--where", "-mindepth 2 -maxdepth 2", "--where", "-name b.o"], "lib lib/b.o"],
  ])("%j", async (options, paths) => {
    const tree = await makeTree({ s });
    expect(await tree.tscp(...options, "s", "d")).toPrint([]);
    expect((await listed(tree, "d")).join(" ")).toBe(paths);
  });

  test("a folder that --where needs keeps its metadata", async () => {
    const tree = await makeTree({ s: { a: folder({ b: { f: "" } }, { mode: 0o710, mtime: TIME }) } });
    await tree.tscp("--where", "-type f", "s", "d");
    await expectSameTrees(tree, "d", "s");
  });

  test("--gitignore", async () => {
    needs("git");
    const tree = await makeTree({ s: { ...s, ".gitignore": "*.o\n/doc\n" } });
    const script = "tscp --gitignore s bare && git init -q s 2>&- && tscp --gitignore s d && diff -r bare d";
    expect(await tree.shell(script)).toPrint([]);
    expect((await listed(tree, "d")).join(" ")).toBe(".gitignore a.c lib lib/b.c lib/empty");
  });
});

describe("output", () => {
  test("a dry run prints what -v then prints, and writes nothing", async () => {
    const tree = await makeTree({ s: { a: "1", sub: { "\x1b[2J": "" } }, d: { a: "" } });
    const lines = ["'s/a' -> 'd/a' (replace)", "'s/sub' -> 'd/sub'", "'s/sub/\\x1b[2J' -> 'd/sub/\\x1b[2J'"];
    const stderr = /^tscp: this was a dry run: nothing was written\n$/;
    const before = [await tree.list(), lstatSync(tree.path("d")).ctimeMs];
    for (const dry of ["-d", "--dry", "--dry-run"]) {
      expect(await tree.tscp(dry, "-fT", "--manifest", "x/sums", "s", "d")).toPrint(lines, { stderr });
    }
    expect(await tree.tscp("-d", "s/a", "x/y/z")).toPrint(["'s/a' -> 'x/y/z'"], { stderr });
    expect([await tree.list(), lstatSync(tree.path("d")).ctimeMs]).toEqual(before);
    expect(await tree.tscp("-vfT", "s", "d")).toPrint(lines);
  });

  test("a terminal gets a bar and a summary", async () => {
    needs("script");
    const tree = await makeTree({ s: { a: "12345", ln: link("a") } }, { terminal: true });
    const summary = /Copied 2 files and 1 folder \(5 B\) in [\d.]+ s\n$/;
    const { stdout } = await tree.tscp("s", "d1");
    expect(stdout).toMatch(/\[#+\] 100% {2}5 B\/5 B {2}2\/2 files {2}.*B\/s {2}0:00 left/);
    expect(stdout).toMatch(summary);
    expect((await tree.tscp("--no-progress", "s", "d2")).stdout).toMatch(new RegExp(`^${summary.source}`));
    expect(await tree.tscp("-q", "s", "d3")).toPrint([]);
  });
});

describe("updating", () => {
  test("-u replaces what differs in size or time, and deletes nothing", async () => {
    const at = (content, mtime) => file({ content, mtime });
    const tree = await makeTree({
      s: { same: at("new", TIME), size: at("newer", TIME), time: at("new", TIME), added: "new" },
      d: { same: at("old", TIME), size: at("old", TIME), time: at("old", TIME + 5000n), own: "own" },
    });
    const contents = () => ["same", "size", "time", "added", "own"].map((name) => tree.read(`d/${name}`));
    expect(await tree.tscp("-uT", "s", "d")).toPrint([], {
      stderr: /^tscp: warning: 'd\/time': replaced a file that is newer than 's\/time'; --update=older .*\n$/,
    });
    expect(contents()).toEqual(["old", "newer", "new", "new", "own"]);
    expect(await tree.tscp("-vT", "--checksum", "s", "d")).toPrint(["'s/same' -> 'd/same' (replace)"]);
    expect(tree.read("d/same")).toBe("new");
  });

  test("among many files too, -u finds each kind of change", async () => {
    const tree = await makeTree({ s: { a: manyFiles(90), b: manyFiles(90), quiet: manyFiles(9) } });
    const script = `set -e; tscp s d
      for f in s/?/f?1; do touch -r $f when; echo more > $f; touch -r when $f; done
      touch -d @5 s/?/f?2; chmod 600 s/?/f?3; rm d/?/f?4; ln -f s/a/f15 s/b/f15; chmod 750 s/quiet
      touch -r s/a d/a; tscp -quT s d`;
    expect(await tree.shell(script)).toPrint([]);
    await expectSameTrees(tree, "d", "s");
  });

  test("links stay as they are, however often it is run", async () => {
    const tree = await makeTree({ s: { lib: {}, ln: link("lib"), a: "x", b: hardLink("s/a") } });
    expect(await tree.shell("tscp -uT s d && tscp -uvT s d && tscp -uvT s d")).toPrint([]);
    expect(readlinkSync(tree.path("d/ln"))).toBe("lib");
    expect(await tree.shell("echo more >> s/a; ln s/a s/c; ln -sfn a s/ln; tscp -uT s d")).toPrint([]);
    await expectSameTrees(tree, "d", "s");
  });

  test("a change of mode or time alone is followed without copying, but never into a snapshot", async () => {
    const tree = await makeTree({ s: { a: "x", b: "y" } });
    const script = "tscp s d; ln d/b snapshot; chmod 600 s/?; touch -d @5 s/a; tscp -vT --checksum s d";
    expect(await tree.shell(script)).toPrint(["'s/b' -> 'd/b' (replace)"]);
    await expectSameTrees(tree, "d", "s");
    expect(statSync(tree.path("snapshot")).mode & 0o777).toBe(0o644);
  });

  test("sha256sum checks the manifest, which lists skipped files too", async () => {
    const odd = { "a\\b": "1", "c\nd": "2", "e\r": "3", "-": "4", " *f": "5", [bytes("\xe9")]: "6" };
    const tree = await makeTree({ s: { ...odd, sub: { g: hardLink("s/-") }, ln: link("-") }, out: {} });
    const check = "(cd out/s && sha256sum --quiet --strict -c ../../sums </dev/null) && wc -l < sums";
    for (const option of ["--verify", "-u"]) {
      expect(await tree.shell(`tscp ${option} --fsync --manifest sums s out && ${check}`)).toPrint(["7"]);
    }
  });

  test("a manifest inside the source or the copy does not list itself", async () => {
    const tree = await makeTree({ s: { a: "1" }, f: "2" });
    const script = `tscp --manifest d/sums s/. f d/ && (cd d; sha256sum -c sums)
      tscp --manifest s/sums s e && tscp -uT --manifest e/sums s e && ls -A e && cut -c 67- e/sums`;
    expect(await tree.shell(script)).toPrint(["a: OK", "f: OK", "a", "sums", "a"]);
  });
});
