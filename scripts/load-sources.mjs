import { createRequire } from "node:module";
import { join } from "node:path";
import { compileFunction } from "node:vm";
import { build } from "esbuild";
import { root } from "./package.mjs";

/** All that these files under src export, as one object. Node 20 cannot import TypeScript. */
export async function loadSources(files) {
  const contents = files.map((file) => `export * from "./${file}";`).join("\n");
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: join(root, "src") },
    bundle: true,
    platform: "node",
    packages: "external",
    write: false,
  });
  const module = { exports: {} };
  compileFunction(outputFiles[0].text, ["module", "require"])(module, createRequire(import.meta.url));
  return module.exports;
}
