import { describe, expect, test } from "vitest";
import { backEnd, bytes, file, makeTree, manyFiles, needs, ORDINARY_USER, socket } from "../support/index.ts";

const sh = (script) => ["sh", "-c", script, "sh"];

describe("-exec ... ;", () => {
  test("replaces {} anywhere in any argument, and <> where it stands alone", async () => {
    const tree = await makeTree({ f: "" });
    expect(await tree.tsfind("f", "-exec", "echo", "{}", "a{}b{}", "<>", "x<>", ";")).toPrint([
      "f afbf f x<>",
    ]);
  });

  test("replaces {} in the program's name, and runs a script with no #! line", async () => {
    const tree = await makeTree({ script: file({ content: 'echo "$0" "$1"', mode: 0o755 }) });
    expect(await tree.tsfind("script", "-exec", "./{}", "a b", ";")).toPrint(["./script a b"]);
  });

  test("removes sockets and a user's files through <>", async () => {
    needs("root");
    const tree = await makeTree({
      d: { plug: socket(), theirs: file({ uid: ORDINARY_USER.uid }), mine: "" },
    });
    const test = ["(", "-type", "s", "-o", "-user", String(ORDINARY_USER.uid), ")"];
    expect(await tree.tsfind("d", ...test, "-exec", "rm", "<>", ";")).toPrint([]);
    expect(await tree.list()).toEqual(["d", "d/mine"]);
  });

  test("involves no shell", async () => {
    const name = "$(touch x) `touch y`; * 'q\" $& {}";
    const tree = await makeTree({ [name]: "" });
    expect(await tree.tsfind("-type", "f", "-exec", "printf", "%s\\n", "{}", "$HOME", ";")).toPrint([
      `./${name}`,
      "$HOME",
    ]);
  });

  test("is true when the command exits with 0, and leaves our status alone", async () => {
    const tree = await makeTree({ full: "x", empty: "" });
    expect(await tree.tsfind("-type", "f", "-exec", "test", "-s", "{}", ";", "-print")).toPrint(["./full"]);
  });

  test("takes + as an argument unless a placeholder comes right before it", async () => {
    const tree = await makeTree({ f: "" });
    expect(await tree.tsfind("f", "-exec", "echo", "+", "{}", "1", "+", "x{}", "+", ";")).toPrint([
      "+ f 1 + xf +",
    ]);
  });

  test("reports a command that a signal ended, and is false", async () => {
    const tree = await makeTree({ f: "" });
    const result = await tree.tsfind("f", "-exec", ...sh("kill -9 $$"), ";", "-o", "-print");
    expect(result).toPrint(["f"], { stderr: "tsfind: 'sh' terminated by signal 9\n" });
  });

  test("runs on a folder before it is read", async () => {
    const tree = await makeTree({ d: { f: "" } }, { asUser: true });
    await tree.run("chmod", ["0", "d"]);
    expect(await tree.tsfind("d", "-exec", "chmod", "u+rwx", "{}", ";", "-print")).toPrint(["d", "d/f"]);
  });
});

describe("-exec ... +", () => {
  test.each(["{}", "<>"])("runs once on all the paths, after %s", async (placeholder) => {
    const tree = await makeTree({ a: "", b: "" });
    expect(await tree.tsfind("a", "b", "-exec", "echo", "x", placeholder, "+")).toPrint(["x a b"]);
  });

  test("is always true, and a command that fails gives status 1", async () => {
    const tree = await makeTree({ f: "" });
    expect(await tree.tsfind("f", "-exec", "false", "{}", "+", "-print")).toPrint(["f"], { status: 1 });
  });

  test("runs nothing when nothing matched", async () => {
    expect(await (await makeTree()).tsfind("-false", "-exec", "false", "{}", "+")).toPrint([]);
  });

  test.each(["-exec", "-execdir"])("%s runs what it has gathered after -quit", async (primary) => {
    const tree = await makeTree({ a: "", b: "" });
    expect(await tree.tsfind("./a", "./b", primary, "echo", "{}", "+", "-quit")).toPrint(["./a"]);
  });

  test("splits what does not fit, and loses nothing", async () => {
    const tree = await makeTree(manyFiles(1500, (index) => String(index).padStart(200, "n")));
    // The kernel allows a quarter of the stack limit.
    const result = await tree.shell(`ulimit -s 512; tsfind -type f -exec sh -c 'echo $#' sh {} +`);
    expect(result.lines.length).toBeGreaterThan(1);
    expect(result.lines.length).toBeLessThan(5);
    expect([result.lines.reduce((sum, line) => sum + Number(line), 0), result.status]).toEqual([1500, 0]);
  });

  if (backEnd === "native") {
    test("shrinks its batches when the kernel refuses one", async () => {
      needs("prlimit");
      const tree = await makeTree(manyFiles(1500, (index) => String(index).padStart(200, "n")));
      const lowerLimit = ["-exec", ...sh("prlimit --pid $PPID --stack=524288:"), ";"];
      const gather = ["-exec", ...sh("echo $#"), "{}", "+"];
      const result = await tree.tsfind("-type", "f", ...gather, "-o", ...lowerLimit);
      const sizes = result.lines.map(Number);
      expect([sizes.reduce((sum, size) => sum + size), result.status, result.stderr]).toEqual([1500, 0, ""]);
      expect(Math.max(...sizes) * 200).toBeLessThan(128 * 1024);
    });
  }
});

describe("a child", () => {
  test.each([";", "+"])("that cannot start gets a message and status 1 (%s)", async (end) => {
    const tree = await makeTree({ f: "" });
    expect(await tree.tsfind("f", "-exec", "no-such-program", "{}", end)).toFail(
      "tsfind: 'no-such-program': No such file or directory\n",
    );
    expect(await tree.tsfind("f", "-exec", "./f", "{}", end)).toFail("tsfind: './f': Permission denied\n");
  });

  test("starts after our output is written", async () => {
    const tree = await makeTree({ a: "", b: "" });
    expect(await tree.shell("tsfind a b -print -exec echo ran ';'")).toPrintInOrder(["a", "ran", "b", "ran"]);
    expect(await tree.tsfind("a", "b", "-exec", "echo", "{}", "+", "-print")).toPrintInOrder([
      "a",
      "b",
      "a b",
    ]);
  });

  test("reads our stdin", async () => {
    const tree = await makeTree({}, { input: "hello\n" });
    expect(await tree.tsfind("-exec", "cat", ";")).toPrint(["hello"]);
  });

  test("ignores and blocks no signal", async () => {
    const result = await (await makeTree()).tsfind("-exec", "grep", "^Sig[BI]", "/proc/self/status", ";");
    expect(result).toPrint(["SigBlk:\t0000000000000000", "SigIgn:\t0000000000000000"]);
  });

  test.each(["-exec", "-execdir"])(
    "of %s gets our caller's descriptors and none of ours",
    async (primary) => {
      const tree = await makeTree({ "d/e/f": "" });
      const list = `sh -c 'ls /proc/$$/fd; :'`;
      const expected = await tree.shell(`${list} 4<d 7>&1`);
      expect(expected.lines).toEqual(expect.arrayContaining(["4", "7"]));
      const result = await tree.shell(`tsfind d -name f ${primary} ${list} ';' 4<d 7>&1`);
      expect(result).toPrint(expected.lines);
    },
  );

  test("gets our environment", async () => {
    const tree = await makeTree({}, { env: { ODD: "é=\n x", EMPTY: "" } });
    expect(await tree.tsfind("-exec", "printenv", "ODD", "EMPTY", ";")).toPrintInOrder(["é=", " x", ""]);
  });

  test("gets a variable that is not UTF-8 whole, or is not started", async () => {
    const result = await (await makeTree()).shell(
      `ODD=$'d\\351' node "$(command -v tsfind)" -exec printenv ODD ';'`,
    );
    if (backEnd === "native") expect(result).toPrint([bytes("d\xe9")]);
    else expect(result).toFail(/'ODD', which is not UTF-8, needs the native back end/, { lines: [] });
  });

  test("gets a name that is not UTF-8 whole, or is not started", async () => {
    const name = bytes("d\xe9");
    const tree = await makeTree({ [name]: { f: "hi\n" } });
    const result = await tree.tsfind(name, "-type", "f", "-print", "-exec", "cat", "{}", ";");
    if (backEnd === "native") expect(result).toPrintInOrder([`${name}/f`, "hi"]);
    else expect(result).toFail(/'d\\xe9\/f', which is not UTF-8, needs the native/, { lines: [`${name}/f`] });
  });

  test("finds SIGINT and SIGTERM uncaught in us, so that they end us before another can start", async () => {
    const result = await (await makeTree()).tsfind("-exec", ...sh("grep SigCgt /proc/$PPID/status"), ";");
    const caught = BigInt(`0x${result.stdout.trim().split("\t")[1]}`);
    expect(caught & ((1n << 1n) | (1n << 14n))).toBe(0n);
  });

  test("that Ctrl-C interrupts is the last, and we end by SIGINT", async () => {
    const tree = await makeTree({ a: "", b: "", c: "" });
    const command = ["-exec", ...sh("echo started; exec sleep 60"), ";", "-exec", "echo", "{}", "+"];
    const { child, result } = tree.start("tsfind", ["-type", "f", ...command]);
    child.stdout.once("data", () => process.kill(-child.pid, "SIGINT"));
    expect(await result).toMatchObject({ signal: "SIGINT", stdout: "started\n", stderr: "" });
  });
});

describe("-ok", () => {
  test("asks on stderr, and runs the command only after a yes", async () => {
    const tree = await makeTree({ a: "", b: "", c: "", d: "" }, { input: "y\nno\nYes\n" });
    const result = await tree.tsfind("a", "b", "c", "d", "-ok", "echo", "ran", "{}", ";", "-o", "-print");
    const stderr = /^< echo \.\.\. a > \? < echo \.\.\. b > \? < echo \.\.\. c > \? < echo \.\.\. d > \? $/;
    expect(result).toPrintInOrder(["ran a", "b", "ran c", "d"], { stderr });
  });

  test("leaves the rest of stdin to the child", async () => {
    const result = await (await makeTree()).shell(`printf 'y\\nrest\\n' | tsfind -ok cat ';'`);
    expect(result).toPrint(["rest"], { stderr: "< cat ... . > ? " });
  });

  test("asks after our output is written", async () => {
    const result = await (await makeTree()).shell(`tsfind -print -ok true ';' 2>&1; echo`);
    expect(result).toPrintInOrder([".", "< true ... . > ? "]);
  });

  test("waits for an answer on a non-blocking stdin", async () => {
    const tree = await makeTree();
    const answerWhenAsked = "until [ -s asked ]; do sleep 0.02; done; sleep 0.05; echo y";
    const ask = "dd iflag=nonblock count=0 status=none; tsfind -maxdepth 0 -ok echo ran ';' 2>asked";
    expect(await tree.shell(`{ ${answerWhenAsked}; } | { ${ask}; }`)).toPrint(["ran"]);
  });

  test("reports a stdin that cannot be read, and runs nothing", async () => {
    const result = await (await makeTree()).shell(`tsfind -ok echo ran ';' <.`);
    expect(result).toFail(/cannot read the answer: /, { lines: [] });
  });

  test("escapes a name on a terminal", async () => {
    needs("script");
    const tree = await makeTree({ "a\x1b[2K": "" }, { terminal: true, input: "n\n" });
    expect((await tree.tsfind("-type", "f", "-ok", "rm", "{}", ";")).stdout).toBe(
      "< rm ... ./a\\x1b[2K > ? ",
    );
  });
});

test.each([
  [["-exec"], /-exec/],
  [["-exec", ";"], /needs a command/],
  [["-exec", "", ";"], /needs a command/],
  [["-exec", "echo", "{}"], /must end with ';' or '\{\} \+'/],
  [["-exec", "echo", "{};"], /a space before/],
  [["-exec", "echo", "x{}", "+"], /must stand alone/],
  [["-execdir", "echo", "{}", "{}", "+"], /only one placeholder/],
  [["-exec", "echo", "{}.bak", "<>", "+"], /only one placeholder/],
  [["-ok", "echo", "{}", "+"], /must end with ';'/],
  [["-okdir", "echo", "{}", "+"], /must end with ';'/],
])("%j is refused before anything runs", async (words, message) => {
  expect(await (await makeTree()).tsfind("-print", ...words)).toFail(message, { lines: [] });
});
