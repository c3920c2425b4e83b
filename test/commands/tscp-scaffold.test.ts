import { statSync } from "node:fs";
import { expect, test } from "vitest";
import { listed } from "../copy/snapshot.ts";
import { bytes, file, hardLink, link, makeTree } from "../support/index.ts";

const json = (data) => ["-j", JSON.stringify(data)];

test("names branch, and with no operands . is copied as ./target", async () => {
  const tree = await makeTree({
    "bar.txt.tpl": "{{#each file}}[{{this}}]{{/each}}",
    "{{dir}}": { "{{file}}": "{{@branch.dir}} {{@index.dir}} {{@index.file}}", "plain.txt": "{{dir}}" },
  });
  const data = json({ dir: "dir1\ndir2", file: ["file1.txt.tpl", "file2.txt.tpl"] });
  const inside = (dir) => [dir, ...["file1", "file2", "plain"].map((name) => `${dir}/${name}.txt`)];
  expect(await tree.tscp(...data)).toPrint([]);
  expect(await tree.tscp("-uv", ...data)).toPrint([]);
  expect(await listed(tree, "target")).toEqual(["bar.txt", ...inside("dir1"), ...inside("dir2")]);
  expect(["bar.txt", "dir2/file1.txt", "dir1/plain.txt"].map((path) => tree.read(`target/${path}`))).toEqual([
    "[file1.txt.tpl][file2.txt.tpl]",
    "dir2 1 0",
    "{{dir}}",
  ]);
});

test("without data, nothing is a template", async () => {
  const tree = await makeTree({ s: { "{{a}}.tpl": "{{a}}" } });
  await tree.tscp("s", "d");
  expect(tree.read("d/{{a}}.tpl")).toBe("{{a}}");
});

test("values are escaped in HTML, XML and SVG only, and a filled file keeps its mode", async () => {
  const names = ["a.html", "b.XML", "c.svg", "d.sh"];
  const s = Object.fromEntries(names.map((name) => [`${name}.tpl`, file({ content: "{{v}}", mode: 0o750 })]));
  const tree = await makeTree({ s });
  expect(await tree.tscp("--verify", "--set", "v=<&>", "s", "d")).toPrint([]);
  expect(names.map((name) => tree.read(`d/${name}`))).toEqual([...Array(3).fill("&lt;&amp;&gt;"), "<&>"]);
  expect(statSync(tree.path("d/d.sh")).mode & 0o777).toBe(0o750);
});

test("later data wins, and a single file can be filled", async () => {
  const tree = await makeTree({
    "{{a}}.tpl": "{{a}}{{b}}{{c.d}}{{c.e}}",
    data: '{"b":2,"c":{"d":3,"e":0}}',
    out: {},
  });
  const options = [...json({ a: 1, b: 0 }), "--data", "data", "--set", bytes("c.e=\xe9")];
  await tree.tscp(...options, "{{a}}.tpl", "out");
  await tree.tscp(...options, "{{a}}.tpl", "out/{{b}}.tpl");
  expect([tree.read("out/1"), tree.read("out/{{b}}.tpl")]).toEqual(Array(2).fill(bytes("123\xe9")));
});

test.each([
  ["UTF-8 with a mark", (text) => Buffer.from(`\ufeff${text}`)],
  ["UTF-16LE", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["UTF-16BE", (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
  ["UTF-16LE with no mark", (text) => Buffer.from(text, "utf16le")],
])("data in %s", async (_name, save) => {
  const tree = await makeTree({ "f.tpl": "{{a}}", data: save('{\r\n"a": "é😀"\r\n}\r\n') });
  expect(await tree.shell("cat data | tscp --data - f.tpl f")).toPrint([]);
  expect(tree.read("f")).toBe("é😀");
});

test("a value with slashes makes folders, and branches are not linked to each other", async () => {
  const tree = await makeTree({
    s: { "{{p}}": { a: "x", b: hardLink("s/{{p}}/a") }, "{{p}}.ln": link("{{p}}") },
  });
  expect(await tree.tscp(...json({ p: ["com/x", "com/y"] }), "s", "d")).toPrint([]);
  expect(await tree.shell("find d ! -type d -printf '%P %n%l\\n'")).toPrint(
    ["x", "y"].flatMap((name) => [`com/${name}/a 1`, `com/${name}/b 1`, `com/${name}.ln 1{{p}}`]),
  );
});

test("many branches need few descriptors", async () => {
  const tree = await makeTree({ s: { "{{n}}": { sub: { "f.tpl": "{{@branch.n}}" } } } });
  const data = JSON.stringify({ n: [...Array(100).keys()] });
  expect(await tree.shell(`ulimit -n 32; tscp -j '${data}' s d && cat d/{0,99}/sub/f && echo`)).toPrint([
    "099",
  ]);
});

test("templates that are not chosen are not read", async () => {
  const tree = await makeTree({ s: { "a.tpl": "{{a}}", "{{broken": { "b.tpl": "{{b}}" } } });
  expect(await tree.tscp("--set", "a=1", "--where", "-name a.*", "s", "d")).toPrint([]);
  expect(await listed(tree, "d")).toEqual(["a"]);
});

const many = [...Array(400).keys()];

test.each([
  [{ "x.tpl": "\n{{who}}" }, {}, "'s/x.tpl': line 2: {{who}} has no value"],
  [{ "{{who}}": {} }, {}, "'s/{{who}}': in its name: line 1: {{who}} has no value"],
  [{ "{{a}}.tpl": "{{@branch.a.b}}" }, { a: ["x"] }, "{{@branch.a.b}} has no value"],
  [{ "{{a}}": "" }, { a: "../out" }, "'../out' would lead out of its folder"],
  [{ "{{a}}": {} }, { a: ["x", "/etc"] }, "would lead out"],
  [{ "{{a}}": "" }, { a: "...tpl" }, "would lead out"],
  [{ "{{a}}": "" }, { a: "" }, "'' is not a name"],
  [{ "{{a}}": "" }, { a: "x\0" }, "is not a name"],
  [{ "{{a}}": "" }, { a: "é".repeat(128) }, "longer than 255 bytes"],
  [{ "{{a}}": {} }, { a: ["x", "x"] }, "names collide: it gives 'd/x' twice"],
  [{ x: "", "x.tpl": "" }, {}, "names collide"],
  [{ x: link("/"), "{{a}}": "" }, { a: "x/y" }, "names collide"],
  [{ "{{a}}-{{b}}": "" }, { a: many, b: many }, "more than 100,000 branches"],
  [{ "{{a}}{{b}}{{c}}{{d}}{{e}}": "" }, { a: many, b: many, c: many, d: many, e: [] }, "100,000 branches"],
])("the fault in %j is found before anything is written", async (faulty, data, message) => {
  const tree = await makeTree({ s: { ...faulty, good: "", other: { good: "" } } });
  const before = await tree.list();
  expect(await tree.tscp("-f", ...json(data), "s", "d")).toFail(message);
  expect(await tree.list()).toEqual(before);
});

test("--fill is a filter", async () => {
  const tree = await makeTree();
  expect(await tree.shell("echo 'Hi {name} {a.b} { x }' | tscp --fill name=you a.b==")).toPrint([
    "Hi you = { x }",
  ]);
  expect(await tree.shell("yes {a} | tscp --fill -j '{\"a\":1}' | head -n 1")).toPrint(["1"]);
  expect(await tree.shell("echo {who} | tscp --fill a=1")).toFail("line 1: {who} has no value");
  expect(await tree.shell("echo | tscp --fill a")).toFail("'a' is not of the form name=value");
});
