// Holds the layout of src: imports point down, no files import each other in a circle, and `process` stays at the edges.
// Usage: node scripts/check-imports.mjs [PROJECT_FOLDER]
import { readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";
import { transformSync } from "esbuild";
import { root } from "./package.mjs";

// From the top. A file may import from its own row and from those below.
const LAYERS = [
  ["commands", "library", "glob", "index.ts", "glob.ts"],
  ["syntax"],
  ["copy", "template"],
  ["evaluate"],
  ["plan"],
  ["primaries"],
  ["output", "exec"],
  ["traversal", "ignore"],
  ["query"],
  ["match", "time"],
  ["system"],
];

const OWNS_PROCESS = /^src\/commands\//;
const READS_PROCESS =
  /^src\/(index\.ts|library\/|glob\/|system\/((addon-name|backend|platform)\.ts|portable\/))/;

// Matched in the source itself, where imports of types still stand.
const IMPORT = /(?:\bfrom|^import|\b(?:import|require)\s*\()\s*["']([^"'\n]+)["']/gm;
const COMMENT_LINE = /^\s*(\/\/|\/?\*).*$/gm;

const MARK = "__theProcess__";
const CHANGES_PROCESS = new RegExp(
  `${MARK}(\\.(exit|abort|chdir|on|once|addListener|removeAllListeners)\\(|[\\w.]* (\\|\\||\\?\\?)?= )`,
);

function layerOf(file) {
  const [top, part] = file.split("/");
  return top === "src" ? LAYERS.findIndex((row) => row.includes(part)) : -1;
}

function* importFaults(file, targets) {
  for (const target of targets) {
    if (layerOf(target) === -1) yield `imports ${target}, which is in no layer`;
    else if (layerOf(target) < layerOf(file)) yield `imports ${target}, which is in a higher layer`;
  }
}

function* processFaults(file, source, specifiers) {
  if (OWNS_PROCESS.test(file)) return;
  if (specifiers.some((each) => /^(node:)?process$/.test(each))) yield "imports `process`";
  // esbuild replaces only the global: not a local name, a property, a string or a comment.
  const define = { process: MARK, "globalThis.process": MARK, "global.process": MARK };
  const { code } = transformSync(source, { loader: "ts", define });
  if (!code.includes(MARK)) return;
  if (!READS_PROCESS.test(file)) yield "uses `process`, which belongs to src/commands";
  else if (CHANGES_PROCESS.test(code)) yield "changes `process`, which it may only read";
}

/** Each circle once, as found by a depth-first search. Imports of types count. */
function* circleFaults(targetsByFile) {
  const done = new Set();
  function* visit(file, trail) {
    if (trail.includes(file))
      yield `${file}: is in a circle of imports: ${[...trail.slice(trail.indexOf(file)), file].join(" -> ")}`;
    else if (!done.has(file)) {
      for (const target of targetsByFile.get(file) ?? []) yield* visit(target, [...trail, file]);
      done.add(file);
    }
  }
  for (const file of targetsByFile.keys()) yield* visit(file, []);
}

function faultsOf(project, file, targetsByFile) {
  if (layerOf(file) === -1) return ["is in no layer"];
  const source = readFileSync(join(project, file), "utf8");
  const specifiers = [...source.replace(COMMENT_LINE, "").matchAll(IMPORT)].map((match) => match[1]);
  const relative = specifiers.filter((each) => each.startsWith("."));
  const targets = new Set(relative.map((each) => posix.join(posix.dirname(file), each)));
  targetsByFile.set(file, targets);
  return [...importFaults(file, targets), ...processFaults(file, source, specifiers)];
}

const project = process.argv[2] ?? root;
const files = readdirSync(join(project, "src"), { recursive: true })
  .filter((name) => name.endsWith(".ts") && !name.endsWith(".d.ts"))
  .map((name) => `src/${name.replaceAll(sep, "/")}`)
  .sort();
const targetsByFile = new Map();
const faults = files.flatMap((file) =>
  faultsOf(project, file, targetsByFile).map((fault) => `${file}: ${fault}`),
);
faults.push(...circleFaults(targetsByFile));

for (const fault of faults) console.error(fault);
if (faults.length > 0) process.exitCode = 1;
else console.log(`Checked the imports of ${files.length} files.`);
