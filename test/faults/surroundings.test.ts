// The process is short of something, or has been started in an odd state.
import { expect, test } from "vitest";
import { backEnd, makeTree, manyFiles, needs, nested } from "../support/index.ts";
import { NO_FAULT, runWith } from "./inject.ts";
import { attempt, expectSameWork, expectSound, PLAIN_MESSAGES, SCENARIOS } from "./scenarios.ts";

/** More folders than the portable back end reads before it starts its worker. */
const WIDE = Object.fromEntries(Object.keys(manyFiles(1100)).map((name) => [name, {}]));

test.each(["following", "delete", "execdir", "ignoring", "tscp"])(
  "%s: a limit of 16 descriptors, fewer than Node itself holds, is a plain failure",
  async (name) => {
    const starved = await attempt(SCENARIOS[name], { ...NO_FAULT, descriptors: 16 });
    expectSound(starved, starved);
    expect(starved.result).toFail(/Too many open files|does not load|cannot load/);
  },
);

test("four descriptors more than Node needs are enough for any depth", async () => {
  const tree = await makeTree({ t: nested(150, "d".repeat(40), { leaf: "" }) });
  const count = 'console.log(require("fs").readdirSync("/proc/self/fd").length - 1)';
  const limit = Number((await tree.run("node", ["-e", count])).stdout) + 4;
  const script = `ulimit -n ${limit}; tsfind t -name leaf -printf '%d\\n' && tsfind t -delete`;
  expect(await tree.shell(script)).toPrint(["151"]);
  expect(await tree.list()).toEqual([]);
});

test("a limit that falls in the middle of a walk makes it close folders", async () => {
  needs("prlimit");
  const tree = await makeTree({ t: nested(40, "d", { leaf: "" }) });
  const command = "prlimit --pid $PPID --nofile=$(($(ls /proc/$PPID/fd | awk '$1 < 200' | wc -l) + 3))";
  const fault = { kind: "list", effect: "race", command };
  const result = await runWith(tree, fault, ["tsfind", "t", "-delete"]);
  expect([result.struck, result.status, result.stderr, await tree.list()]).toEqual([1, 0, "", []]);
});

test("a search is whole when no thread can be started", async () => {
  const tree = await makeTree(WIDE);
  const result = await runWith(tree, { kind: "clone", effect: "EAGAIN", step: 1 }, ["walk"]);
  expect(result).toPrint(Object.keys(WIDE));
  expect(result.struck).toBeGreaterThan(0);
});

test("parallel commands run, or say why not, when no thread can be started", async () => {
  const fault = { kind: "clone", effect: "EAGAIN", step: 1 };
  expectSound(await attempt(SCENARIOS.tsfd, fault), await attempt(SCENARIOS.tsfd, NO_FAULT));
});

if (backEnd === "native") {
  test.each(["ENOSYS", "EPERM"])("a search is whole where openat2 gives %s", async (effect) => {
    const refused = await attempt(SCENARIOS.names, { kind: "resolve", effect, step: 1 });
    expect(refused.result.struck).toBeGreaterThan(0);
    expectSameWork(refused, await attempt(SCENARIOS.names, NO_FAULT, refused.tree));
  });

  test("a search is whole where a thread cannot have descriptors of its own", async (context) => {
    if (process.env.CFLAGS?.includes("sanitize=thread")) context.skip("this build never asks for them");
    const tree = await makeTree(WIDE);
    const result = await runWith(tree, { kind: "unshare", effect: "ENOSYS", step: 1 }, [
      "tsfind",
      "-j4",
      "-printf",
      "%P\\n",
    ]);
    expect(result).toPrint(["", ...Object.keys(WIDE)]);
    expect(result.struck).toBeGreaterThan(0);
  });
}

test("a folder too large for one read is whole, or reported, whichever call fails", async () => {
  const names = manyFiles(10_001);
  const tree = await makeTree(names);
  const walk = (fault) => runWith(tree, fault, ["walk"]);
  expect(await walk({ kind: "volume", effect: "EIO", step: 1 })).toPrint(Object.keys(names));
  const first = backEnd === "native" ? 5 : 10_003;
  const cutShort = await walk({ kind: "list", effect: "EIO", first, step: 1 });
  expect(cutShort).toFail("walk: '.': Input/output error");
  expect(cutShort.lines.length).toBeGreaterThan(7000);
});

test("closed standard streams are not taken over by the files that we open", async () => {
  const tree = await makeTree({ t: { f: "text" } });
  const script = "tsfind missing t -fprint list -print -exec cat ';' <&- >&- 2>&-; echo $?; cat list";
  expect(await tree.shell(script)).toPrintInOrder(["1", "t", "t/f"]);
  expect(await tree.shell("tscp -v t copy <&- >&- 2>&- && cat copy/f; echo")).toPrint(["text"]);
});

test("non-blocking standard streams are waited for", async () => {
  needs("dd");
  const tree = await makeTree({ f: "" });
  const late = (text, command) =>
    `{ sleep 0.4; printf '${text}'; } | { dd iflag=nonblock count=0 status=none; ${command}; }`;
  const missing = "$(seq -f %0200g 500)";
  const results = await Promise.all([
    tree.shell(late("y\\n", "tsfind f -ok echo {} ';' 2>/dev/null")),
    tree.shell(late("f\\0", "tsfind -files0-from -")),
    tree.shell(`{ dd oflag=nonblock count=0 status=none; tsfind ${missing} 2>&1; } | { sleep 0.6; wc -l; }`),
  ]);
  expect(results.map(({ stdout, stderr }) => stdout + stderr)).toEqual(["f\n", "f\n", "500\n"]);
});

test("a write that fails only when the output is closed is reported", async () => {
  const tree = await makeTree({ f: "" });
  const fault = { kind: "close", effect: "EIO", step: 1 };
  const result = await runWith(tree, fault, ["sh", "-c", "exec tsfind f >list"]);
  expect(result).toFail("tsfind: cannot write to standard output: Input/output error");
});

test("in a working folder that has been removed, absolute paths work and relative ones are reported", async () => {
  const tree = await makeTree({ t: { f: "" }, wide: WIDE });
  const inRemoved = (script: string) =>
    tree.shell(`mkdir gone; cd gone; rmdir ../gone; R=${tree.root}; ${script}`);
  const file = tree.path("t/f");
  expect(await inRemoved("tsfind $R/wide | wc -l")).toPrint(["1101"]);
  expect(await inRemoved("tsfind $R/t -gitignore -type f -exec echo {} ';' -execdir echo {} +")).toPrint([
    file,
    "./f",
  ]);
  const parallel = await inRemoved("tsfd f $R/t -x echo");
  if (backEnd === "native") expect(parallel).toPrint([file]);
  else expect(parallel).toFail("in a removed working folder needs the native back end");
  expect(await inRemoved("tscp $R/t $R/copy && ls $R/copy")).toPrint(["f"]);
  expect(await inRemoved("tsfind")).toPrint(["."]);
  expect(await inRemoved("tsfind f")).toFail("tsfind: 'f': No such file or directory");
  expect(await inRemoved("tscp $R/t copy")).toFail(PLAIN_MESSAGES);
});
