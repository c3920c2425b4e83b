import { join } from "node:path";
import { expect, test } from "vitest";
import { root } from "../../scripts/package.mjs";
import { makeTree, type TreeSpec } from "../support/index.ts";

async function check(src: TreeSpec) {
  return (await makeTree({ src })).run("node", [join(root, "scripts/check-imports.mjs"), "."]);
}

test("accepts imports that point down or along, and `process` at the edges", async () => {
  const result = await check({
    "commands/a.ts": 'import { b } from "../copy/b.ts"; process.exitCode = b;',
    "copy/b.ts": 'export { b } from "../template/c.ts";',
    "match/c.ts": '// Not from "../commands/a.ts": the process.\nexport const f = (process) => process.pid;',
    "system/portable/d.ts": 'export const d = process.platform === "win32";',
  });
  expect(result).toPrint(["Checked the imports of 4 files."]);
});

test.each([
  'import { a } from "../syntax/a.ts";',
  'import type {\n  A,\n} from "../syntax/a.ts";',
  'export * from "../syntax/a.ts";',
  'import "../syntax/a.ts";',
  'export const load = () => require("../syntax/a.ts");',
  'export type A = import("../syntax/a.ts").A;',
])("refuses the upward import %j", async (source) => {
  expect(await check({ "match/m.ts": source })).toFail(
    "src/match/m.ts: imports src/syntax/a.ts, which is in a higher layer",
  );
});

test.each([
  ["output/o.ts", "export const { env } = process;", "uses `process`"],
  ["system/native/n.ts", "export const pid = globalThis.process.pid;", "uses `process`"],
  ["output/o.ts", 'export { env } from "node:process";', "imports `process`"],
  ["library/l.ts", "process.exit(1);", "changes `process`"],
  ["index.ts", "process.exitCode = 1;", "changes `process`"],
  ["utils/u.ts", "", "is in no layer"],
  ["match/m.ts", 'import "../../test/t.ts";', "imports test/t.ts, which is in no layer"],
])("refuses %s holding %j", async (file, source, fault) => {
  expect(await check({ [file]: source })).toFail(`src/${file}: ${fault}`);
});

test("refuses a circle of imports, even of types", async () => {
  const result = await check({
    "match/a.ts": 'import type { B } from "./b.ts";',
    "match/b.ts": 'import type { A } from "./a.ts";',
  });
  expect(result).toFail("is in a circle of imports: src/match/a.ts -> src/match/b.ts -> src/match/a.ts");
});
