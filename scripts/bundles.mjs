// One CommonJS bundle for each command and one for the library: a single file starts fastest.
import { isAscii } from "node:buffer";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { commands, manifest, root } from "./package.mjs";

export async function writeBundles() {
  const entryPoints = [...[...commands, "launch"].map((name) => `src/commands/${name}.ts`), "src/index.ts"];
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: entryPoints.filter((file) => existsSync(join(root, file))),
    entryNames: "[name]",
    outdir: "dist",
    bundle: true,
    packages: "external",
    format: "cjs",
    platform: "node",
    target: "node20",
    define: { __VERSION__: JSON.stringify(manifest.version) },
    // `define` takes only constants. The banner comes first, so it has to carry the directive.
    banner: { js: '"use strict";\nconst __ADDON_FOLDER__ = __dirname + "/native";' },
    // Start-up pays for every byte. Names are kept, for stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 160,
    write: false,
  });
  for (const { path, contents } of outputFiles) {
    if (!isAscii(contents)) throw new Error(`${path} is loaded as ASCII: use escapes in regex literals`);
    if (existsSync(path) && readFileSync(path).equals(contents)) continue;
    // V8 would take the old bytecode for the new source, if the two had the same length.
    rmSync(path.replace(/js$/, "cache"), { force: true });
    // A test run beside this build never sees half a bundle.
    const draft = `${path}.${process.pid}`;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(draft, contents);
    renameSync(draft, path);
  }
}
