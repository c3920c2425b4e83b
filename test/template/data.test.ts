import { expect, test } from "vitest";
import { parseJsonData, withAssignment } from "../../src/template/data.ts";
import { readTemplateText } from "../../src/template/encoding.ts";

test.each([
  ['{\n"a": 1,\n}', /^data: invalid JSON: .* on line 3$/],
  ["", /invalid JSON/],
  ["[1]", /must be a JSON object/],
  ['{\n"a": "caf\xe9"}', /line 2 is not UTF-8/],
])("the data %j is refused", (json, message) => {
  expect(() => parseJsonData(json, "data")).toThrow(message);
});

test("an assignment sets text at a path, and no prototype", () => {
  expect(withAssignment({ a: { x: 1 } }, "a.b=c=d")).toEqual({ a: { x: 1, b: "c=d" } });
  expect(Object.keys(withAssignment({}, "__proto__.polluted=1"))).toEqual(["__proto__"]);
  expect({}.polluted).toBeUndefined();
  expect(() => withAssignment({}, "=x")).toThrow("name=value");
});

test.each([
  ["UTF-8", (text) => Buffer.from(text)],
  ["UTF-8 with a mark", (text) => Buffer.from(`\ufeff${text}`)],
  ["UTF-16LE", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["UTF-16BE", (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
])("a template in %s is read as text and saved as it was", (_name, save) => {
  const saved = readTemplateText(save("é😀"));
  expect(saved.text).toBe("é😀");
  expect(saved.encode("ü")).toEqual(save("ü"));
});

test("a template in a code page takes ASCII values only", () => {
  const saved = readTemplateText(Buffer.from("caf\xe9", "latin1"));
  expect(saved.encode(`${saved.text}!`).toString("latin1")).toBe("caf\xe9!");
  expect(() => saved.encode(`${saved.text}é`)).toThrow("save the template as UTF-8");
});
