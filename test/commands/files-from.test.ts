import { expect, test } from "vitest";
import { makeTree } from "../support/index.ts";

const utf16 = (text: string) => Buffer.from(text, "utf16le");

test.each([
  ["plain", "a b\né\n"],
  ["no final newline", "a b\né"],
  ["a byte-order mark, CRLF and empty lines", "\ufeffa b\r\n\r\n  \r\né\r\n"],
  ["two lists joined", "\ufeffa b\n\ufeffé\n"],
  ["CR", "a b\ré\r"],
  ["UTF-16", utf16("\ufeffa b\r\né\r\n")],
  ["UTF-16 with no mark", utf16("a b\r\né")],
  ["big-endian UTF-16", utf16("\ufeffa b\né\n").swap16()],
])("-files-from reads a list saved as: %s", async (_, list) => {
  const tree = await makeTree({ "a b": { f: "" }, é: { g: "" }, list });
  expect(await tree.tsfind("-files-from", "list")).toPrintInOrder(["a b", "a b/f", "é", "é/g"]);
  expect(await tree.with({ input: list }).tsfd("--files-from", "-")).toPrint(["a b/f", "é/g"]);
});

test("an empty list searches nothing, and a bad one is refused", async () => {
  const tree = await makeTree({ empty: "\n", nuls: "empty\0nuls\0", d: {} });
  expect(await tree.tsfind("-files-from", "empty")).toPrint([]);
  expect(await tree.tsfd("--files-from", "empty")).toPrint([]);
  expect(await tree.tsfind("-files-from", "nuls")).toFail("-files0-from");
  expect(await tree.tsfind("-files-from", "d")).toFail("cannot read 'd'");
  expect(await tree.tsfd("--files-from", "none")).toFail("cannot read 'none'");
  expect(await tree.tsfind(".", "-files-from", "empty")).toFail("-files-from cannot be combined");
});

test("spaces around a line are dropped only if that is safe", async () => {
  const tree = await makeTree({ a: { f: "" }, b: {}, "b ": {}, list: "a \nb \n" });
  expect(await tree.tsfind("-files-from", "list", "-type", "d")).toPrint(["a", "b "]);
  expect(await tree.tsfd("--files-from", "list")).toPrint(["a/f"]);
  expect(await tree.tsfd("--files-from", "list", "f", "--delete")).toFail("'a ': No such file");
  expect(await tree.tsfind("-files-from", "list", "-rmtree")).toFail("'a ': No such file");
  expect(await tree.list()).toEqual(["a", "a/f", "b", "list"]);
});

test("a second list is refused, since the first would be dropped", async () => {
  const tree = await makeTree({ d: {}, one: "d\n", two: "d\n" });
  expect(await tree.tsfind("-files-from", "one", "-files-from", "two")).toFail("only one list");
  expect(await tree.tsfind("-files-from", "one", "-files0-from", "two")).toFail("only one list");
  expect(await tree.tsfd("--files-from", "one", "--files-from", "two")).toFail("only one list", {
    status: 2,
  });
});

test("a name that ends in CR is not taken for the name without it", async () => {
  const tree = await makeTree({ a: "", "a\r": "", "Icon\r": "", both: "a\r\n", icon: "Icon\r\na\n" });
  expect(await tree.tsfind("-files-from", "icon", "-printf", "<%p>\n")).toPrint(["<Icon\r>", "<a>"]);
  expect(await tree.tsfind("-files-from", "both")).toFail("may mean 'a' or 'a\\r'");
  expect(await tree.tsfind("-files-from", "both", "-delete")).toFail("may mean 'a' or 'a\\r'");
  expect(await tree.tsfind("-files-from", "icon", "-delete")).toFail("may mean 'Icon' or");
  expect(await tree.list()).toHaveLength(5);
});

test.each(["\ufeffd/f", "d/f"])("UTF-16 that ends in half a character is refused: %j", async (text) => {
  const tree = await makeTree({ d: { f: "", g: "" }, list: utf16(text).subarray(0, -1) });
  expect(await tree.tsfind("-files-from", "list", "-rmtree")).toFail("was it cut short?");
  expect(await tree.list()).toEqual(["d", "d/f", "d/g", "list"]);
});
