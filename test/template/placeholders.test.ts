import { PassThrough, Readable, Writable } from "node:stream";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fillChunks, template, writeTemplate } from "../../src/template/brace-template.ts";
import { propertyOptions } from "../support/index.ts";

test.each([
  ["Hi {name}", { name: "you" }, "Hi you"],
  ["{a-b_c.1}{0}", { "a-b_c.1": 1, 0: false }, "1false"],
  ["{user.name}", { user: { name: "x" } }, "x"],
  ["{größe} {名前}", { größe: "L", 名前: "n" }, "L n"],
  ['{} { a } {a b} {"a":1} {a', { a: 1 }, '{} { a } {a b} {"a":1} {a'],
  ["{a.0}|{a.1}|{a.2}", { a: "😀x" }, "😀||x"],
  ["{{a}}", { a: 1 }, "{1}"],
  ["{a}{b}", { a: "{b}$&", b: "" }, "{b}$&"],
])("%s is filled", (text, values, filled) => {
  expect(template(text, values)).toBe(filled);
});

test("a missing value names its line and placeholder, unless there is a default", () => {
  expect(() => template("a\n{who}", {})).toThrow("line 2: {who} has no value");
  expect(template("{who}{x}", { x: 0 }, { default: "" })).toBe("0");
});

test.each(["constructor", "__proto__", "a.constructor.name", "toString"])(
  "{%s} reaches no prototype",
  (name) => {
    expect(() => template(`{${name}}`, { a: {} })).toThrow("has no value");
  },
);

test("a value with no sensible text is refused", () => {
  expect(() => template("{a}", { a: {} })).toThrow("is not text");
  expect(() => template("{a}", { a: () => 1 })).toThrow("is not text");
  expect(() => template("{a}", { a: 2 ** 64 })).toThrow("put it in quotes");
});

test("strict refuses an unused value", () => {
  expect(() => template("{a}", { a: 1, b: 2 }, { strict: true })).toThrow("no placeholder uses 'b'");
  expect(template("{a.b}", { a: { b: 2 } }, { strict: true })).toBe("2");
});

test("writeTemplate takes a string or a stream, and leaves the stream open", async () => {
  const out = new PassThrough();
  await writeTemplate(out, "{a} ", { a: 1 });
  const bytes = [...Buffer.from("é{größe}")].map((byte) => Buffer.of(byte));
  await writeTemplate(out, Readable.from(bytes), { größe: 2 });
  expect(String(out.read())).toBe("1 é2");
  expect(out.writableEnded).toBe(false);
  expect(out.listenerCount("error")).toBe(0);
});

test("writeTemplate rejects when the stream fails", async () => {
  const broken = new Writable({ write: (_chunk, _encoding, done) => done(new Error("full")) });
  await expect(writeTemplate(broken, "x", {})).rejects.toThrow("full");
});

test("the filter keeps bytes that are not UTF-8, and UTF-16", () => {
  const fill = (input) => Buffer.concat([...fillChunks([input], { a: "1" })]);
  expect(fill(Buffer.from("\xe9{a}\xff", "latin1")).toString("latin1")).toBe("\xe91\xff");
  expect(fill(Buffer.from("\ufeffé{a}", "utf16le")).toString("utf16le")).toBe("\ufeffé1");
});

test("the filter's result does not depend on where its input is cut", () => {
  const piece = fc.constantFrom("{", "}", "a", "é", "𝒜", "\n", "{a}", "{é𝒜}");
  const values = new Proxy({}, { getOwnPropertyDescriptor: () => ({ configurable: true }), get: () => "<>" });
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 30 }), fc.integer({ min: 1, max: 7 }), (pieces, size) => {
      const input = Buffer.from(pieces.join(""));
      const chunks = [];
      for (let at = 0; at < input.length; at += size) chunks.push(input.subarray(at, at + size));
      expect(String(Buffer.concat([...fillChunks(chunks, values)]))).toBe(template(String(input), values));
    }),
    propertyOptions(500),
  );
});
