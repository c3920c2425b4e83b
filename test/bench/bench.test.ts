// The benchmark's own logic. No time is judged here.
import { afterAll, afterEach, expect, test } from "vitest";
import { makeTree, onWindows } from "../support/index.ts";
import { crossing } from "./chart.mjs";
import { markdownTable, rowOf } from "./rows.mjs";
import { removeScratch } from "./scratch.mjs";

if (!onWindows) afterAll(removeScratch);
afterEach(() => {
  process.exitCode = undefined;
});

const shell = (label: string, script: string, more = {}) => ({ label, words: ["sh", "-c", script], ...more });

test("only a rival that ran and agreed gets a ratio", async () => {
  const { root } = await makeTree();
  const rivals = [
    shell("reordered", "echo b/; echo a"),
    shell("strict", "echo ./b; echo ./a", { same: "bytes" }),
    shell("short", "echo a"),
    shell("broken", "echo a; echo b; echo oops >&2; exit 3"),
    shell("absent", "", { lack: "absent is not installed" }),
  ];
  expect(rowOf({ tree: () => root, ours: shell("ours", "echo ./a; echo ./b"), rivals }, 1)).toMatchObject({
    "× reordered": expect.stringMatching(/^\d+\.\d\d$/),
    "× strict": "**failed**: the results differ from those of strict",
    "× short": "**failed**: the results differ from those of short",
    "× broken": "**failed**: broken ended with 3: oops",
    "× absent": "not run: absent is not installed",
  });
  expect(process.exitCode).toBe(1);
});

test("a command that is not built gives no figure", () => {
  const row = rowOf({ name: "n", work: "a | b", ours: { lack: "tsfd is not built" } });
  expect(markdownTable([row]).split("\n").at(-1)).toBe("| n | a \\| b | not run: tsfd is not built |");
});

test("a figure past its limit is marked", () => {
  const row = rowOf({ figure: () => ({ value: 81 }), unit: " MB", atMost: 80 });
  expect(row.Result).toBe("81 MB (**misses** 80)");
});

test("the chart marks where we pass a peer for good, and only there", () => {
  const points = [
    { entries: 10, seconds: { tsfind: 2, fd: 3, slow: 9, fast: 1 } },
    { entries: 100, seconds: { tsfind: 2, fd: 1, slow: 9, fast: 1 } },
    { entries: 10_000, seconds: { tsfind: 8, fd: 16, slow: 90, fast: 2 } },
  ];
  expect(crossing(points, "fd")).toEqual({ entries: expect.closeTo(1000), seconds: expect.closeTo(4) });
  expect(crossing(points, "slow")).toBeUndefined();
  expect(crossing(points, "fast")).toBeUndefined();
});
