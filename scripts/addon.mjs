// Compiles the addon with nothing but a C compiler. It runs in installed copies too, so it may
// import only Node's modules and run-time dependencies.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import headers from "node-api-headers";
import { addonFolder, root } from "./package.mjs";

export const sourceFolder = join(root, "src/system/native");

/** On macOS the addon is built, as it is used, only on request. */
export const addonApplies =
  process.platform === "linux" || (process.platform === "darwin" && process.env.TSFIND_BACKEND === "native");

/** The folder of sources that differ between systems. TSFIND_LAYER=posix builds macOS's on Linux. */
export const addonLayer = process.platform === "linux" ? process.env.TSFIND_LAYER || "linux" : "posix";

function runsOnMusl() {
  // Looking up the names of open sockets can take seconds.
  process.report.excludeNetwork = true;
  return process.platform === "linux" && !process.report.getReport().header.glibcVersionRuntime;
}

// src/system/addon-name.ts gives the same name.
export const addonFile = join(
  addonFolder,
  `${process.platform}-${process.arch}${runsOnMusl() ? "-musl" : ""}.node`,
);

function words(text = "") {
  return text.split(/\s+/).filter(Boolean);
}

export const compiler = words(process.env.CC?.trim() || "cc");

/** What every compiler needs to build the addon for this `process.platform`. */
export function flagsFor(platform) {
  return [
    ...words("-std=gnu11 -O2 -pthread -fPIC -shared -fvisibility=hidden"),
    // Node supplies Node-API. It also unloads an addon when the worker that loaded it ends, which on Linux
    // may be under a running thread.
    ...words(platform === "darwin" ? "-undefined dynamic_lookup" : "-Wl,-z,nodelete"),
    `-I${headers.include_dir}`,
  ];
}

export const STRICT_FLAGS = words("-Wall -Wextra -Werror");

/** The C files and headers of an addon with this layer, from `sourceFolder`. */
export function sourcesFor(layer) {
  if (layer !== "linux" && layer !== "posix") throw new Error("TSFIND_LAYER must be 'linux' or 'posix'");
  const ofLayer = readdirSync(join(sourceFolder, layer)).map((name) => `${layer}/${name}`);
  return [...readdirSync(sourceFolder), ...ofLayer].filter((name) => /\.[ch]$/.test(name)).sort();
}

function compilerCommand() {
  return [
    ...compiler,
    ...flagsFor(process.platform),
    ...(process.env.CI ? STRICT_FLAGS : []),
    ...words(process.env.CFLAGS),
    ...words(process.env.LDFLAGS),
  ];
}

function fingerprint(command, files) {
  const hash = createHash("sha256").update(JSON.stringify([command, files]));
  for (const file of files) hash.update(readFileSync(join(sourceFolder, file)));
  return hash.digest("hex");
}

/** Compiles the addon, unless the one in dist came from the same sources and flags. */
export function compileAddon() {
  const files = sourcesFor(addonLayer);
  const command = compilerCommand();
  const stamp = fingerprint(command, files);
  const stampFile = `${addonFile}.stamp`;
  if (existsSync(addonFile) && existsSync(stampFile) && readFileSync(stampFile, "utf8") === stamp) return;

  mkdirSync(addonFolder, { recursive: true });
  // Overwriting the file in place would crash a process that has it mapped.
  const draft = `${addonFile}.${process.pid}`;
  const [program, ...flags] = command;
  const sources = files.filter((name) => name.endsWith(".c"));
  const { error, status } = spawnSync(program, [...flags, "-o", draft, ...sources], {
    cwd: sourceFolder,
    stdio: ["ignore", 2, 2],
  });
  if (error) throw new Error(`cannot run the C compiler '${program}' (${error.code})`);
  if (status !== 0) throw new Error(`'${program}' could not compile the addon`);
  renameSync(draft, addonFile);
  writeFileSync(stampFile, stamp);
}

/** The same for an install, which must go on without the addon. */
export function compileAddonIfPossible() {
  try {
    compileAddon();
  } catch (error) {
    console.warn(`tsfind: ${error.message}; the commands will use the slower, portable back end`);
  }
}
