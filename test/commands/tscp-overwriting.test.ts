// What tscp may write over, and what it must leave alone.
import { lstatSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { expectSameTrees, listed } from "../copy/snapshot.ts";
import {
  backEnd,
  device,
  fifo,
  file,
  folder,
  hardLink,
  link,
  makeTree,
  manyFiles,
  needs,
} from "../support/index.ts";

const IS_SOURCE = "it is part of the source, and is not written to";
const ROOT = { uid: 0, gid: 0 };
const at = (content, mtime) => file({ content, mtime });

describe("its own source", () => {
  test.each(["-u p/. .", "-fT p .", "--inplace p/. .", "-du p/. .", "-f p/. p/.."])(
    "tscp %s",
    async (words) => {
      const tree = await makeTree({ p: { f: "outer", p: folder({ f: "inner!", g: "" }, { mode: 0o700 }) } });
      const before = statSync(tree.path("p")).mode;
      const { status, stderr } = await tree.shell(`tscp ${words}`);
      expect([status, stderr]).toEqual([1, expect.stringContaining(IS_SOURCE)]);
      expect([tree.read("p/f"), statSync(tree.path("p")).mode]).toEqual(["outer", before]);
      expect(await listed(tree, "p")).toEqual(["f", "p", "p/f", "p/g"]);
    },
  );

  test.each(["-f s/. d/sub/f d", "-f s/. d/sub/. d", "-fLT s d"])("tscp %s", async (words) => {
    const tree = await makeTree({
      s: { sub: { f: "new" }, ln: link("../d/sub/f") },
      d: { sub: { f: "only" } },
    });
    expect(await tree.shell(`tscp ${words}`)).toFail(IS_SOURCE);
    expect(tree.read("d/sub/f")).toBe("only");
  });

  test.each(["s/b d/a", "s/b/f d/a/f", "s/b d"])("with mount --bind %s", async (paths) => {
    needs("mounts");
    const spec = { s: { f: "new", a: { f: "new" }, b: { f: "only" } }, d: { a: { f: "" } } };
    const tree = await makeTree(spec, { mounts: `mount --bind ${paths}` });
    expect(await tree.tscp("--inplace", "-T", "s", "d")).toFail(IS_SOURCE);
    expect(tree.read("s/b/f")).toBe("only");
  });

  test("a scaffold's ./target that is a link into the source", async () => {
    const tree = await makeTree({ f: "new", sub: { f: "only" }, target: link("sub") });
    expect(await tree.tscp("-f", "--set", "a=b")).toFail("into itself");
    expect(tree.read("sub/f")).toBe("only");
  });

  test("a temporary file that is being rescued is not removed", async () => {
    const name = ".tscp-0123456789ab-0.tmp";
    const tree = await makeTree({ [name]: "only\n" });
    expect(await tree.shell(`tscp -u ${name} saved && cat saved ${name}`)).toPrint(["only", "only"]);
  });

  test("a manifest in the source replaces an earlier manifest", async () => {
    const tree = await makeTree({ s: { a: "1" } });
    expect(await tree.shell("tscp --manifest s/sums s d && tscp --manifest s/sums s e")).toPrint([]);
  });
});

describe("a manifest", () => {
  test.each(["--manifest a b d", "-u --manifest a b d", "-n --manifest a b a", "-L --manifest a ln d"])(
    "does not replace another kind of file: tscp %s",
    async (words) => {
      const tree = await makeTree({ a: "only", b: "b", ln: { a: link("../a") }, d: {} });
      expect(await tree.shell(`tscp ${words}`)).toFail(
        "the manifest would replace 'a', which is not a manifest",
      );
      expect(tree.read("a")).toBe("only");
    },
  );

  test("does so under -f", async () => {
    const tree = await makeTree({ a: "old", b: "b" });
    expect(await tree.shell("tscp -f --manifest a b c && sha256sum -c a")).toPrint(["c: OK"]);
  });

  test.each(["--manifest d/notes s d", "--manifest d s/notes d"])(
    "reports a source whose place it takes: tscp %s",
    async (words) => {
      const tree = await makeTree({ "s/notes": "text" });
      expect(await tree.shell(`tscp ${words}`)).toFail("'s/notes': not copied");
    },
  );
});

test.each(["-f /dev/stdin old", "-Lf /dev/stdin old", "-f /dev/fd/0 old", "-f /dev/null old", "-u pipe old"])(
  "a stream named as the source does not take a file's place: tscp %s",
  async (words) => {
    const tree = await makeTree({ old: "only", pipe: fifo() });
    expect(await tree.shell(`: | tscp ${words}`)).toFail("its data would not be copied");
    expect([lstatSync(tree.path("old")).isFile(), statSync(tree.path("old")).size]).toEqual([true, 4]);
  },
);

describe("a DEST that is not a regular file", () => {
  test("standard output keeps what it holds", async () => {
    const tree = await makeTree({ a: "a\n", b: "b\n", log: "old\n" });
    const script = "(tscp a /dev/stdout; tscp b /dev/stdout) >>log; cat log";
    expect(await tree.shell(script)).toPrintInOrder(["old", "a", "b"]);
  });

  test.each(["f n", "-f f n", "-u f n", "-f f ln", "--fsync -fT f ln"])(
    "tscp %s writes into a device",
    async (words) => {
      needs("root");
      const tree = await makeTree({ f: "x", n: device("c", 1, 3), ln: link("n") });
      expect(await tree.shell(`tscp ${words} && stat -c %F n ln`)).toPrint([
        "character special file",
        "symbolic link",
      ]);
    },
  );

  test("the copy of a link to a device can be updated", async () => {
    const tree = await makeTree({ ln: link("/dev/null") });
    expect(await tree.shell("tscp -u ln copy && tscp -uv ln copy && readlink copy")).toPrint(["/dev/null"]);
  });

  test("a FIFO gets the contents, from a reader that comes late", async () => {
    const tree = await makeTree({ f: "xy".repeat(200_000), p: fifo() });
    expect(await tree.shell("tscp -f f p & sleep 0.3; cmp f p && wait $! && test -p p")).toPrint([]);
  });

  test("a FIFO with no reader does not hold up a signal", async () => {
    const tree = await makeTree({ f: "x", p: fifo() });
    expect(await tree.shell("timeout -k 20 0.5 tscp f p; echo $?")).toPrint(["124"]);
  });

  test("a link to standard output stays, whether that is a pipe or a file", async () => {
    const tree = await makeTree({ f: "x\n", stdout: link("/proc/self/fd/1") });
    const script = "tscp f stdout | cat; tscp -f f stdout >out; tscp f /dev/fd/3 3>three; cat out three";
    expect(await tree.shell(script)).toPrint(["x", "x", "x"]);
    expect(await tree.shell("tscp -f f stdout >>f")).toFail(IS_SOURCE);
    expect([lstatSync(tree.path("stdout")).isSymbolicLink(), tree.read("f")]).toEqual([true, "x\n"]);
  });

  test.each([
    ["-f f full", "'full': No space left on device"],
    ["-f ln full", "only a regular file can be written into it"],
    ["--verify f full", "--verify needs a regular file"],
    ["-f s/. .", "full': a device is in the way of a file"],
  ])("tscp %s fails, and the device stays", async (words, message) => {
    needs("root");
    const tree = await makeTree({ f: "x", ln: link("f"), s: { full: "x" }, full: device("c", 1, 7) });
    expect(await tree.shell(`tscp ${words}`)).toFail(message);
    expect(lstatSync(tree.path("full")).isCharacterDevice()).toBe(true);
  });
});

describe("updating", () => {
  test("owner and mode follow on every kind of entry, and a snapshot does not change", async () => {
    needs("root");
    const special = backEnd === "native" ? { p: fifo(), n: device("c", 1, 3) } : {};
    const setId = file({ content: "x", mode: 0o4755 });
    const tree = await makeTree({
      s: { a: setId, b: hardLink("s/a"), c: setId, ln: link("a"), sub: manyFiles(50), ...special },
    });
    const script =
      "tscp s d; ln d/a snapshot; chown -hR 65534:7 s; chmod 755 s/a s/c; tscp -uT s d; tscp -uvT s d";
    expect(await tree.shell(script)).toPrint([]);
    await expectSameTrees(tree, "d", "s");
    expect(statSync(tree.path("snapshot"))).toMatchObject({ uid: 0, mode: 0o104755 });
  });

  test("a filled file follows its template's owner and set-ID bit", async () => {
    needs("root");
    const tree = await makeTree({ s: { "a.tpl": file({ content: "{{x}}", mode: 0o4755 }) } });
    const script = "t='tscp -quT --set x=1 s d'; $t; chown 5 s/a.tpl; $t; stat -c '%u %a' d/a";
    expect(await tree.shell(script)).toPrint(["5 755"]);
  });

  test("an owner that cannot be given is no reason to copy again", async () => {
    needs("root");
    const s = { a: file({ content: "x", mode: 0o4755, ...ROOT }), b: hardLink("s/a"), ln: link("a", ROOT) };
    const tree = await makeTree({ s }, { asUser: true });
    expect(await tree.shell("tscp s d && tscp -uvT s d && tscp -udT s d 2>/dev/null")).toPrint([]);
    expect(statSync(tree.path("d")).mtimeMs).toBeCloseTo(statSync(tree.path("s")).mtimeMs, 1);
  });

  test("a copy with a round time is not taken for a rounded one", async () => {
    const tree = await makeTree({
      a: at("new\n", 1_000_000_000_500_000_000n),
      b: at("old\n", 1_000_000_000),
    });
    expect(await tree.shell("tscp -u a b && cat b")).toPrint(["new"]);
  });

  test.each([
    ["--update=older", "new old old new"],
    ["--update=older -u", "new old old new"],
    ["--update=none", "old old old new"],
    ["--update=all", "new new new new"],
    ["-q --update", "new new old new"],
  ])("%s", async (options, contents) => {
    const tree = await makeTree({
      s: { a: at("new", 5), b: at("new", 5), c: at("new", 5), d: at("new", 5) },
      d: { a: at("old", 4), b: at("old", 6), c: at("old", 5) },
    });
    expect(await tree.shell(`tscp ${options} -T s d && paste -d ' ' d/?`)).toPrint([contents]);
  });

  test("--update=older links no name to a newer file that it kept", async () => {
    const tree = await makeTree({ a: at("new", 5), b: hardLink("a"), d: { a: "edited" } });
    expect(await tree.shell("tscp --update=older a b d && paste -d ' ' d/?")).toPrint(["edited new"]);
  });
});

describe("--inplace", () => {
  test("writes into a file in a folder that is not writable", async () => {
    needs("root");
    const spec = { f: file({ content: "new\n", mode: 0o600 }), d: folder({ f: "old and long" }, ROOT) };
    const tree = await makeTree(spec, { asUser: true });
    expect(await tree.tscp("-f", "f", "d")).toFail("Permission denied; --inplace writes into the file");
    expect(await tree.shell("tscp --inplace --verify --fsync f d && stat -c %a d/f && cat d/f")).toPrint([
      "600",
      "new",
    ]);
  });

  test("writes into a mounted file", async () => {
    needs("mounts");
    const tree = await makeTree({ f: "new", real: "old", m: "" }, { mounts: "mount --bind real m" });
    expect(await tree.tscp("-f", "f", "m")).toFail("Device or resource busy; --inplace");
    expect(await tree.tscp("--inplace", "f", "m")).toPrint([]);
    expect([tree.read("real"), await tree.list()]).toEqual(["new", ["f", "m", "real"]]);
  });

  test("writes through no link inside a tree", async () => {
    const tree = await makeTree({
      s: { a: "new", b: "new", c: "only" },
      outside: "old",
      d: { a: link("../outside"), b: hardLink("s/c") },
    });
    expect(await tree.tscp("--inplace", "-T", "s", "d")).toPrint([]);
    expect(["outside", "s/c", "d/a", "d/b"].map((path) => tree.read(path))).toEqual([
      "old",
      "only",
      "new",
      "new",
    ]);
  });

  test("keeps the old contents when the source cannot be opened", async () => {
    const tree = await makeTree({ a: file({ mode: 0 }), b: "old" }, { asUser: true });
    expect(await tree.tscp("--inplace", "a", "b")).toFail("'a': Permission denied");
    expect(tree.read("b")).toBe("old");
  });
});

describe("folders with few rights", () => {
  test.each(["f box/", "-u --fsync f box", "f box/f", "s/f box/new/../f", "--manifest box/m f box"])(
    "tscp %s writes into a folder that it may not list",
    async (words) => {
      needs("root");
      const spec = { f: "x\n", s: { f: "x\n" }, box: folder({}, { mode: 0o1733, ...ROOT }) };
      const tree = await makeTree(spec, { asUser: true });
      expect(await tree.shell(`tscp ${words} && tscp -u s box && tscp -uv s box && cat box/f`)).toPrint([
        "x",
      ]);
      expect(tree.read("box/s/f")).toBe("x\n");
    },
  );

  test("a tree is merged into one's own folder that one may not list", async () => {
    const tree = await makeTree({ s: manyFiles(50), d: folder({}, { mode: 0o300 }) }, { asUser: true });
    expect(await tree.tscp("-T", "s", "d")).toPrint([]);
    await expectSameTrees(tree, "d", "s");
  });

  test("a manifest is saved in a copy that has become read-only", async () => {
    const tree = await makeTree({ s: folder({ a: "" }, { mode: 0o555 }) }, { asUser: true });
    expect(await tree.shell("tscp --manifest d/m s d; stat -c %a d; ls -A d")).toPrint(["555", "a", "m"]);
  });
});

test("a link that is there already leaves no temporary name", async () => {
  const tree = await makeTree({ a: { x: "1" }, b: { x: hardLink("a/x") } });
  expect(await tree.shell("tscp -f a/. b/. d/ && ls -A d")).toPrint(["x"]);
});

describe("a selection that cannot be decided", () => {
  const s = { a: "", shut: folder({ f: "" }, { mode: 0 }), ln: link("shut/f"), sub: { f: "" } };

  test.each(["! -xtype d", "-xtype f -o -true", "-xtype l -prune -o -true"])("%s", async (where) => {
    const tree = await makeTree({ s }, { asUser: true });
    expect(await tree.tscp("--where", where, "s", "d")).toFail("'s/ln': Permission denied");
    expect(await listed(tree, "d")).toEqual(["a", "sub", "sub/f"]);
  });

  test.each(["-empty -prune -o -true", "-exclude -empty"])(
    "nothing of a folder is made under %s",
    async (where) => {
      const tree = await makeTree(
        { s: { a: "1", shut: folder({ f: "1" }, { mode: 0o300 }) } },
        { asUser: true },
      );
      expect(await tree.tscp("--where", where, "s", "d")).toFail("'s/shut': Permission denied");
      expect(await listed(tree, "d")).toEqual(["a"]);
    },
  );

  test("what an unreadable .gitignore may cover is not copied", async () => {
    const sub = { ".gitignore": file({ content: "key", mode: 0 }), key: "", deep: { key: "" } };
    const tree = await makeTree({ s: { a: "", sub } }, { asUser: true });
    expect(await tree.tscp("--gitignore", "s", "d")).toFail("'s/sub/key': not copied");
    expect(await listed(tree, "d")).toEqual(["a", "sub"]);
  });
});
