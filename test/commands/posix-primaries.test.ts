import { expect, test } from "vitest";
import { device, fifo, file, folder, hardLink, link, makeTree, needs, socket } from "../support/index.ts";

const DAY = 86_400;

test.each([
  ["-name", "a-b, #[[:digit:]]", ["./a-b, #1"]],
  ["-name", "?.t", ["./é.t", "./😀.t", "./e.t"]],
  ["-iname", "ä*", ["./Ärger.md"]],
  ["-path", "./*.c", ["./new\nline/x.c"]],
  ["-name", ".", ["."]],
])("%s %j", async (primary, pattern, lines) => {
  const names = ["a-b, #1", "a-b, #x", "é.t", "😀.t", "e.t", "Ärger.md", "new\nline/x.c"];
  const tree = await makeTree(Object.fromEntries(names.map((name) => [name, ""])));
  expect(await tree.tsfind(primary, pattern)).toPrint(lines);
});

test("in the C locale a wildcard takes one byte", async () => {
  const tree = await makeTree({ é: "", e: "" }, { env: { LC_ALL: "C" } });
  expect(await tree.tsfind("-name", "??")).toPrint(["./é"]);
});

test("a root's name is its last one, and its path is kept as written", async () => {
  const tree = await makeTree({ t: { f: "" } });
  expect(await tree.tsfind("./t//", "t/", "-name", "t")).toPrintInOrder(["./t//", "t/"]);
  expect(await tree.tsfind("t//", "t/", "t/.", "-name", "f")).toPrintInOrder(["t//f", "t/f", "t/./f"]);
  expect(await tree.tsfind("/", "//", "-maxdepth", "0", "-name", "/")).toPrintInOrder(["/", "//"]);
});

test("-type tells all seven types apart", async () => {
  needs("root");
  const t = {
    b: device("b", 7, 0),
    c: device("c", 1, 3),
    d: {},
    f: "",
    l: link("f"),
    p: fifo(),
    s: socket(),
  };
  const tree = await makeTree(t);
  for (const type of Object.keys(t))
    expect(await tree.tsfind("-mindepth", "1", "-type", type)).toPrint([`./${type}`]);
});

test.each([
  ["0", [0]],
  ["1", [1, 512]],
  ["2b", [513, 1024]],
  ["-1k", [0]],
  ["1k", [1, 512, 513, 1024]],
  ["+1k", [1025, 1048577]],
  ["513c", [513]],
  ["257w", [513]],
  ["+1M", [1048577]],
  ["-1G", [0]],
  ["0512c", [512]],
])("-size %s", async (size, matches) => {
  const sizes = [0, 1, 512, 513, 1024, 1025, 1048577];
  const tree = await makeTree(Object.fromEntries(sizes.map((size) => [size, file({ size })])));
  expect(await tree.tsfind("-type", "f", "-size", size)).toPrint(matches.map((name) => `./${name}`));
});

test("sizes compare exactly past 2^53", async () => {
  needs("mounts");
  const mounts =
    "mount -t tmpfs none m; truncate -s 9007199254740992 m/even; truncate -s 9007199254740993 m/odd";
  const tree = await makeTree({ m: {} }, { mounts });
  expect(await tree.tsfind("m", "-size", "9007199254740993c")).toPrint(["m/odd"]);
  expect(await tree.tsfind("m", "-size", "+9007199254740992c")).toPrint(["m/odd"]);
  expect(await tree.walk("-fes", "m")).toPrint(["9007199254740992", "9007199254740993"]);
});

test("-links counts hard links", async () => {
  const tree = await makeTree({ one: "", two: "", also: hardLink("two") });
  expect(await tree.tsfind("-type", "f", "-links", "2")).toPrint(["./two", "./also"]);
  expect(await tree.tsfind("-type", "f", "-links", "-2")).toPrint(["./one"]);
});

test("owners are names or numbers", async () => {
  needs("root");
  const tree = await makeTree({
    ours: "",
    user: file({ uid: 54321, gid: 0 }),
    group: file({ uid: 0, gid: 54321 }),
  });
  expect(await tree.tsfind("-type", "f", "-user", "root")).toPrint(["./ours", "./group"]);
  expect(await tree.tsfind("-type", "f", "-group", "root")).toPrint(["./ours", "./user"]);
  expect(await tree.tsfind("-user", "54321")).toPrint(["./user"]);
  expect(await tree.tsfind("-group", "54321")).toPrint(["./group"]);
  expect(await tree.tsfind("-nouser")).toPrint(["./user"]);
  expect(await tree.tsfind("-nogroup")).toPrint(["./group"]);
});

test.each([
  ["644", ["644"]],
  ["-644", ["644", "664", "666", "4755"]],
  ["u=rw,go=r", ["644"]],
  ["u=rw,g=u,o=g-w", ["664"]],
  ["-u+s", ["4755"]],
  ["-a+w", ["666"]],
  ["-+w", ["664", "666"]],
  ["/022", ["664", "666"]],
])("-perm %s, under the umask 002", async (mode, matches) => {
  const modes = ["600", "644", "664", "666", "4755"];
  const tree = await makeTree(
    Object.fromEntries(modes.map((name) => [name, file({ mode: Number.parseInt(name, 8) })])),
  );
  expect(await tree.shell(`umask 002; tsfind -type f -perm ${mode}`)).toPrint(
    matches.map((name) => `./${name}`),
  );
});

test("-readable, -writable and -executable are the kernel's answers", async () => {
  const spec = {
    r: file({ mode: 0o400 }),
    w: file({ mode: 0o200 }),
    x: file({ mode: 0o100 }),
    gone: link("nowhere"),
  };
  const tree = await makeTree(spec, { asUser: true });
  expect(await tree.tsfind("-mindepth", "1", "-readable")).toPrint(["./r"]);
  expect(await tree.tsfind("-mindepth", "1", "-writable")).toPrint(["./w"]);
  expect(await tree.tsfind("-mindepth", "1", "-executable")).toPrint(["./x"]);
});

test("nothing on a read-only mount is -writable, whatever its mode", async () => {
  needs("mounts");
  const tree = await makeTree({ m: { f: file({ mode: 0o666 }) } }, { mounts: "mount --bind -o ro m m" });
  expect(await tree.tsfind("-writable")).toPrint(["."]);
});

test.each([
  ["-mtime", "mtime"],
  ["-atime", "atime"],
])("%s counts whole days", async (primary, field) => {
  const aged = (days: number) => file({ [field]: Math.floor(Date.now() / 1000 - days * DAY) });
  const tree = await makeTree({ today: aged(0.9), yesterday: aged(1.1), before: aged(2.1) });
  expect(await tree.tsfind("-type", "f", primary, "0")).toPrint(["./today"]);
  expect(await tree.tsfind("-type", "f", primary, "1")).toPrint(["./yesterday"]);
  expect(await tree.tsfind("-type", "f", primary, "+1")).toPrint(["./before"]);
  expect(await tree.tsfind("-type", "f", primary, "-2")).toPrint(["./today", "./yesterday"]);
  expect(await tree.tsfind("-type", "f", "-ctime", "0")).toPrint(["./today", "./yesterday", "./before"]);
});

test("-newer sees one nanosecond, and follows a link to its file only under -H or -L", async () => {
  const at = (nanoseconds: bigint) => file({ mtime: 1_700_000_000_000_000_000n + nanoseconds });
  const tree = await makeTree({
    t: { old: at(1n), same: at(2n), new: at(3n) },
    ref: at(2n),
    ln: link("ref"),
  });
  expect(await tree.tsfind("t", "-type", "f", "-newer", "ref")).toPrint(["t/new"]);
  expect(await tree.tsfind("t", "-type", "f", "-newer", "ln")).toPrint([]);
  expect(await tree.tsfind("-H", "t", "-type", "f", "-newer", "ln")).toPrint(["t/new"]);
});

test("-depth, -prune, the depth limits and -print0", async () => {
  const tree = await makeTree({ a: { b: folder({ c: "" }) } });
  expect(await tree.tsfind("a", "-depth")).toPrintInOrder(["a/b/c", "a/b", "a"]);
  expect(await tree.tsfind("a", "-name", "b", "-prune")).toPrintInOrder(["a/b"]);
  expect(await tree.tsfind("a", "-name", "b", "-prune", "-o", "-print")).toPrintInOrder(["a"]);
  expect(await tree.tsfind("a", "-depth", "-prune")).toPrintInOrder(["a/b/c", "a/b", "a"]);
  expect(await tree.tsfind("a", "-print", "-maxdepth", "1", "-mindepth", "1")).toPrintInOrder(["a/b"]);
  expect(await tree.tsfind("a", "-print0")).toPrintInOrder(["a", "a/b", "a/b/c"], { terminator: "\0" });
});

test("-xdev lists a mount point, and -mount leaves it out", async () => {
  needs("mounts");
  const tree = await makeTree({ m: {}, f: "" }, { mounts: "mount -t tmpfs none m; touch m/inside" });
  expect(await tree.tsfind()).toPrint([".", "./f", "./m", "./m/inside"]);
  expect(await tree.tsfind("-xdev")).toPrint([".", "./f", "./m"]);
  expect(await tree.tsfind("-mount")).toPrint([".", "./f"]);
  expect(await tree.tsfind("m", "-mount")).toPrint(["m", "m/inside"]);
});

test("a mount point has the type of what is mounted there", async () => {
  needs("mounts");
  const tree = await makeTree({ sub: { "a null": "" } }, { mounts: "mount --bind /dev/null 'sub/a null'" });
  expect(await tree.tsfind("-type", "c")).toPrint(["./sub/a null"]);
  expect(await tree.tsfind("-type", "f")).toPrint([]);
});
