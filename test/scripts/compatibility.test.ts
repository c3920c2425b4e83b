import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { currentPage, page } from "../../scripts/compatibility.mjs";

test("the table of primaries is current; if not, run node scripts/compatibility.mjs", async () => {
  expect(readFileSync(page, "utf8")).toBe(await currentPage());
});
