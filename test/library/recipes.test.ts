// Runs each example in docs/library.md and docs/glob.md, and compares its output with the comment at its end.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { file, folder, link, makeTree } from "../support/index.ts";
import { packageFolder } from "./walks.ts";

const page = ["library", "glob"]
  .map((name) => readFileSync(new URL(`../../docs/${name}.md`, import.meta.url), "utf8"))
  .join("\n");
const examples = [...page.matchAll(/^```js\n(.*?)^```/gms)].map((match) => ({
  code: match[1],
  heading: [...page.slice(0, match.index).matchAll(/^#+ (.*)/gm)].at(-1)[1],
}));

test("the page has a recipe for each classic walker", () => {
  expect(examples.map(({ heading }) => heading)).toEqual(
    expect.arrayContaining([
      "List contents before their folder",
      "List files or folders, and collect the errors",
      "List each file once across many roots",
      "Visit entries with a callback",
    ]),
  );
});

test.each(examples)("$heading", async ({ code }) => {
  const spec = {
    docs: { "big.pdf": file({ size: 3_000_000 }), "guide.md": "text", code: link("../src") },
    src: { ".env": "", "main.ts": "code", "main.ts.bak": "", lib: { "util.ts": "code" } },
    private: folder({ secret: "" }, { mode: 0 }),
    node_modules: { tsfind: link(packageFolder()) },
    "example.mjs": code,
  };
  const [, inOrder, comment] = /\/\/ Prints(, in order)?:\n(.*)\n$/s.exec(code);
  const lines = comment.split("\n").map((line) => line.slice("// ".length));
  const result = await (await makeTree(spec, { asUser: true })).run("node", ["example.mjs"]);
  expect(result)[inOrder ? "toPrintInOrder" : "toPrint"](lines);
});
