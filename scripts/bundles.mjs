// One CommonJS bundle for each command and one for the library: a single file starts fastest.
import { isAscii } from "node:buffer";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { commands, manifest, root } from "./package.mjs";

// `define` takes only constants. This comes first, so it has to carry the directive.
const PRELUDE = '"use strict";\nconst __ADDON_FOLDER__ = __dirname + "/native";';

async function bundle(entryPoints, options) {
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
    write: false,
    ...options,
  });
  return outputFiles;
}

/** A function of what a module gets, as src/commands/launch.ts loads it. Start-up pays for every byte. */
async function bundleCommands() {
  const files = await bundle(
    commands.map((name) => `src/commands/${name}.ts`),
    {
      banner: { js: `(function (module, require, __dirname) {${PRELUDE}` },
      footer: { js: "})" },
      minifyWhitespace: true,
      minifySyntax: true,
      lineLimit: 160,
    },
  );
  const notAscii = files.find(({ contents }) => !isAscii(contents));
  if (notAscii) throw new Error(`${notAscii.path} is loaded as ASCII: use escapes in regex literals`);
  return files;
}

export async function writeBundles() {
  const modules = bundle(["src/commands/launch.ts", "src/index.ts"], { banner: { js: PRELUDE } });
  for (const { path, contents } of (await Promise.all([modules, bundleCommands()])).flat()) {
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
