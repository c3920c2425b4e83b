// Writes the JavaScript in dist: one bundle of all the code, its launcher, and the library's entry points.
import { isAscii } from "node:buffer";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { licenseNotices } from "./licenses.mjs";
import { loadSources } from "./load-sources.mjs";
import { commands, dist, libraries, manifest, root } from "./package.mjs";
import { bundleParts } from "./parts.mjs";

const OPTIONS = {
  absWorkingDir: root,
  bundle: true,
  format: "cjs",
  platform: "node",
  target: "node20",
  write: false,
};

const sourceOf = (entry) => (libraries.includes(entry) ? `src/${entry}.ts` : `src/commands/${entry}.ts`);

/** Lets the registry load only the group of primaries that has a name. */
async function namesInEachGroup() {
  const { PRIMARY_GROUPS } = await loadSources(["primaries/registry.ts"]);
  return PRIMARY_GROUPS.map(
    (group) =>
      ` ${group()
        .flatMap(({ names }) => names)
        .join(" ")} `,
  );
}

async function bundle() {
  const main = [...commands, ...libraries];
  const entries = [...main, "code-cache"];
  const { code, idOf, files } = await bundleParts(entries.map(sourceOf), main.map(sourceOf), {
    __VERSION__: JSON.stringify(manifest.version),
    __PRIMARY_NAMES__: JSON.stringify((await namesInEachGroup()).join("\n")),
  });
  if (!isAscii(Buffer.from(code)))
    throw new Error("the bundle is read as ASCII: use escapes in regex literals");
  const ids = Object.fromEntries(entries.map((entry) => [entry, idOf(sourceOf(entry))]));
  // The function is both the value of the file as a script and its export as a CommonJS module.
  // It uses no global `require`, so the bundler of a program that imports us has nothing to resolve.
  const script = `(typeof exports === "object" && exports === this ? module : {}).exports =
(function (builtin, __DIST_DIRECTORY__) {
"use strict";
${code}
const ids = ${JSON.stringify(ids)};
return (entry) => load(ids[entry]);
});
`;
  const hash = createHash("sha256").update(script).digest("hex").slice(0, 16);
  return { "bundle.js": `// ${hash}\n${script}`, "LICENSES.txt": licenseNotices(files) };
}

async function launcher() {
  // Plain assignments spare every start the helpers that esbuild adds for exports.
  const contents =
    'import { launch, load } from "./src/commands/launch.ts"; exports.launch = launch; exports.load = load;';
  const stdin = { contents, resolveDir: root };
  const { outputFiles } = await build({
    ...OPTIONS,
    stdin,
    external: ["./bundle.js"],
    banner: { js: '"use strict";' },
  });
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
  const value = exported.includes("default")
    ? "Object.assign(loaded.default, loaded)"
    : 'Object.defineProperty(loaded, "__esModule", { value: true })';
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
