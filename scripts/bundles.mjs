// Writes the JavaScript in dist: one bundle of all the code, its launcher, and the library's entry points.
import { isAscii } from "node:buffer";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { build, transform } from "esbuild";
import { licenseNotices } from "./licenses.mjs";
import { commands, dist, libraries, manifest, root } from "./package.mjs";

const OPTIONS = {
  absWorkingDir: root,
  bundle: true,
  format: "cjs",
  platform: "node",
  target: "node20",
  write: false,
};

const ENTRIES = [...[...commands, "code-cache"].map((name) => `commands/${name}`), ...libraries];

/** esbuild runs a module that is reached by `require` only when that call is made. */
function entryTable() {
  const rows = ENTRIES.map((path) => `"${path.split("/").at(-1)}": () => require("./${path}.ts"),`);
  return `module.exports = {${rows.join("\n")}};`;
}

async function bundle() {
  const { outputFiles, metafile } = await build({
    ...OPTIONS,
    stdin: { contents: entryTable(), resolveDir: join(root, "src") },
    define: { __VERSION__: JSON.stringify(manifest.version) },
    // Its main file is a bundle already, which would hide its dependencies from the list of licences.
    alias: { minimatch: createRequire(import.meta.url).resolve("minimatch/raw") },
    legalComments: "none",
    metafile: true,
  });
  // As a step of its own this keeps top-level names, which stack traces and class names need.
  const { code } = await transform(outputFiles[0].text, { minify: true, lineLimit: 160 });
  if (!isAscii(Buffer.from(code)))
    throw new Error("the bundle is read as ASCII: use escapes in regex literals");
  // The function is both the value of the file as a script and its export as a CommonJS module.
  // Since `require` is its parameter, the bundler of a program that imports us leaves those calls alone.
  const script = `(typeof exports === "object" && exports === this ? module : {}).exports =
(function (module, require, __DIST_DIRECTORY__) {"use strict";\n${code}});\n`;
  const hash = createHash("sha256").update(script).digest("hex").slice(0, 16);
  return {
    "bundle.js": `// ${hash}\n${script}`,
    "LICENSES.txt": licenseNotices(Object.keys(metafile.inputs)),
  };
}

async function launcher() {
  const entryPoints = ["src/commands/launch.ts"];
  const { outputFiles } = await build({ ...OPTIONS, entryPoints, external: ["./bundle.js"] });
  return { "launch.js": outputFiles[0].text };
}

async function exportedNames(entry) {
  const entryPoints = [`src/${entry}.ts`];
  const { metafile } = await build({ ...OPTIONS, entryPoints, bundle: false, format: "esm", metafile: true });
  return Object.values(metafile.outputs)[0].exports;
}

async function entryPoint(entry) {
  const exported = await exportedNames(entry);
  const names = exported.filter((name) => name !== "default").join(", ");
  // Under `require` a default export is the module itself, as in fast-glob.
  const value = exported.includes("default") ? "Object.assign(loaded.default, loaded)" : "loaded";
  return {
    [`${entry}.js`]: `"use strict";
const loaded = require("./launch.js").load("${entry}");
module.exports = ${value};
// Tells Node the names that \`import\` may ask for.
0 && (module.exports = { ${names} });
`,
    // Importing a CommonJS file makes Node load a parser for it, which takes several milliseconds.
    // No bundler can follow this file, so package.json offers it under "node-addons", which bundlers do not match.
    [`${entry}.mjs`]: `import { createRequire } from "node:module";
const loaded = createRequire(import.meta.url)("./${entry}.js");
export const { ${names} } = loaded;
export default loaded;
`,
  };
}

export async function writeBundles() {
  const files = Object.assign(...(await Promise.all([bundle(), launcher(), ...libraries.map(entryPoint)])));
  mkdirSync(dist, { recursive: true });
  for (const [name, text] of Object.entries(files)) {
    const path = join(dist, name);
    if (existsSync(path) && readFileSync(path, "utf8") === text) continue;
    // A test run beside this build never sees half a file.
    const temporary = `${path}.${process.pid}`;
    writeFileSync(temporary, text);
    renameSync(temporary, path);
  }
  return Object.keys(files);
}
