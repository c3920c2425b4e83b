// Bundles the library and the launcher as CommonJS, and each command for the launcher to load.
import { isAscii } from "node:buffer";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build, transform } from "esbuild";
import { commands, manifest, root } from "./package.mjs";
import { splitCommand } from "./split-command.mjs";

// `define` takes only constants. This comes first, so it has to carry the directive.
const PRELUDE = '"use strict";\nconst __ADDON_DIRECTORY__ = __dirname + "/native";';

const OPTIONS = {
  absWorkingDir: root,
  entryNames: "[name]",
  outdir: "dist",
  bundle: true,
  packages: "external",
  platform: "node",
  target: "node20",
  define: { __VERSION__: JSON.stringify(manifest.version) },
  write: false,
};

// As esbuild prints them.
const IMPORT = /^import (?:\* as (\w+)|(\{[^}]*\})) from ("[^"]+");$/gm;
const EXPORT_LIST = /^export \{([^}]*)\};$/m;

/** A function of what src/commands/launch.ts gives it. Plain bindings are quicker to set up than getters. */
async function asFunction(name, source) {
  const body = source
    .replace(IMPORT, (_, whole, names, from) => {
      const origin = from.startsWith('"./') ? "__core" : `require(${from})`;
      return `const ${whole ?? names.replaceAll(" as ", ": ")} = ${origin};`;
    })
    .replace(EXPORT_LIST, (_, names) => `return {${names.replace(/(\S+) as (\w+)/g, "$2: $1")}};`);
  // Top-level names are kept, for stack traces.
  const { code } = await transform(body, { minify: true, lineLimit: 160 });
  const contents = Buffer.from(`(function (require, __dirname, __later, __core) {${PRELUDE}\n${code}})`);
  if (!isAscii(contents)) throw new Error(`${name} is loaded as ASCII: use escapes in regex literals`);
  return { path: join(root, `dist/${name}.js`), contents };
}

async function bundleCommand(command) {
  const { core, later } = await splitCommand(command, OPTIONS);
  return Promise.all([asFunction(command, core), asFunction(`${command}-later`, later)]);
}

export async function writeBundles() {
  const entryPoints = ["src/commands/launch.ts", "src/index.ts"];
  const modules = build({ ...OPTIONS, entryPoints, format: "cjs", banner: { js: PRELUDE } });
  const groups = await Promise.all([
    modules.then(({ outputFiles }) => outputFiles),
    ...commands.map(bundleCommand),
  ]);
  for (const { path, contents } of groups.flat()) {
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
