import { existsSync, lstatSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { missingPeer } from "../../scripts/peers.mjs";
import * as support from "./index.ts";

const { bytes, device, fifo, file, folder, hardLink, link, makeTree, needs, nested, socket } = support;

describe("makeTree", () => {
  test("makes each kind of entry", async () => {
    needs("find");
    const tree = await makeTree({
      a: "text",
      "d/e/big": file({ size: 2 ** 33, mode: 0o4711 }),
      d: folder({ same: hardLink("a"), ln: link("nowhere"), pipe: fifo(), plug: socket() }, { mode: 0o750 }),
    });
    expect(await tree.run("find", ["-mindepth", "1", "-printf", "%P %M\n"])).toPrint([
      "a -rw-r--r--",
      "d drwxr-x---",
      "d/e drwxr-xr-x",
      "d/e/big -rws--x--x",
      "d/same -rw-r--r--",
      "d/ln lrwxrwxrwx",
      "d/pipe prw-r--r--",
      "d/plug srwxr-xr-x",
    ]);
    expect(lstatSync(tree.path("d/e/big")).size).toBe(2 ** 33);
    expect(lstatSync(tree.path("a")).nlink).toBe(2);
  });

  test("makes devices and sets owners", async () => {
    needs("root");
    const tree = await makeTree({ null: device("c", 1, 3, { uid: 7, gid: 8 }) });
    expect(await tree.run("stat", ["-c", "%t %T %u %g", "null"])).toPrint(["1 3 7 8"]);
  });

  test.each([1_000_000_000_123_456_789n, 5_000_000_000n, -1_500_000_000n])(
    "sets the time %s",
    async (mtime) => {
      const tree = await makeTree({ d: folder({ f: "" }, { mtime }) });
      expect(lstatSync(tree.path("d"), { bigint: true }).mtimeNs).toBe(mtime);
    },
  );

  test("passes PATH_MAX, and removes the tree after the test", async ({ onTestFinished }) => {
    onTestFinished(() => expect(existsSync(tree.root)).toBe(false));
    const name = "n".repeat(250);
    const tree = await makeTree(nested(40, name, { leaf: fifo() }));
    expect((await tree.list()).at(-1)).toBe(`${`${name}/`.repeat(40)}leaf`);
  });
});

describe("a run", () => {
  test("carries bytes that are not UTF-8 in names, arguments and output", async () => {
    const name = bytes("d\xe9 '$x\xc3\xa9");
    const tree = await makeTree({ [name]: "" });
    const result = await tree.run("ls", [Buffer.from("d\xe9 '$x\xc3\xa9", "latin1")]);
    expect(result).toPrint([name]);
    expect(result.stdoutBytes.toString("latin1")).toBe("d\xe9 '$x\xc3\xa9\n");
  });

  test("takes input, variables and a folder, and reports a signal", async () => {
    const tree = (await makeTree({ sub: { f: "" } })).with({ cwd: "sub", env: { A: "1" } });
    expect(await tree.shell("cat; ls; echo $A $TZ", { input: "in\n" })).toPrintInOrder(["in", "f", "1 UTC"]);
    expect((await tree.shell("kill -TERM $$")).signal).toBe("SIGTERM");
    await expect(tree.shell("sleep 60", { timeout: 50 })).rejects.toThrow(/timed out/);
  });

  test("as an ordinary user meets permissions, and can start Node", async () => {
    const tree = await makeTree({ shut: folder({}, { mode: 0 }) }, { asUser: true });
    expect(await tree.run("ls", ["shut"])).toFail(/Permission denied/, { status: 2 });
    expect(await tree.shell("touch new && node -p 1")).toPrint(["1"]);
  });

  test("on a terminal", async () => {
    needs("script");
    const tree = await makeTree({}, { terminal: true, input: "yes\n" });
    const result = await tree.shell("test -t 0 -a -t 1 && read answer && echo $answer; exit 3");
    expect(result).toPrint(["yes"], { status: 3 });
  });

  test("keeps its mounts to itself", async () => {
    needs("mounts");
    const tree = await makeTree({ m: {} });
    expect(await tree.run("ls", ["m"], { mounts: "mount -t tmpfs none m; touch m/x" })).toPrint(["x"]);
    expect(await tree.list()).toEqual(["m"]);
  });
});

test.each([
  ["another line", "echo b"],
  ["a line twice", "echo a; echo a"],
  ["no final newline", "printf a"],
  ["a message", "echo a; echo oops >&2"],
  ["a bad status", "echo a; false"],
])("toPrint refuses %s", async (_, script) => {
  expect(await (await makeTree()).shell(script)).not.toPrint(["a"]);
});

test("toPrintInOrder minds the order, and toFail refuses a stack trace", async () => {
  const tree = await makeTree();
  expect(await tree.shell("echo b; echo a")).not.toPrintInOrder(["a", "b"]);
  expect(await tree.run("node", ["-e", "throw Error('oops')"])).not.toFail(/oops/);
});

test("in CI a missing peer fails the test", ({ onTestFinished }) => {
  vi.stubEnv("CI", "true");
  onTestFinished(() => vi.unstubAllEnvs());
  expect(() => needs("no-such-program")).toThrow(/needs the program 'no-such-program'/);
});

test.each([
  ["find", "find (GNU findutils) 4.9.0", "GNU find 4.10 or later, not 4.9"],
  ["find", "find (GNU findutils) 4.10.0", undefined],
  ["find", "bfs 4.1", "GNU find 4.10 or later"],
  ["fd", "fd 8.6.0", "fd 10.4 or later, not 8.6"],
  ["fd", "fd 11.0.0", undefined],
])("%s that says %j needs %s", (program, versionText, missing) => {
  expect(missingPeer(program, versionText)).toBe(missing);
});
