// One CommonJS bundle for each command and one for the library: a single file starts fastest.
import { existsSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { commands, manifest, root } from "./package.mjs";

export async function writeBundles() {
  const entryPoints = [...commands.map((name) => `src/commands/${name}.ts`), "src/index.ts"];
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
    write: false,
  });
  for (const { path, contents } of outputFiles) {
    // A test run beside this build never sees half a bundle.
    const draft = `${path}.${process.pid}`;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(draft, contents);
    renameSync(draft, path);
  }
}
