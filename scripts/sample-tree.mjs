// Makes the small project in which the examples of the README and the cookbook run.
// Usage: node scripts/sample-tree.mjs NEW_FOLDER
import { execFileSync } from "node:child_process";
import { lutimesSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const FILES = {
  ".env": "PORT=8080\n",
  ".gitignore": "node_modules\ndist\n*.log\n.env\n",
  "README.md": "# Shop\n",
  "debug.log": "started\n",
  "dist/main.js": "start();\n",
  "dist/main.js.map": "{}\n",
  "docs/guide.md": "# Guide\n\nAdd things to the cart.\n",
  "docs/release notes.md": "# 1.0\n",
  "media/intro.mp4": Buffer.alloc(3_000_000),
  "media/logo.png": Buffer.alloc(40_000),
  "node_modules/pad/index.ts": "export {};\n",
  "node_modules/pad/package.json": '{ "name": "pad" }\n',
  "package.json": '{ "name": "shop" }\n',
  "scripts/deploy.sh": "#!/bin/sh\n",
  "src/cart.test.ts": 'import "./cart.ts";\n',
  "src/cart.ts": "// TODO: discounts\nexport const cart = [];\n",
  "src/main.ts": 'import "./ui/button.tsx";\n',
  "src/ui/button.tsx": "export const button = <button />;\n",
};
const LINKS = { "docs/latest": "guide.md", "docs/old": "gone.md" };
const RECENT = "src/cart.ts";
const LONG_AGO = new Date("2024-05-01T12:00:00Z");

export function writeSampleTree(folder) {
  mkdirSync(folder);
  for (const [path, contents] of Object.entries(FILES)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), contents, { mode: path.endsWith(".sh") ? 0o755 : 0o644 });
  }
  for (const [path, target] of Object.entries(LINKS)) symlinkSync(target, join(folder, path));
  for (const path of readdirSync(folder, { recursive: true })) {
    if (path !== RECENT) lutimesSync(join(folder, path), LONG_AGO, LONG_AGO);
  }
  // Inside a git hook, variables such as GIT_DIR would lead git to another repository.
  const git = (...args) => execFileSync("git", args, { cwd: folder, env: { PATH: process.env.PATH } });
  git("init", "--quiet", "--template=");
  git("add", "--all");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  try {
    if (process.argv.length !== 3) throw new Error("give the name of one new folder");
    writeSampleTree(process.argv[2]);
  } catch (error) {
    console.error(`sample-tree: ${error.message}`);
    process.exitCode = 1;
  }
}
