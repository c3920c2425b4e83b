// The addon checks each program, rule table and listing. What it accepts must be safe to run, which
// `scripts/sanitize address` shows.
import { closeSync, openSync } from "node:fs";
import { createRequire } from "node:module";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { addonFile } from "../../scripts/addon.mjs";
import { RuleSet } from "../../src/ignore/rule-set.ts";
import { lowerFnmatch } from "../../src/match/fnmatch.ts";
import { allOf, anyOf, assembleFilter, isAbove, negated } from "../../src/system/filter.ts";
import { makeRecord } from "../../src/system/listing.ts";
import { makeTree, propertyOptions } from "../support/index.ts";

const EINVAL = -22;
const addon = () => createRequire(import.meta.url)(addonFile);

function validInput() {
  const options = { ignoreCase: false, unicode: true };
  const { words, tables } = assembleFilter({
    excludes: allOf({ kind: "rule", match: "ignoring" }, negated({ kind: "listed" })),
    selects: anyOf(
      allOf(isAbove("size", 0), lowerFnmatch("path", "*a?*", options)),
      lowerFnmatch("name", "*.c", options),
      { kind: "later", field: "modified", time: { seconds: 0, nanoseconds: 0 } },
    ),
    emits: true,
  });
  const { table, nodes } = RuleSet.parse("*.o\nd/[a-c]*/**/x\n", "rules", false).toLayer();
  return {
    settings: Uint32Array.of(0, 0, 0, 0, 0, 0, 0, 10, 0, 0, 100, 0, 100_000, 10_000),
    words,
    tables: Buffer.from(tables, "latin1"),
    table,
    records: Buffer.from(makeRecord(4, "d") + makeRecord(8, "ab.c"), "latin1"),
    description: Uint32Array.of(0, 0, 0, nodes.length, ...nodes.flatMap((node) => [0, 0, node])),
    paths: Buffer.from("r/d/a\0r/d/b/y.o\0r/e\0"),
    starts: Uint32Array.of(0, 6, 16),
  };
}

async function scanning() {
  const root = openSync(
    (await makeTree({ d: { b: { x: "", "w.o": "", "y.o": "", z: "1" } }, "ab.c": "" })).root,
    "r",
  );
  onTestFinished(() => closeSync(root));
  /** The text of the stream, or the first refusal. */
  return ({ settings, words, tables, table, records, description, paths, starts }): string | number => {
    const { startScan, addRuleTable, submitRecords, readScan, stopScan } = addon();
    const scan = startScan(root, settings, words, tables.toString("latin1"), "", "");
    if (typeof scan === "number") return scan;
    const outcome = Math.min(
      addRuleTable(scan, table),
      submitRecords(scan, "", records, description, paths, starts, 2),
      0,
    );
    const status = new Uint32Array(5);
    let text = "";
    while (outcome === 0 && status[1] === 0 && status[2] === 0) text += readScan(scan, true, 1000, status);
    stopScan(scan);
    return outcome || text;
  };
}

test("a jump that could loop, a table past its end and a record that is cut short are refused", async () => {
  const scan = await scanning();
  const valid = validInput();
  const last = valid.words.length / 8 - 1;
  expect(scan(valid)).toContain("d/b/z\n");
  expect(scan(valid).match(/.\.o/g)).toEqual(["y.o"]);
  expect(scan({ ...valid, paths: valid.paths.subarray(0, -1) })).toBe(EINVAL);
  expect(scan({ ...valid, words: valid.words.with(8 * last + 1, last) })).toBe(EINVAL);
  expect(scan({ ...valid, tables: valid.tables.subarray(0, -1) })).toBe(EINVAL);
  expect(scan({ ...valid, table: valid.table.subarray(0, -1) })).toBe(EINVAL);
  expect(scan({ ...valid, records: valid.records.subarray(0, -1) })).toBe(EINVAL);
});

test("with any number in its input changed, a scan is refused or comes to an end", async () => {
  const scan = await scanning();
  const part = fc.constantFrom(...Object.keys(validInput()));
  const value = fc.oneof(fc.nat(40), fc.nat(400), fc.constantFrom(2 ** 31, 2 ** 32 - 1));
  const outcomes = { number: 0, string: 0 };
  const property = fc.property(
    fc.array(fc.tuple(part, fc.nat(), value), { minLength: 1, maxLength: 2 }),
    (changes) => {
      const input = validInput();
      for (const [name, place, number] of changes) input[name][place % input[name].length] = number;
      const outcome = scan(input);
      if (typeof outcome === "number") expect(outcome).toBe(EINVAL);
      outcomes[typeof outcome]++;
    },
  );
  const options = propertyOptions(1000);
  fc.assert(property, options);
  expect(Math.min(outcomes.number, outcomes.string)).toBeGreaterThan(options.numRuns / 10);
});
