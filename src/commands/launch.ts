// Loads a command's bundle with the bytecode that scripts/code-cache.mjs saved for it, which takes
// most of the compiling out of start-up. V8 sets aside a cache from another version of itself.
import { closeSync, openSync, readSync } from "node:fs";
import { Script } from "node:vm";

/** Several times the largest bundle. Pages that are not filled cost nothing. */
const ROOM = 4 * 1024 * 1024;

export function cacheFileOf(command: string): string {
  return `${__dirname}/${command}.cache`;
}

function readInto(buffer: Buffer, path: string): Buffer {
  const descriptor = openSync(path, "r");
  let length = 0;
  for (let count = 1; count > 0; length += count)
    count = readSync(descriptor, buffer, length, ROOM - length, null);
  closeSync(descriptor);
  return buffer.subarray(0, length);
}

export function compile(command: string): Script {
  const filename = `${__dirname}/${command}.js`;
  // One buffer serves both files, since touching fresh memory is much of the cost.
  const buffer = Buffer.allocUnsafeSlow(ROOM);
  const source = readInto(buffer, filename).toString("latin1");
  let cachedData: Buffer | undefined;
  try {
    cachedData = readInto(buffer, cacheFileOf(command));
  } catch {
    // It only starts more slowly.
  }
  return new Script(source, { filename, cachedData });
}

export function launch(command: string, script: Script = compile(command)): void {
  const bundle = { exports: {} as { main(): void } };
  script.runInThisContext()(bundle, require, __dirname);
  bundle.exports.main();
}
