import fc from "fast-check";
import { expect, test } from "vitest";
import { parseJsonData, withAssignment } from "../../src/template/data.ts";
import { readTemplateText } from "../../src/template/encoding.ts";
import { findJsonError } from "../../src/template/json-errors.ts";
import { propertyOptions } from "../support/index.ts";

test.each([
  ['{\n"a": 1,\n}', /^data: invalid JSON at line 2, column 7: a comma may not come before '}'$/],
  ["", "line 1, column 1: the text ends where a value is expected"],
  ['{\r\n"a": [1,\r\n  True]}', "line 3, column 3: expected a value, but found 'True'"],
  ['{"a": 1\n "b": 2}', `line 2, column 2: expected ',' or '}', but found '"'`],
  ["{a: 1}", "column 2: expected a name in double quotes, but found 'a'"],
  ["{'a': 1}", "column 2: strings take straight double quotes"],
  ['{"a" 1}', "column 6: expected ':'"],
  ['{"a": 1 // one\n}', "column 9: JSON has no comments"],
  ['{"a": "C:\\dir"}', "column 10: this is no escape"],
  ['{"a": "x\n"}', "line 1, column 7: this string is not closed"],
  ['{"a": "\t"}', "column 8: a tab or other control character"],
  ['\xef\xbb\xbf{"\xf0\x9f\x98\x80": \x1b}', "column 7: expected a value, but found U+001B"],
  ["{}{}", "column 3: expected the end of the text"],
  ["[1]", /must be a JSON object/],
  ['{\n"a": "caf\xe9"}', /line 2 is not UTF-8/],
])("the data %j is refused", (json, message) => {
  expect(() => parseJsonData(json, "data")).toThrow(message);
});

test("a fault is found in just those texts that JSON.parse refuses", () => {
  const edit = fc.tuple(fc.nat(), fc.nat(1), fc.constantFrom("", ...'{}[],:"\\ \n-0.eu1'));
  const seen = new Set();
  const property = fc.property(fc.json({ maxDepth: 3 }), edit, (json, [place, cut, inserted]) => {
    const at = place % json.length;
    const text = json.slice(0, at) + inserted + json.slice(at + cut);
    const isValid = findJsonError(text) === undefined;
    seen.add(isValid);
    if (isValid) JSON.parse(text);
    else expect(() => JSON.parse(text)).toThrow();
  });
  fc.assert(property, propertyOptions(2000));
  expect(seen.size).toBe(2);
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
