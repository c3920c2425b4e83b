// What the build and the tests both know about the package.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = dirname(dirname(fileURLToPath(import.meta.url)));
export const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
export const dist = join(root, "dist");
export const addonFolder = join(dist, "native");
export const commands = ["tsfind", "walk", "tsfd", "tscp"];
/** The entry points of the library, as files in src. */
export const libraries = ["index", "glob"];
