// The addon's functions are found by asking it, so a new one is tested with no change here.
import { closeSync, openSync } from "node:fs";
import { createRequire } from "node:module";
import { expect, onTestFinished, test } from "vitest";
import { addonFile } from "../../scripts/addon.mjs";
import { makeTree, needs } from "../support/index.ts";

const NEVER_RIGHT = [undefined, null, {}, [], Symbol(), 1n, () => {}, new Proxy({}, {}), new ArrayBuffer(8)];
const BAD_NUMBERS = [Number.NaN, 0.5, 2 ** 64, -(2 ** 63), Number.POSITIVE_INFINITY];
/** No descriptor and no process has this number. */
const UNUSED = 2 ** 30;
const ROOM = 1 << 16;
/** The positions of arrays that are lists: of descriptors, and of the paths that git tracks. */
const MAY_BE_EMPTY = { pollDescriptors: [0], submitRecords: [4, 5], answerQuestion: [3, 4] };

const addon = () => createRequire(import.meta.url)(addonFile);

/** The position of the argument that the call refuses, or -1. */
function refused(call: (...args: unknown[]) => unknown, args: unknown[]): number {
  try {
    call(...args);
    return -1;
  } catch (error) {
    expect(error.name).toBe("TypeError");
    return Number(/^argument (\d) must be/.exec(error.message)[1]) - 1;
  }
}

/** One value of each type. With these, a call that is accepted finds nothing to act on. */
async function samples() {
  const tree = await makeTree();
  const folder = openSync(tree.root, "r");
  onTestFinished(() => closeSync(folder));
  return () => ({
    number: [UNUSED, 1, 0],
    boolean: [false],
    string: [tree.path("missing/name")],
    bytes: [new Uint8Array(ROOM)],
    words: [new Uint32Array(ROOM)],
    doubles: [new Float64Array(ROOM)],
    scan: [addon().startScan(folder, new Uint32Array(ROOM), new Uint32Array(8), "", "", "")],
    copier: [addon().startCopier(1, false, false)],
  });
}

test("every function refuses a bad argument at every position with a TypeError", async () => {
  needs("native");
  const fresh = await samples();
  const withoutArguments = [];
  for (const [name, call] of Object.entries<() => unknown>(addon())) {
    // A call that it accepted would end the tests.
    if (name === "exitAtOnce") continue;
    const args = [];
    for (let position = refused(call, args); position >= 0; position = refused(call, args)) {
      expect(position, name).toBe(args.length);
      const values = fresh();
      // It would wait that long.
      if (name === "pollDescriptors") values.number = [0];
      const accepts = (value: unknown) => refused(call, [...args, value]) !== position;
      for (const value of [...NEVER_RIGHT, ...BAD_NUMBERS]) expect(accepts(value), name).toBe(false);
      const types = Object.keys(values).filter((type) => values[type].some(accepts));
      expect(types, `${name}, argument ${position + 1}`).toHaveLength(1);
      const value = types[0] === "number" ? values.number.find(accepts) : fresh()[types[0]][0];
      if (ArrayBuffer.isView(value) && !MAY_BE_EMPTY[name]?.includes(args.length)) {
        expect(accepts((value as Uint8Array).subarray(0, 0)), `${name} takes an empty array`).toBe(false);
      }
      args.push(value);
      if (name.startsWith("stop")) break;
    }
    if (args.length === 0) withoutArguments.push(name);
  }
  expect(withoutArguments.length).toBeLessThan(Object.keys(addon()).length / 4);
});

test("a path with a NUL, a detached array and a stopped scan or copier are refused", async () => {
  needs("native");
  const { scan, copier, words } = (await samples())();
  const { stat, stopScan, stopCopier } = addon();
  expect(refused(stat, [UNUSED, "a\0b", false, words[0]])).toBe(1);
  structuredClone(words[0], { transfer: [words[0].buffer] });
  expect(refused(stat, [UNUSED, "a", false, words[0]])).toBe(3);
  expect([refused(stopScan, scan), refused(stopScan, scan)]).toEqual([-1, 0]);
  expect([refused(stopCopier, copier), refused(stopCopier, copier)]).toEqual([-1, 0]);
});

test("exitAtOnce refuses what is no exit status", () => {
  needs("native");
  for (const value of [...NEVER_RIGHT, ...BAD_NUMBERS, -1, 256, "0"]) {
    expect(refused(addon().exitAtOnce, [value])).toBe(0);
  }
});
