// A folder that lasts as long as the run, and the C programs compiled into it.
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { compiler } from "../../scripts/addon.mjs";

/** Unlike Node, rm goes past PATH_MAX. */
export function remove(path) {
  execFileSync("rm", ["-rf", path]);
}

const folder = mkdtempSync(join(tmpdir(), "tsfind-bench-run-"));

export const removeScratch = () => remove(folder);

export function scratchPath(name) {
  return join(folder, name);
}

/** The program made from NAME.c beside this file. */
export function compiled(name) {
  const program = scratchPath(name);
  const source = fileURLToPath(new URL(`${name}.c`, import.meta.url));
  const [cc, ...flags] = compiler;
  if (!existsSync(program)) execFileSync(cc, [...flags, "-O2", "-pthread", "-o", program, source]);
  return program;
}
