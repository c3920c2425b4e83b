import fc from "fast-check";
import { expect, test } from "vitest";
import { Batch } from "../../src/exec/batch.ts";
import { SystemError } from "../../src/system/errors.ts";
import { wordCost } from "../../src/system/processes.ts";
import { propertyOptions } from "../support/index.ts";

const cost = (words) => words.reduce((sum, word) => sum + wordCost(word.length), 0);

function runAll(items, { limit = Number.POSITIVE_INFINITY, ...options }) {
  const seen = { ran: [], failed: [], refusals: 0 };
  const batch = new Batch({
    before: ["cmd"],
    room: 1_000_000,
    ...options,
    run(words) {
      if (cost(words) <= limit) return { kind: "exited", status: 0 };
      seen.refusals++;
      return { kind: "failed", error: new SystemError("E2BIG", "spawn", "Argument list too long") };
    },
    ended: (words, outcome) => (outcome.kind === "failed" ? seen.failed : seen.ran).push(words),
  });
  for (const item of items) batch.add(item);
  batch.flush();
  return seen;
}

test("no items, no command", () => {
  expect(runAll([], {}).ran).toEqual([]);
});

test("items go between the fixed words, at most `maximum` at a time", () => {
  expect(runAll(["a", "b", "c"], { after: ["end"], maximum: 2 }).ran).toEqual([
    ["cmd", "a", "b", "end"],
    ["cmd", "c", "end"],
  ]);
});

test("a batch of 200,000 short items is one command where there is room", () => {
  expect(runAll(Array(200_000).fill("a"), { room: 6_000_000 }).ran.map((w) => w.length)).toEqual([200_001]);
});

test("an honest limit is never passed", () => {
  const { ran, refusals } = runAll(Array(5000).fill("name"), { room: 10_000, limit: 10_000 });
  expect([ran.length, refusals]).toEqual([9, 0]);
});

test("after E2BIG later batches are small enough at the first try", () => {
  const refusals = (count) => runAll(Array(count).fill("name"), { room: 20_000, limit: 5000 }).refusals;
  expect(refusals(2000)).toBe(3);
  expect(refusals(50_000)).toBe(3);
});

test("an item that is too long by itself fails alone, and does not shrink later batches", () => {
  const huge = "x".repeat(5000);
  const { ran, failed } = runAll(["a", huge, "b", "c", "d", "e"], { limit: 1000, maximum: 3 });
  expect(failed).toEqual([["cmd", huge]]);
  expect(ran.map((words) => words.join(" "))).toEqual(["cmd a", "cmd b", "cmd c d e"]);
});

test("whatever the limits, every item runs once and in order", () => {
  const sizes = fc.record({
    room: fc.integer({ min: -10, max: 5000 }),
    limit: fc.integer({ min: 60, max: 999 }),
  });
  fc.assert(
    fc.property(fc.array(fc.string({ maxLength: 30 }), { size: "large" }), sizes, (items, options) => {
      expect(runAll(items, options).ran.flatMap((words) => words.slice(1))).toEqual(items);
    }),
    propertyOptions(200),
  );
});
