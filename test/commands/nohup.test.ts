import { expect, test } from "vitest";
import { makeTree, needs } from "../support/index.ts";

// `setsid` gives the command a process group of its own. Its child then does what a shell does to a job
// when the terminal closes.
const HANG_UP = `sh -c 'kill -s HUP -- -$PPID; sleep 0.2; echo survived'`;
const COMMANDS = [`tsfind a -exec ${HANG_UP} ';'`, `tsfd -j2 -x ${HANG_UP}`];

test.each(COMMANDS)("a hangup ends %s", async (command) => {
  needs("setsid");
  const tree = await makeTree({ a: "" });
  expect((await tree.run("bash", ["-c", `setsid ${command}; echo $?`])).lines).toEqual(["129"]);
});

test.each(COMMANDS)("under nohup, %s and its command go on", async (command) => {
  needs("setsid", "nohup");
  const tree = await makeTree({ a: "" });
  expect(await tree.run("bash", ["-c", `nohup setsid ${command}; echo $?`])).toPrintInOrder([
    "survived",
    "0",
  ]);
});

test.each(COMMANDS)("in a script that ignores hangups, %s and its command go on", async (command) => {
  needs("setsid");
  const tree = await makeTree({ a: "" });
  expect(await tree.run("sh", ["-c", `trap '' HUP; setsid ${command}; echo $?`])).toPrintInOrder([
    "survived",
    "0",
  ]);
});

test("nohup at a terminal is noticed under a shell that does not set $_", async () => {
  needs("setsid", "nohup", "script");
  const tree = await makeTree({ a: "" });
  const script = `unset _; nohup setsid ${COMMANDS[0]} >out 2>/dev/null; echo $?; cat out`;
  expect((await tree.with({ terminal: true }).run("sh", ["-c", script])).lines).toEqual(["0", "survived"]);
});

// Each has more to print than a pipe holds, so it is still running when the first byte has been read.
test.each(["walk t", "tsfd . t", "tscp -v t copy"])(
  "under nohup, %s goes on after a hangup",
  async (command) => {
    needs("nohup");
    const names = Array.from({ length: 1000 }, (_, number) => [String(number).padEnd(200, "x"), ""]);
    const tree = await makeTree({ t: Object.fromEntries(names) });
    const script = `mkfifo pipe; nohup ${command} >pipe 2>&1 &
    { head -c 1; kill -s HUP $!; cat; } <pipe >/dev/null; wait $!; echo $?`;
    expect(await tree.run("bash", ["-c", script])).toPrint(["0"]);
  },
);
