// Splits a command in two, because start-up pays for every byte that is loaded: a core, and the parts
// that a plain search never calls. In the core, each function or class of such a part is a stand-in
// that loads the second file and hands over to it. Only the speed depends on which file a module is in.
import { readFileSync } from "node:fs";
import { basename, relative, resolve, sep } from "node:path";
import { build } from "esbuild";
import { root } from "./package.mjs";

const LATER_EVERYWHERE = [
  "time/|match/glob",
  "output/(color/(?!choose)|printf/|long-listing|output-files|time-format|status)",
  "system/(portable/(system|copy)|native/process-pool|attributes|file-set)",
  "output/(json|summary|tree)",
  "evaluate/(why/|dry-run/|sort/|skip-notice)",
  "syntax/find/spell",
  "traversal/large-folder",
  "evaluate/(debug|root-list)",
  "syntax/((\\w+/)?help|suggest|find/late-root)",
  "commands/usage-message",
];
const FOR_TSFD = ["ignore/", "match/regex/", "exec/parallel", "output/(details|placeholders)"];

function laterPattern(command) {
  const parts = [...LATER_EVERYWHERE, ...(command === "tsfd" ? ["match/regex/posix"] : FOR_TSFD)];
  return new RegExp(`^src/(${parts.join("|")})`);
}

const SECOND_ENTRY = "later-entry";

function keyOf(path) {
  return relative(root, path).replace(/\W/g, "_");
}

/** By name. Constants have none, nor have classes that code may test for or reach into. */
function standInsOf(path) {
  const source = readFileSync(path, "utf8");
  const functions = Array.from(source.matchAll(/^export function\*? (\w+)/gm), ([, name]) => [name, ""]);
  const plainClasses = source.includes(" static ")
    ? []
    : source.matchAll(/^export class (\w+)(?!.* extends )/gm);
  const all = [...functions, ...Array.from(plainClasses, ([, name]) => [name, "new "])];
  const code = (name, how) =>
    `export function ${name}(...args) { return ${how}(__later().${keyOf(path)}.${name})(...args); }`;
  return new Map(all.map(([name, how]) => [name, code(name, how)]));
}

function valuesImported(importer, specifier) {
  const imports = readFileSync(importer, "utf8").matchAll(/^(?:im|ex)port \{([^}]*)\} from "([^"]+)"/gm);
  const names = [...imports]
    .filter((match) => match[2] === specifier)
    .flatMap((match) => match[1].split(","));
  return names.map((name) => name.trim().split(" ")[0]).filter((name) => name !== "" && name !== "type");
}

function standIns(command, modules) {
  const pattern = laterPattern(command);
  const isLater = (path) => pattern.test(relative(root, path).replaceAll(sep, "/"));
  return {
    name: "stand-ins",
    setup(plugin) {
      plugin.onResolve({ filter: /\.ts$/ }, ({ path, importer, namespace, resolveDir }) => {
        const target = resolve(resolveDir, path);
        if (namespace !== "file" || !importer || !isLater(target) || isLater(importer)) return undefined;
        const offered = standInsOf(target);
        // A module with something else that the core needs joins the core.
        if (!valuesImported(importer, path).every((name) => offered.has(name))) return undefined;
        modules.add(target);
        return { path: target, namespace: "stand-in" };
      });
      plugin.onLoad({ filter: /./, namespace: "stand-in" }, ({ path }) => ({
        contents: [...standInsOf(path).values()].join("\n"),
        resolveDir: root,
      }));
      // It imports the command too, so that all of the core lands in the one chunk that they share.
      plugin.onResolve({ filter: /^later-entry$/ }, ({ path }) => ({ path, namespace: SECOND_ENTRY }));
      plugin.onLoad({ filter: /./, namespace: SECOND_ENTRY }, () => ({
        contents: [
          `export { main } from "./src/commands/${command}.ts";`,
          ...[...modules].sort().map((path) => `export * as ${keyOf(path)} from ${JSON.stringify(path)};`),
        ].join("\n"),
        resolveDir: root,
      }));
    },
  };
}

/** The two ES modules. The second imports the first from the only relative path in it. */
export async function splitCommand(command, options) {
  const modules = new Set();
  const entryPoints = { command: `src/commands/${command}.ts` };
  const settings = { ...options, format: "esm", splitting: true, plugins: [standIns(command, modules)] };
  // The first pass finds which modules the core reaches for.
  await build({ ...settings, entryPoints });
  const { outputFiles } = await build({ ...settings, entryPoints: { ...entryPoints, later: SECOND_ENTRY } });
  if (outputFiles.length !== 3) throw new Error(`${command} did not split in two`);
  const text = (name) => outputFiles.find(({ path }) => basename(path).startsWith(name)).text;
  return { core: text("chunk"), later: text("later") };
}
