import { expect, test } from "vitest";
import { bytes, makeTree, manyFiles, needs } from "../support/index.ts";

const LONG_NAMES = { t: manyFiles(1000, (index) => `${index}`.padEnd(200, "x")) };

test.each(["tsfind", "walk"])("%s stops silently, by SIGPIPE, when its reader has gone", async (command) => {
  const tree = await makeTree(LONG_NAMES);
  expect(await tree.shell(`set -o pipefail; ${command} t | head -n 1 >/dev/null; kill -l $?`)).toPrint([
    "PIPE",
  ]);
});

test("a slow reader gets every line", async () => {
  const tree = await makeTree(LONG_NAMES);
  expect(await tree.shell("tsfind t | { sleep 1; wc -l; }")).toPrint(["1001"]);
});

test("so does a slow reader of a non-blocking pipe", async () => {
  needs("dd");
  const tree = await makeTree(LONG_NAMES);
  const script = "{ dd oflag=nonblock count=0 status=none; tsfind t; } | { sleep 1; wc -l; }";
  expect(await tree.shell(script)).toPrint(["1001"]);
});

test("a failed write is a message and status 1", async () => {
  const tree = await makeTree({ f: "" });
  expect(await tree.shell("tsfind f 1<f")).toFail("cannot write to standard output: Bad file descriptor");
  expect(await tree.shell("tsfind f >/dev/full")).toFail("No space left on device");
  expect(await tree.shell("walk --help >/dev/full")).toFail("No space left on device");
});

test("a failed write to stderr loses no results", async () => {
  const tree = await makeTree({ f: "" });
  expect(await tree.shell("tsfind missing f 2>/dev/full")).toPrint(["f"], { status: 1 });
});

test("messages and results keep their order in one stream", async () => {
  const tree = await makeTree({ a: "", b: "" });
  const lines = ["a", "tsfind: 'x': No such file or directory", "b"];
  expect(await tree.shell("tsfind a x b 2>&1")).toPrintInOrder(lines, { status: 1 });
});

test("names are bytes, from the arguments to a pipe", async () => {
  const [folder, name] = [bytes("d\xe9"), bytes("\xff\x1b\t")];
  const tree = await makeTree({ [folder]: { [name]: "", "\ufffd": "" } });
  expect(await tree.tsfind(folder, "-name", name)).toPrint([`${folder}/${name}`]);
  expect(await tree.tsfind(folder, "-name", "\ufffd")).toPrint([`${folder}/\ufffd`]);
  expect(await tree.walk("-fen", folder)).toPrint([name, "\ufffd"]);
});

test("on a terminal, control characters in names are escaped", async () => {
  needs("script");
  const tree = await makeTree(
    { [`é\x1b[2J\n\u009b${bytes("\xff")}`]: "" },
    { terminal: true, env: { NO_COLOR: "1" } },
  );
  const shown = "é\\x1b[2J\\n\\xc2\\x9b\\xff";
  expect(await tree.tsfind("-type", "f")).toPrint([`./${shown}`]);
  expect(await tree.walk("-enp")).toPrint([`${shown} ${shown}`]);
});

test("Node's profiler and coverage still write their files as a command ends", async () => {
  const tree = await makeTree();
  const script = `node --cpu-prof --cpu-prof-dir=profile "$(command -v tsfind)" -false
    NODE_V8_COVERAGE=coverage tsfind -false; ls profile/*.cpuprofile coverage/*.json | wc -l`;
  expect(await tree.shell(script)).toPrint(["2"]);
});
