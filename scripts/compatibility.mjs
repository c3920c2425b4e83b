// Rewrites the table in docs/compatibility.md from the records of the flags and primaries.
// Usage: node scripts/compatibility.mjs
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { loadSources } from "./load-sources.mjs";
import { root } from "./package.mjs";

export const page = join(root, "docs/compatibility.md");

const MARK = "<!-- The rest is written by `node scripts/compatibility.mjs`. -->\n";
const DIALECTS = {
  posix: "POSIX",
  gnu: "GNU find",
  bsd: "FreeBSD and macOS",
  bfs: "bfs",
  tsfind: "tsfind's own",
};

export async function currentPage() {
  const { FLAGS, allPrimaries, usageOf } = await loadSources([
    "primaries/registry.ts",
    "syntax/find/flags.ts",
    "syntax/help.ts",
  ]);
  const row = (record) => {
    const meaning = record.summary.replace(/[*<\\]/g, "\\$&");
    const cells = [`\`${usageOf(record)}\``, record.kind ?? "flag", meaning];
    return `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |\n`;
  };
  const tables = Object.entries(DIALECTS).map(([dialect, title]) => {
    const rows = [...FLAGS, ...allPrimaries()].filter((record) => record.dialect === dialect).map(row);
    return `\n### ${title}\n\n| Syntax | Kind | Meaning |\n|---|---|---|\n${rows.join("")}`;
  });
  return readFileSync(page, "utf8").split(MARK)[0] + MARK + tables.join("");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(page, await currentPage());
