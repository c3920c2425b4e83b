// Bundles the code as parts, each a function that V8 neither compiles nor runs until it is required.
// In one plain esbuild bundle every function of a lazy module is declared at start-up, which costs
// several milliseconds. Inside a part, modules share one scope as usual.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, posix } from "node:path";
import { build, transform } from "esbuild";
import { root } from "./package.mjs";

const OPTIONS = {
  absWorkingDir: root,
  bundle: true,
  format: "cjs",
  platform: "node",
  target: "node20",
  // Its main file is a bundle already, which would hide its dependencies from the list of licences.
  alias: { minimatch: createRequire(import.meta.url).resolve("minimatch/raw") },
  legalComments: "none",
  logOverride: { "unsupported-require-call": "silent" },
  outdir: "dist",
  write: false,
};

/** Runs at the top of the bundle. A module's id is its part's number, a colon and its path. */
function makeRequire(parts, builtin) {
  const started = [];
  const providers = new Map();
  const modules = new Map();
  const provide = (id, provider) => providers.set(id, provider);
  return function load(id) {
    let loaded = modules.get(id);
    if (loaded !== undefined) return loaded;
    const part = Number.parseInt(id, 10);
    if (Number.isNaN(part)) return builtin(id);
    if (!started[part]) parts[part](load, provide);
    started[part] = true;
    loaded = providers.get(id)();
    modules.set(id, loaded);
    return loaded;
  };
}

const isOurs = (file) => file.startsWith("src/");

/** What each of our files imports, as esbuild resolves it, and every file that the bundle draws on. */
async function readGraph(entries) {
  const stdin = { contents: entries.map((file) => `require("./${file}");`).join(""), resolveDir: root };
  const { inputs } = (await build({ ...OPTIONS, stdin, metafile: true })).metafile;
  const files = Object.keys(inputs);
  const importsOf = (file) => inputs[file].imports.filter(({ external }) => !external);
  return { files, imports: new Map(files.filter(isOurs).map((file) => [file, importsOf(file)])) };
}

async function readExports(files) {
  const options = { ...OPTIONS, bundle: false, alias: {}, format: "esm", entryPoints: files, metafile: true };
  const { outputs } = (await build(options)).metafile;
  return new Map(Object.values(outputs).map(({ entryPoint, exports }) => [entryPoint, exports]));
}

/** Files share a part if the same entries and lazy modules import them, or if all of `main` do. */
function partition(imports, entries, main) {
  const lazy = [...imports.values()].flat().filter(({ kind }) => kind === "require-call");
  const importers = new Map();
  for (const start of new Set([...entries, ...lazy.map(({ path }) => path)])) {
    const reached = new Set([start]);
    for (const file of reached) {
      importers.set(file, [...(importers.get(file) ?? []), start]);
      for (const { path, kind } of imports.get(file) ?? []) if (kind !== "require-call") reached.add(path);
    }
  }
  const parts = new Map();
  for (const [file, starts] of importers) {
    const shared = main.every((entry) => starts.includes(entry)) ? "engine" : starts.join();
    const key = isOurs(file) ? shared : file;
    parts.set(key, [...(parts.get(key) ?? []), file]);
  }
  return [...parts.values()];
}

/** Gives `bundle.js` the code that defines `load`, the id of each file, and the files that were bundled. */
export async function bundleParts(entries, main, define) {
  const { files, imports } = await readGraph(entries);
  const exportsOf = await readExports([...imports.keys()]);
  const parts = partition(imports, entries, main);
  const partOf = new Map(parts.flatMap((part, index) => part.map((file) => [file, index])));
  const idOf = (file) => `${partOf.get(file)}:${file.replace(/^.*node_modules\/|^src\//, "")}`;
  const crosses = (file, { path, kind }) => kind === "require-call" || partOf.get(path) !== partOf.get(file);
  const wanted = new Set(entries);
  for (const [file, list] of imports) for (const each of list) if (crosses(file, each)) wanted.add(each.path);

  const otherParts = {
    name: "other parts",
    setup(plugin) {
      plugin.onResolve({ filter: /./ }, ({ importer, path, kind }) => {
        const file = posix.relative(root.replaceAll("\\", "/"), importer.replaceAll("\\", "/"));
        const found = imports.get(file)?.find((each) => each.original === path && each.kind === kind);
        return found && crosses(file, found) ? { path: idOf(found.path), external: true } : undefined;
      });
    },
  };

  function provider(file, index) {
    const path = JSON.stringify(`./${file}`);
    if (!isOurs(file)) return `__provide("${idOf(file)}", () => require(${path}));`;
    // Another part gets the values as they are when it first asks.
    if (/^export (let|var) /m.test(readFileSync(join(root, file), "utf8"))) {
      throw new Error(`${file} exports a variable: export a function that reads it`);
    }
    const fields = exportsOf.get(file).map((name) => `${name}: m${index}.${name}`);
    return `import * as m${index} from ${path}; __provide("${idOf(file)}", () => ({ ${fields} }));`;
  }

  async function bundlePart(part) {
    const contents = part.filter((file) => wanted.has(file)).map(provider);
    const stdin = { contents: contents.join("\n"), resolveDir: root };
    const { outputFiles } = await build({ ...OPTIONS, stdin, define, plugins: [otherParts] });
    // As a step of its own this keeps top-level names, which stack traces and class names need.
    const { code } = await transform(outputFiles[0].text, { minify: true, lineLimit: 160 });
    return `function (require, __provide) {\n${code}}`;
  }

  const functions = await Promise.all(parts.map(bundlePart));
  return { code: `const load = (${makeRequire})([${functions.join(",\n")}], builtin);`, idOf, files };
}
