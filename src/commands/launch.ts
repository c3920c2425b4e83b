// Loads a command's bundle with the bytecode that scripts/code-cache.mjs saved for it, which takes
// most of the compiling out of start-up. V8 sets aside a cache from another version of itself.
// A command is two files (see scripts/split-command.mjs), and a plain search loads only the first.
import { closeSync, openSync, readSync } from "node:fs";
import { Script } from "node:vm";

/** Several times the largest bundle. Pages that are not filled cost nothing. */
const ROOM = 4 * 1024 * 1024;

export function cacheFileOf(name: string): string {
  return `${__dirname}/${name}.cache`;
}

function readInto(buffer: Buffer, path: string): Buffer {
  const descriptor = openSync(path, "r");
  let length = 0;
  for (let count = 1; count > 0; length += count)
    count = readSync(descriptor, buffer, length, ROOM - length, null);
  closeSync(descriptor);
  return buffer.subarray(0, length);
}

export function compile(name: string): Script {
  const filename = `${__dirname}/${name}.js`;
  // One buffer serves both files, since touching fresh memory is much of the cost.
  const buffer = Buffer.allocUnsafeSlow(ROOM);
  const source = readInto(buffer, filename).toString("latin1");
  let cachedData: Buffer | undefined;
  try {
    cachedData = readInto(buffer, cacheFileOf(name));
  } catch {
    // It only starts more slowly.
  }
  return new Script(source, { filename, cachedData });
}

/** `compileFile` lets the script that saves bytecode see what was compiled. */
export function launch(command: string, compileFile: (name: string) => Script = compile): void {
  let later: unknown;
  const loadLater = (): unknown => {
    later ??= compileFile(`${command}-later`).runInThisContext()(require, __dirname, loadLater, core);
    return later;
  };
  const core: { main(): void } = compileFile(command).runInThisContext()(require, __dirname, loadLater);
  core.main();
}
