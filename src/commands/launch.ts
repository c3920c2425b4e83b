// Loads dist/bundle.js, with saved bytecode if there is any, for a command or an entry point of the library.
// This file is compiled on every start, so whatever can wait is in code-cache.ts.
import type { Script } from "node:vm";
import type * as CodeCache from "./code-cache.ts";

/** Gives an entry point's exports, and runs its modules the first time. */
type Entries = (entry: string) => unknown;

/** What dist/bundle.js exports. scripts/bundles.mjs writes the other side of this call. */
type Bundle = (load: typeof builtin, dist: string | undefined) => Entries;

/** A program that was bundled as an ES module has no `require` for Node's modules. */
const builtin: (name: string) => unknown = process.getBuiltinModule ?? require;

/** Undefined once a bundler has copied this code into another program. */
const dist: string | undefined = module.path;

/** Several times the bundle or its bytecode. Pages that are not filled cost nothing. */
const BUFFER_SIZE = 8 * 1024 * 1024;

/** The bundle begins with `// ` and a hash of itself. */
const HASH_END = 19;

let entries: Entries | undefined;

function readInto(buffer: Buffer, path: string): Buffer {
  const { closeSync, openSync, readSync } = builtin("node:fs") as typeof import("node:fs");
  const descriptor = openSync(path, "r");
  let length = 0;
  try {
    for (let count = 1; count > 0; length += count)
      count = readSync(descriptor, buffer, length, BUFFER_SIZE - length, null);
  } finally {
    closeSync(descriptor);
  }
  return buffer.subarray(0, length);
}

function compile(entry: string): CodeCache.Compiled {
  const filename = `${dist}/bundle.js`;
  // One buffer serves both files, since touching fresh memory is much of the cost.
  const buffer = Buffer.allocUnsafeSlow(BUFFER_SIZE);
  const source = readInto(buffer, filename).toString("latin1");
  // V8 checks only the length of the source, so the name has to tell one build from another.
  const cacheFile = `${dist}/${entry}-${source.slice(3, HASH_END)}-${process.version}-${process.arch}.cache`;
  let cachedData: Buffer | undefined;
  try {
    cachedData = readInto(buffer, cacheFile);
  } catch {
    // It only starts more slowly.
  }
  const vm = builtin("node:vm") as typeof import("node:vm");
  return { script: new vm.Script(source, { filename, cachedData }), cacheFile };
}

function bundleOf(script: Script | undefined): Bundle {
  const bundle: unknown = script?.runInThisContext();
  // Under Jest this file runs in another context than the script, with other Array and Error classes.
  return bundle instanceof Function ? (bundle as Bundle) : require("./bundle.js");
}

function open(entry: string, onCacheMiss: keyof typeof CodeCache.onMiss): unknown {
  if (entries === undefined) {
    const { bun, deno, electron } = process.versions;
    const compiled = dist === undefined || bun || deno || electron ? undefined : compile(entry);
    entries = bundleOf(compiled?.script)(builtin, dist);
    if (compiled !== undefined && compiled.script.cachedDataRejected !== false) {
      (entries("code-cache") as typeof CodeCache).onMiss[onCacheMiss](entry, compiled, entries);
    }
  }
  return entries(entry);
}

/** All entry points share one copy of the code, so a class is the same object from each. */
export function load(entry: string): unknown {
  return open(entry, "library");
}

export function launch(command: string, role: "command" | "typicalRun" = "command"): void {
  (open(command, role) as { main(): void }).main();
}
