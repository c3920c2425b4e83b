import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseMode } from "../../src/primaries/mode-syntax.ts";
import { toBytes } from "../../src/system/bytes.ts";
import { InputError } from "../../src/system/errors.ts";
import { file, folder, makeTree, needs, propertyOptions } from "../support/index.ts";

describe("a mode gives the bits of a file and of a directory", () => {
  test.each([
    ["644", 0o644, 0o644],
    ["0000007777", 0o7777, 0o7777],
    ["u=rw,go=r", 0o644, 0o644],
    ["u=rw,go=u-w", 0o644, 0o644],
    ["+w", 0o222, 0o222],
    ["u+", 0, 0],
    ["a+X", 0, 0o111],
    ["u+x,a+X", 0o111, 0o111],
    ["a+st", 0o7000, 0o7000],
    ["u+t,o+s", 0, 0],
    ["g+s,g=", 0, 0o2000],
    ["=200,g=u", 0o220, 0o220],
  ])("%s", (text, file, directory) => {
    expect(parseMode(toBytes(text))).toEqual({ file, directory });
  });
});

test.each([
  ["+w", 0o220],
  ["=rw", 0o664],
  ["a+w", 0o222],
  ["a=rw,-w", 0o446],
  ["666", 0o666],
])("the umask holds only for a clause that names nobody: %s", (text, bits) => {
  expect(parseMode(toBytes(text), 0o002).file).toBe(bits);
});

test.each([
  "",
  ",",
  "u",
  "u=rw,",
  "8",
  "17777",
  "9".repeat(400),
  "7".repeat(400),
  "u=ug",
  "u=gr",
  "u+644",
  "=2-2",
  "rw",
  " 1",
])("%j is refused", (text) => {
  expect(() => parseMode(toBytes(text))).toThrow(InputError);
});

test("agrees with GNU find", async () => {
  needs("find");
  const letters = (from: string) => fc.string({ unit: fc.constantFrom(...from), maxLength: 3 });
  const operand = fc.oneof(
    letters("rwxXst"),
    letters("rwxXst"),
    fc.constantFrom("u", "g", "o", "ug", "644", "17777"),
  );
  const actions = fc.array(fc.tuple(fc.constantFrom(..."++==-"), operand), { minLength: 1, maxLength: 3 });
  const clause = fc.tuple(letters("ugoa"), actions).map((parts) => parts.flat(2).join(""));
  // The leading clause changes nothing, but keeps find from taking a first `-` or `+` as its own.
  const modes = fc.array(clause, { minLength: 1, maxLength: 3 }).map((clauses) => `u+,${clauses.join(",")}`);
  const cases = fc.sample(modes, propertyOptions(200)).map((text) => {
    try {
      return { text, mode: parseMode(toBytes(text)) };
    } catch {
      return { text };
    }
  });
  expect(cases.filter(({ mode }) => mode).length).toBeGreaterThan(cases.length / 10);
  const entries = cases.flatMap(({ mode }, index) => [
    [`f${index}`, file({ mode: mode?.file })],
    [`d${index}`, folder({}, { mode: mode?.directory })],
  ]);
  const tree = await makeTree(Object.fromEntries(entries));
  const script = cases.map(({ text }, index) => {
    return `echo ${text} $(find f${index} d${index} -prune -perm ${text} -printf %y 2>/dev/null || echo refused)\n`;
  });
  const result = await tree.run("sh", [], { input: script.join("") });
  expect(result).toPrintInOrder(cases.map(({ text, mode }) => `${text} ${mode ? "fd" : "refused"}`));
});
