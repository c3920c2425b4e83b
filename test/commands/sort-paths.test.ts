import fc from "fast-check";
import { expect, test } from "vitest";
import { makeTree, nested, propertyOptions } from "../support/index.ts";

const byNames = (a: string, b: string) =>
  Buffer.compare(Buffer.from(a.replaceAll("/", "\0")), Buffer.from(b.replaceAll("/", "\0")));

test("-sort path compares name by name at any depth, and across roots that nest", async () => {
  const path = fc.array(fc.constantFrom("a", "a", "a", "a-", "b"), { minLength: 1, maxLength: 24 });
  const paths = fc.sample(path, { ...propertyOptions(60) }).map((names) => `t/${names.join("/")}/f`);
  const tree = await makeTree({
    ...Object.fromEntries(paths.map((each) => [each, ""])),
    "t/a/z": nested(40, "a"),
  });
  const roots = ["t/a", "t", "t/a/z/"];
  const { lines } = await tree.tsfind(...roots);
  expect(lines.length).toBeGreaterThan(100);
  expect(await tree.tsfind(...roots, "-sort", "path")).toPrintInOrder(lines.sort(byNames));
});

test("-sort natural looks past folders whose numbers are equal", async () => {
  const tree = await makeTree({ "v01/z": "", "v1/b": "", "v10/a": "", "v9/a": "" });
  expect(await tree.tsfind("-type", "f", "-sort", "natural")).toPrintInOrder([
    "./v1/b",
    "./v01/z",
    "./v9/a",
    "./v10/a",
  ]);
});
