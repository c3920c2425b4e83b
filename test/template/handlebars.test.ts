import fc from "fast-check";
import Handlebars from "handlebars";
import { expect, test } from "vitest";
import { NameTemplate, rootScope } from "../../src/template/file-names.ts";
import { HandlebarsTemplate } from "../../src/template/handlebars.ts";
import { propertyOptions } from "../support/index.ts";

const render = (source, data = {}, escaping = "none") =>
  new HandlebarsTemplate(source).render(rootScope(data), escaping);

test("values are escaped only in markup, and never between three braces", () => {
  expect(render("{{a}}", { a: "<&>" })).toBe("<&>");
  expect(render("{{a}} {{{a}}}", { a: "<&'>" }, "markup")).toBe("&lt;&amp;&#x27;&gt; <&'>");
});

test.each([
  ["a\r\nb {{ who.name }} c", "line 2: {{ who.name }} has no value"],
  ["{{#each gone}}\n{{/each}}", "line 1: {{#each gone}} has no value"],
  ["{{#each list}}{{name}}{{/each}}", "{{name}} has no value"],
  ["{{#each text}}{{/each}}", "is not a list or an object"],
  ["{{object}}", "is not text"],
  ["{{upper text}}", "calls a helper that does not exist"],
  ["{{#repeat 3}}{{/repeat}}", "is not if, unless, each or with"],
  ["{{> header}}", "is a partial"],
  ["\n{{#if a}}", "line 2: a block or placeholder is not closed"],
  ["\n\n{{#if a}}{{/each}}", "line 3: if doesn't match each"],
  ["\n\0", "line 2: a template cannot hold NUL"],
  ["{{\x1b}}", "{{\\x1b}} has no value"],
  ["{{constructor}}", "has no value"],
  ["{{object.__proto__}}", "has no value"],
  ['{{lookup text "constructor"}}', "has no value"],
])("%j is refused", (source, message) => {
  expect(() => render(source, { list: [{}], text: "t", object: {} })).toThrow(message);
});

test("a condition, or a block with an else, may ask about a missing value", () => {
  expect(render("{{#if a}}1{{/if}}{{#unless a}}2{{/unless}}{{#each a}}{{else}}3{{/each}}")).toBe("23");
});

test("data is never a template", () => {
  expect(render("{{a}}", { a: "{{b}}", b: 1 })).toBe("{{b}}");
});

test("the work that a template asks for is bounded", () => {
  const nest = (open, close, levels, body = "") => open.repeat(levels) + body + close.repeat(levels);
  const data = { list: Array(100).fill(0), long: "x".repeat(1e6) };
  expect(() => render(nest("{{#each @root.list}}", "{{/each}}", 9), data)).toThrow("steps");
  expect(() => render("{{#each list}}{{../long}}{{/each}}", data)).toThrow("characters");
  expect(() => render(nest("{{#if 1}}", "{{/if}}", 300))).toThrow("nested");
  expect(() => render(`{{#if 0}}${"{{else if 0}}".repeat(1e5)}{{/if}}`)).toThrow("nested");
  expect(() => render(`{{a ${nest("(a ", ")", 1e5)}}}`)).toThrow("nested");
  expect(render("{{#if 0}}{{else if 1}}x{{/if}}".repeat(300))).toHaveLength(300);
  expect(() => render(" ".repeat(5000))).toThrow("blank characters");
});

test("whatever is filled equals what Handlebars' compiler gives", () => {
  const data = { a: "<x>", n: 0, e: "", t: true, f: false, z: null, none: [], list: [1, "&", { a: 2 }] };
  data.o = { a: "in", list: ["p", "q"], n: 5 };
  const paths =
    "a n e t f z none list o o.a o.list this . ../a ../n @root.a @index @key @first @last @../index";
  const path = fc.constantFrom(...paths.split(" "), "x", "i", "list.length", "list.[1]");
  const { program } = fc.letrec((tie) => ({
    program: fc.array(tie("statement"), { maxLength: 3 }).map((parts) => parts.join("")),
    statement: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom("text", " ", "\n", "{{! c }}", "\\{{a}} ", "{{lookup @root.o 'a'}}"),
      path.map((name) => `{{${name}}}`),
      path.map((name) => `{{~{${name}}~}}`),
      fc
        .tuple(fc.constantFrom("if", "unless", "each", "with"), path, tie("program"), tie("program"))
        .map(([helper, name, yes, no]) => `{{#${helper} ${name}}}${yes}{{else}}${no}{{/${helper}}}`),
      fc.tuple(path, tie("program")).map(([name, body]) => `{{#each ${name} as |x i|}}\n${body}{{/each}}`),
      fc
        .tuple(fc.constantFrom("#", "^"), path, tie("program"))
        .map(([mark, name, body]) => `{{${mark}${name}}}${body}{{/${name}}}`),
    ),
  }));
  let compared = 0;
  fc.assert(
    fc.property(program, (source) => {
      let ours: string;
      try {
        ours = render(source, data, "markup");
      } catch (error) {
        return expect(error.message).toMatch(/has no value|is not (text|a list)/) && undefined;
      }
      compared++;
      expect(ours).toBe(Handlebars.compile(source)(data));
    }),
    propertyOptions(600),
  );
  expect(compared).toBeGreaterThan(100);
});

const branches = (name, data, scope = rootScope(data)) =>
  [...new NameTemplate(name, scope.data).branches(scope)].filter(Boolean);

test.each([
  ["{{a}}.txt", { a: "one" }, ["one.txt"]],
  ["{{a}}", { a: "x\r\ny\n\n" }, ["x", "y"]],
  ["{{a}}-{{b}}", { a: [1, 2], b: "x\ny" }, ["1-x", "1-y", "2-x", "2-y"]],
  ["{{a}}-{{a}}-{{@index.a}}", { a: ["x", "y"] }, ["x-x-0", "y-y-1"]],
  ["{{pages.slug}}", { pages: [{ slug: "a" }, { slug: ["b", "c"] }] }, ["a", "b", "c"]],
  ["{{a.[1]}}{{a.length}}", { a: ["x", "y"] }, ["y2"]],
  ["{{a.[0]}}|{{a.[1]}}|{{lookup a 2}}|{{a.length}}", { a: "😀x" }, ["😀||x|3"]],
  ["{{a}}", { a: [] }, []],
])("the name %s branches", (name, data, names) => {
  expect(branches(name, data).map((branch) => branch.name)).toEqual(names);
});

test("inside a branch, names keep its choice and contents see the whole list too", () => {
  const [, { scope }] = branches("{{dir}}", { dir: ["x", "y"] });
  expect(branches("{{dir}}.c", {}, scope).map((branch) => branch.name)).toEqual(["y.c"]);
  const source = "{{@branch.dir}} {{#each dir}}{{@index}}{{this}}{{@index.dir}} {{/each}}";
  expect(new HandlebarsTemplate(source).render(scope, "none")).toBe("y 0x1 1y1 ");
});
