import { expect, test } from "vitest";
import { promptFor, readYes } from "../../src/exec/command.ts";

test.each([
  ["y\nrest", true, "rest"],
  ["Yes please\r\n\n", true, "\n"],
  ["y", true, ""],
  ["no y\ny\n", false, "y\n"],
  [" y\n", false, ""],
  ["\ny\n", false, "y\n"],
  ["", undefined, ""],
])("the input %j means %s and leaves %j", (input, yes, left) => {
  const bytes = [...Buffer.from(input)];
  expect(readYes({ readInputByte: () => bytes.shift() })).toBe(yes);
  expect(Buffer.from(bytes).toString()).toBe(left);
});

test("controls in a name are escaped on a terminal only", () => {
  expect(promptFor("rm", "a\x1b[2K\rb", true)).toBe("< rm ... a\\x1b[2K\\rb > ? ");
  expect(promptFor("rm", "a\x1b[2K\rb", false)).toBe("< rm ... a\x1b[2K\rb > ? ");
});
