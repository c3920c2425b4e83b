// Loads a command's bundle with the bytecode that scripts/code-cache.mjs saved for it, which takes
// most of the compiling out of start-up. V8 sets aside a cache from another version of itself.
import { readFileSync } from "node:fs";
import { Script } from "node:vm";

export function cacheFileOf(command: string): string {
  return `${__dirname}/${command}.cache`;
}

function readCache(command: string): Buffer | undefined {
  try {
    return readFileSync(cacheFileOf(command));
  } catch {
    return undefined;
  }
}

export function compile(command: string): Script {
  const filename = `${__dirname}/${command}.js`;
  const source = `(function (module, require, __dirname) {${readFileSync(filename, "latin1")}\n})`;
  return new Script(source, { filename, cachedData: readCache(command) });
}

export function launch(command: string, script: Script = compile(command)): void {
  const bundle = { exports: {} as { main(): void } };
  script.runInThisContext()(bundle, require, __dirname);
  bundle.exports.main();
}
