// Rewrites the table in docs/compatibility.md from the records of the flags and primaries.
// Usage: node scripts/compatibility.mjs
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { compileFunction } from "node:vm";
import { buildSync } from "esbuild";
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

/** Node 20 cannot import TypeScript. */
function loadRecords() {
  const contents = `export { PRIMARIES } from "./src/primaries/registry.ts";
    export { FLAGS } from "./src/syntax/find/flags.ts";
    export { usageOf } from "./src/syntax/find/help.ts";`;
  const options = {
    stdin: { contents, resolveDir: root },
    bundle: true,
    platform: "node",
    packages: "external",
  };
  const [{ text }] = buildSync({ ...options, write: false }).outputFiles;
  const module = { exports: {} };
  compileFunction(text, ["module", "require"])(module, createRequire(import.meta.url));
  return module.exports;
}

export function currentPage() {
  const { FLAGS, PRIMARIES, usageOf } = loadRecords();
  const row = (record) => {
    const meaning = record.summary.replace(/[*<\\]/g, "\\$&");
    const cells = [`\`${usageOf(record)}\``, record.kind ?? "flag", meaning];
    return `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |\n`;
  };
  const tables = Object.entries(DIALECTS).map(([dialect, title]) => {
    const rows = [...FLAGS, ...PRIMARIES].filter((record) => record.dialect === dialect).map(row);
    return `\n### ${title}\n\n| Syntax | Kind | Meaning |\n|---|---|---|\n${rows.join("")}`;
  });
  return readFileSync(page, "utf8").split(MARK)[0] + MARK + tables.join("");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(page, currentPage());
