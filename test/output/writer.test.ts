import { closeSync, openSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Writer } from "../../src/output/writer.ts";
import { makeTree, propertyOptions } from "../support/index.ts";

test("any mix of writes arrives whole and in order, across flushes", async () => {
  const path = (await makeTree()).path("out");
  const text = fc.constantFrom(
    "",
    "a/",
    "b/",
    "\xff".repeat(49),
    "c".repeat(30_000),
    "d".repeat(65_536),
    "e".repeat(70_000),
  );
  const whole = fc.oneof(fc.nat(), fc.maxSafeInteger(), fc.bigInt(), fc.constantFrom(0, 9, 10, 1e9, 2 ** 31));
  const writes = fc.array(fc.tuple(text, text, whole), { maxLength: 12 });
  const property = fc.property(writes, (steps) => {
    const writer = new Writer(openSync(path, "w"), "a file", false);
    for (const [prefix, name, number] of steps) {
      writer.writePath(prefix, `<${name}>`, 1, name.length + 1);
      writer.writeWhole(number);
      writer.writeByte(10);
    }
    writer.flush();
    closeSync(writer.descriptor);
    expect(readFileSync(path, "latin1") === steps.map((step) => `${step.join("")}\n`).join("")).toBe(true);
  });
  fc.assert(property, propertyOptions(200));
});
