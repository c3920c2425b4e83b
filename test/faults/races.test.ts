// Another process changes the tree under a command that acts on it. What is outside must stay untouched.
import { describe, expect, test } from "vitest";
import { makeTree, manyFiles, nested, propertyOptions, type Tree } from "../support/index.ts";
import { callsToStrike, NO_FAULT, runWith } from "./inject.ts";
import { PLAIN_MESSAGES } from "./scenarios.ts";

const COMMANDS = {
  "-delete": ["tsfind", "t", "-delete"],
  "-rmtree": ["tsfind", "t", "-rmtree"],
  "-execdir ;": ["tsfind", "t", "-type", "f", "-execdir", "rm", "-f", "{}", ";"],
  "-execdir +": ["tsfind", "t", "-type", "f", "-execdir", "rm", "-f", "{}", "+"],
  tscp: ["tscp", "-f", "t/.", "copy"],
};

/** The folder outside has the same names as those that a link to it replaces. */
function withBait(content: string) {
  return { f: content, a: { f: content, a: { f: content } } };
}

const SWAPS = [
  "mv t/a gone; ln -s ../outside t/a",
  "mv t/a/a outside-too/a; ln -s ../../outside t/a/a",
  "mv t gone; ln -s outside t",
  "mv copy/a gone; ln -s ../outside copy/a",
];

async function describeOutside(tree: Tree): Promise<string> {
  return (await tree.shell("find outside outside-too/f -printf '%p %m %s %T@ %C@\\n'; grep -rl bait copy"))
    .stdout;
}

describe.each(Object.entries(COMMANDS))("%s", (name, command) => {
  const swaps = name === "tscp" ? [SWAPS[0], SWAPS[1], SWAPS[3]] : SWAPS.slice(0, 3);
  const plant = (inside = withBait("")) =>
    makeTree({ t: inside, outside: withBait("bait"), "outside-too": { f: "bait" }, copy: { a: {} } });

  test("a folder is swapped for a link just before a call", async () => {
    const { seed, numRuns } = propertyOptions(2);
    const kind = "open,stat,remove,spawn";
    const { calls } = await runWith(await plant(), NO_FAULT, command);
    // Until its root is open, the command has yet to choose a tree.
    const counted = calls.slice(0, calls.lastIndexOf("list")).filter((call) => kind.includes(call)).length;
    const before = calls.slice(0, calls.indexOf("list")).filter((call) => kind.includes(call)).length;
    for (const [index, swap] of swaps.entries()) {
      for (const place of callsToStrike(counted - before + 2, numRuns, seed + index)) {
        const tree = await plant();
        const outside = await describeOutside(tree);
        const fault = { kind, effect: "race", first: before + place, command: `(${swap}) 2>/dev/null` };
        const result = await runWith(tree, fault, command);
        expect(result.struck, result.command).toBe(1);
        expect(await describeOutside(tree), result.command).toBe(outside);
        expect(result.stderr, result.command).toMatch(result.status === 0 ? /^$/ : PLAIN_MESSAGES);
        expect([0, 1]).toContain(result.status);
      }
    }
  });

  test("entries are made, renamed, deleted and swapped all the while", async () => {
    const folders = Object.keys(manyFiles(8, (index) => `d${index}`));
    const tree = await plant(Object.fromEntries(folders.map((folder) => [folder, withBait("")])) as never);
    const outside = await describeOutside(tree);
    const churn = `
      const fs = require("node:fs");
      const steps = [
        (d) => fs.mkdirSync(d + "/a/a", { recursive: true }),
        (d) => fs.writeFileSync(d + "/a/new", ""),
        (d) => fs.renameSync(d + "/a/new", d + "/f"),
        (d) => fs.renameSync(d, d + "-away"),
        (d) => fs.symlinkSync("../outside", d),
        (d) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 0.3),
        (d) => fs.unlinkSync(d),
        (d) => fs.renameSync(d + "-away", d),
        (d) => fs.unlinkSync(d + "/a/f"),
      ];
      for (let turn = 0; !fs.existsSync("stop"); turn++) {
        for (const step of steps) try { step("t/d" + (turn % 8)); } catch {}
        if (turn === 0) console.log("ready");
      }`;
    const other = tree.start("node", ["-e", churn]);
    try {
      await new Promise((resolve) => other.child.stdout.once("data", resolve));
      for (let round = 0; round < propertyOptions(2).numRuns; round++) {
        const result = await tree.run(command[0], command.slice(1));
        expect(result.stderr).toMatch(result.status === 0 ? /^$/ : PLAIN_MESSAGES);
        expect([0, 1]).toContain(result.status);
      }
    } finally {
      await tree.shell(": >stop");
      await other.result;
    }
    expect(await describeOutside(tree)).toBe(outside);
  });
});

test("a folder that is moved out from under a deep -delete does not lead it up the wrong parents", async () => {
  const tree = await makeTree({ t: nested(100, "a", { f: "" }), outside: { a: { kept: "" }, b: {} } });
  const fault = {
    kind: "remove",
    effect: "race",
    command: "mv t/a/a/a outside/b/; rm -r t/a; ln -s ../outside t/a",
  };
  expect(await runWith(tree, fault, ["tsfind", "t", "-delete"])).toFail(PLAIN_MESSAGES);
  expect(await tree.list()).toEqual(expect.arrayContaining(["outside/a/kept", "outside/b/a"]));
});
