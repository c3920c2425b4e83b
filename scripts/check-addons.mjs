// Checks what the addons of a release ask of the systems that load them. Needs readelf, and Debian's musl.
// Usage: node scripts/check-addons.mjs FOLDER
import { deepStrictEqual, ok } from "node:assert";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { OLDEST_GLIBC, TARGETS } from "./targets.mjs";

const MUSL = "/lib/ld-musl-x86_64.so.1";
const GLIBC_FILE = /^(libc\.so\.6|libpthread\.so\.0|ld-linux-[\w-]+\.so\.\d)$/;

const isNodeApi = (name) => /^_?(napi|node_api)_/.test(name);
const readElf = (option, file) => execFileSync("readelf", ["--wide", option, file], { encoding: "utf8" });
const isNewer = (version, other) => version.localeCompare(other, "en", { numeric: true }) > 0;

function elfSymbols(file) {
  const rows = readElf("--dyn-syms", file).matchAll(/ (GLOBAL|WEAK) +\w+ +(\w+) ([^@\s]+)(?:@+(\S+))?/g);
  return [...rows].map(([, binding, section, name, version]) => ({
    name,
    version,
    isDefined: section !== "UND",
    isWeak: binding === "WEAK",
  }));
}

/** Gives the symbols that the C library must have. */
function checkElf(file, arch, allowedLibrary) {
  ok(readElf("--file-header", file).includes(arch === "x64" ? "X86-64" : "AArch64"), `it is not for ${arch}`);
  const dynamic = readElf("--dynamic", file);
  ok(dynamic.includes("NODELETE"), "it can be unloaded");
  for (const [, name] of dynamic.matchAll(/\(NEEDED\).*\[(.*)\]/g))
    ok(allowedLibrary.test(name), `it needs ${name}`);
  const symbols = elfSymbols(file);
  ok(
    symbols.some(({ name, isDefined }) => isDefined && name === "napi_register_module_v1"),
    "it has no entry point",
  );
  return symbols.filter(({ name, isDefined, isWeak }) => !isDefined && !isWeak && !isNodeApi(name));
}

function checkGlibc(file, arch) {
  const needed = checkElf(file, arch, GLIBC_FILE);
  // The linker gives no version to a symbol that its glibc lacks.
  const tooNew = needed.filter(({ version }) => !version || isNewer(version, `GLIBC_${OLDEST_GLIBC}`));
  deepStrictEqual(
    tooNew,
    [],
    `it needs ${tooNew.map(({ name }) => name)}, which glibc ${OLDEST_GLIBC} lacks`,
  );
  return needed.length;
}

/** musl has the same functions on both processors. */
function checkMusl(file, arch) {
  const needed = checkElf(file, arch, /^libc\.so$/);
  const defined = new Set(elfSymbols(MUSL).flatMap(({ name, isDefined }) => (isDefined ? [name] : [])));
  const missing = needed.map(({ name }) => name).filter((name) => !defined.has(name));
  deepStrictEqual(missing, [], `it needs ${missing}, which musl lacks`);
  return needed.length;
}

// From Apple's <mach-o/loader.h> and <mach-o/nlist.h>.
const CPU_TYPES = { x64: 0x01000007, arm64: 0x0100000c };
const [SYMBOL_TABLE, CODE_SIGNATURE] = [0x2, 0x1d];
const [HEADER_SIZE, SYMBOL_SIZE, UNDEFINED_EXTERNAL, LIB_SYSTEM] = [32, 16, 0x01, 1];

/** Where each kind of load command is. */
function loadCommands(bytes) {
  const commands = new Map();
  for (
    let left = bytes.readUInt32LE(16), at = HEADER_SIZE;
    left > 0;
    left--, at += bytes.readUInt32LE(at + 4)
  )
    commands.set(bytes.readUInt32LE(at), at);
  return commands;
}

function machOSymbols(bytes, command) {
  const [start, count, names] = [8, 12, 16].map((offset) => bytes.readUInt32LE(command + offset));
  return Array.from({ length: count }, (_, index) => {
    const at = start + index * SYMBOL_SIZE;
    const name = names + bytes.readUInt32LE(at);
    return {
      name: bytes.toString("latin1", name, bytes.indexOf(0, name)),
      isDefined: bytes[at + 4] !== UNDEFINED_EXTERNAL,
      library: bytes[at + 7],
    };
  });
}

/** The linker leaves any symbol that macOS lacks to be looked up in Node, as it does Node-API. */
function checkMacos(file, arch) {
  const bytes = readFileSync(file);
  ok(bytes.readUInt32LE(4) === CPU_TYPES[arch], `it is not for ${arch}`);
  const commands = loadCommands(bytes);
  ok(arch === "x64" || commands.has(CODE_SIGNATURE), "it is not signed, which Apple's processors demand");
  const symbols = machOSymbols(bytes, commands.get(SYMBOL_TABLE));
  ok(
    symbols.some(({ name, isDefined }) => isDefined && name === "_napi_register_module_v1"),
    "it has no entry point",
  );
  const needed = symbols.filter(({ isDefined }) => !isDefined);
  const fromNode = needed.filter(({ library }) => library !== LIB_SYSTEM).map(({ name }) => name);
  ok(fromNode.some(isNodeApi), "it does not look for Node-API in Node");
  const missing = fromNode.filter((name) => !isNodeApi(name));
  deepStrictEqual(missing, [], `it needs ${missing}, which macOS lacks`);
  return needed.length - fromNode.length;
}

const CHECKS = { glibc: checkGlibc, musl: checkMusl, libSystem: checkMacos };

const folder = process.argv[2];
deepStrictEqual(readdirSync(folder).sort(), TARGETS.map(({ name }) => name).sort());
for (const { name, arch, library } of TARGETS) {
  try {
    const count = CHECKS[library](join(folder, name), arch);
    ok(count > 0, "no symbols were found in it");
    console.log(`${name}: ${library} has all ${count} symbols that it needs`);
  } catch (error) {
    console.error(`${name}: ${error.message.split("\n")[0]}`);
    process.exitCode = 1;
  }
}
