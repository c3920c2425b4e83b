// Writes the library's declarations to dist/types: those that its entry points lead to, and no others.
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { libraries, root } from "./package.mjs";

const RELATIVE_IMPORT = /(?:from |import\()"(\.[^"]+)\.ts"/g;

const emitted = mkdtempSync(join(tmpdir(), "tsfind-types-"));
try {
  const flags = "--noEmit false --noCheck --declaration --emitDeclarationOnly --rootDir src".split(" ");
  const compiler = join(root, "node_modules/typescript/bin/tsc");
  execFileSync(process.execPath, [compiler, ...flags, "--outDir", emitted], { cwd: root, stdio: "inherit" });

  const target = join(root, "dist/types");
  rmSync(target, { recursive: true, force: true });
  const reached = new Set(libraries.map((entry) => `${entry}.d.ts`));
  for (const file of reached) {
    cpSync(join(emitted, file), join(target, file));
    for (const [, path] of readFileSync(join(emitted, file), "utf8").matchAll(RELATIVE_IMPORT)) {
      reached.add(join(dirname(file), `${path}.d.ts`));
    }
  }
  // As in dist/glob.js, the module is the function itself, and the other exports are its properties.
  writeFileSync(join(target, "glob-module.d.ts"), 'import { glob } from "./glob.js";\nexport = glob;\n');
} finally {
  rmSync(emitted, { recursive: true, force: true });
}
