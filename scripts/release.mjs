// Packs the tarball that is published: what `npm pack` gives, with an addon for every system in place of this
// machine's. Needs zig. Usage: node scripts/release.mjs [FOLDER]
import { execFile, execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { flagsFor, STRICT_FLAGS, sourceFolder, sourcesFor } from "./addon.mjs";
import { manifest, root } from "./package.mjs";
import { TARGETS } from "./targets.mjs";

const zig = process.env.ZIG || "zig";
const tarball = `${manifest.name}-${manifest.version}.tgz`;

function checkZig() {
  try {
    execFileSync(zig, ["version"], { stdio: "ignore" });
  } catch {
    throw new Error(`cannot run '${zig}'. Put zig 0.15 on PATH, or its path in ZIG; conda-forge has it`);
  }
}

function pack(folder, destination) {
  execFileSync("npm", ["pack", "--loglevel=error", "--pack-destination", destination], {
    cwd: folder,
    stdio: ["ignore", "ignore", "inherit"],
  });
}

async function crossCompile({ name, platform, triple }, folder) {
  const sources = sourcesFor(platform === "linux" ? "linux" : "posix").filter((file) => file.endsWith(".c"));
  const flags = ["cc", "-target", triple, "-s", ...flagsFor(platform), ...STRICT_FLAGS];
  await promisify(execFile)(zig, [...flags, "-o", join(folder, name), ...sources], {
    cwd: sourceFolder,
  }).catch((error) => Promise.reject(new Error(`zig could not build ${name}\n${error.stderr}`)));
}

async function replaceAddons(folder) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  const waiting = [...TARGETS];
  const compileRest = async () => {
    while (waiting.length > 0) await crossCompile(waiting.shift(), folder);
  };
  const outcomes = await Promise.allSettled(Array.from({ length: availableParallelism() }, compileRest));
  for (const { reason } of outcomes) if (reason) throw reason;
}

/** They need a clone, and npm would run `prepare` again to pack the folder. */
function removeScripts(file) {
  const { scripts: _, ...rest } = JSON.parse(readFileSync(file, "utf8"));
  writeFileSync(file, `${JSON.stringify(rest, null, 2)}\n`);
}

const work = mkdtempSync(join(tmpdir(), "tsfind-release-"));
try {
  const destination = resolve(process.argv[2] ?? root);
  const unpacked = join(work, "package");
  checkZig();
  pack(root, work);
  execFileSync("tar", ["-xzf", tarball], { cwd: work });
  await replaceAddons(join(unpacked, "dist/native"));
  removeScripts(join(unpacked, "package.json"));
  pack(unpacked, destination);
  console.log(join(destination, tarball));
} catch (error) {
  console.error(`release: ${error.message}`);
  process.exitCode = 1;
} finally {
  rmSync(work, { recursive: true, force: true });
}
