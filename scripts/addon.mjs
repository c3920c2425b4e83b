// Compiles the addon with nothing but a C compiler. It runs in installed copies too, so it may
// import only Node's modules and run-time dependencies.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import headers from "node-api-headers";
import { addonFolder, root } from "./package.mjs";

const sourceFolder = join(root, "src/system/native");

export const addonApplies = process.platform === "linux";
export const addonFile = join(addonFolder, `linux-${process.arch}.node`);

function words(text = "") {
  return text.split(/\s+/).filter(Boolean);
}

export const compiler = words(process.env.CC?.trim() || "cc");

function compilerCommand() {
  return [
    ...compiler,
    ...words("-std=gnu11 -O2 -pthread -fPIC -shared -fvisibility=hidden"),
    // Node unloads an addon when the worker that loaded it ends, perhaps under a running thread.
    "-Wl,-z,nodelete",
    ...(process.env.CI ? words("-Wall -Wextra -Werror") : []),
    ...words(process.env.CFLAGS),
    ...words(process.env.LDFLAGS),
    `-I${headers.include_dir}`,
  ];
}

function fingerprint(command, files) {
  const hash = createHash("sha256").update(JSON.stringify([command, files]));
  for (const file of files) hash.update(readFileSync(join(sourceFolder, file)));
  return hash.digest("hex");
}

/** Compiles the addon, unless the one in dist came from the same sources and flags. */
export function compileAddon() {
  const files = readdirSync(sourceFolder)
    .filter((name) => /\.[ch]$/.test(name))
    .sort();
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
