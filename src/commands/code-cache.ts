// Saves V8's bytecode for launch.ts the first time that a version of Node runs an entry point.
// It goes beside the bundle, so whoever could alter it could already alter the code.
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import type { Script } from "node:vm";

export interface Compiled {
  readonly script: Script;
  readonly cacheFile: string;
}

type Glob = typeof import("../glob.ts");
type Library = typeof import("../index.ts");

/** The bytecode holds only the functions that have run. Each command runs in a copy of SAMPLE. */
const TYPICAL_RUNS: Readonly<Record<string, string>> = {
  tsfind:
    ". -gitignore -name dist -prune -o -type f ( -name *.ts -o -iname *[a-z].c -o -size +1k -mtime -1 -contains x ) -print",
  walk: "-f -esp .",
  tsfd: "-tf -e ts -e c [a-z]+\\.",
  tscp: "src copy",
};

const SAMPLE: Readonly<Record<string, string>> = {
  ".git/HEAD": "ref: refs/heads/main\n",
  ".git/config": '[core]\n\trepositoryformatversion = 0\n\tbare = false\n[remote "origin"]\n\turl = none\n',
  // Version 2, with one entry of no metadata, and no checksum.
  ".git/index": `DIRC\0\0\0\x02\0\0\0\x01${"\0".repeat(61)}\x09src/lib.o${"\0".repeat(21)}`,
  ".git/info/exclude": "# A comment\n",
  ".git/objects/info/packs": "",
  ".git/refs/heads/main": "",
  ".gitignore": "node_modules\n/dist/\n*.log\n.env*\n!keep.log\n**/cache/*.tmp\n*.py[co]\n",
  "debug.log": "",
  "dist/main.js": "",
  "src/.gitignore": "*.o\n",
  "src/lib.o": "",
  "src/main.ts": "text\n",
  "src/native/addon.c": "text\n",
  "src/native/include/addon.h": "text\n",
};

/** A child that takes longer than this is stuck. */
const TYPICAL_RUN_TIMEOUT = 10_000;

/** Without bytecode the program only starts more slowly, so nothing here is worth a message. */
function ignoringFailure(action: () => void): void {
  try {
    action();
  } catch {}
}

/** Root leaves no files of its own in a user's project. */
function isOurs(cacheFile: string): boolean {
  const directory = dirname(cacheFile);
  fs.accessSync(directory, fs.constants.W_OK);
  return process.geteuid === undefined || fs.statSync(directory).uid === process.geteuid();
}

function save({ script, cacheFile }: Compiled): void {
  const temporary = `${cacheFile}.${Math.random().toString(36).slice(2)}`;
  const descriptor = fs.openSync(temporary, "wx", 0o644);
  try {
    fs.writeFileSync(descriptor, script.createCachedData());
    // V8 verifies no checksum, so a crash must not leave a file that is partly written.
    fs.fsyncSync(descriptor);
    fs.renameSync(temporary, cacheFile);
  } finally {
    fs.closeSync(descriptor);
    fs.rmSync(temporary, { force: true });
  }
}

function runInSample(command: string, dist: string): void {
  const { spawnSync } = require("node:child_process") as typeof import("node:child_process");
  const sample = fs.mkdtempSync(join((require("node:os") as typeof import("node:os")).tmpdir(), "tsfind-"));
  try {
    for (const [path, text] of Object.entries(SAMPLE)) {
      fs.mkdirSync(dirname(join(sample, path)), { recursive: true });
      fs.writeFileSync(join(sample, path), text);
    }
    // Given an option for Node, such as -e, a command exits in Node's way, which calls the exit listener.
    const program = `require(process.argv[1]).launch("${command}", "typicalRun")`;
    const words = TYPICAL_RUNS[command]?.split(" ") ?? [];
    spawnSync(process.execPath, ["-e", program, join(dist, "launch.js"), ...words], {
      cwd: sample,
      // V8 refuses bytecode that was made under other flags, which NODE_OPTIONS could set.
      env: {
        ...process.env,
        NODE_OPTIONS: undefined,
        NODE_V8_COVERAGE: undefined,
        TSFIND_BACKEND: undefined,
      },
      stdio: "ignore",
      timeout: TYPICAL_RUN_TIMEOUT,
    });
  } finally {
    fs.rmSync(sample, { recursive: true, force: true });
  }
}

/** One call for each entry point of the library. They read only the package's own files. */
function useLibrary(entry: string, library: unknown, dist: string): void {
  if (entry === "glob") (library as Glob).globSync(["**/*.{js,mjs}", "!**/types/**"], { cwd: dist });
  else Array.from((library as Library).walkSync(dist, { types: ["file"], glob: "**/*.js" }));
}

/** What to do when an entry point had no bytecode that V8 would take. */
export const onMiss = {
  /** The first use is often `--version`, which would save little, so a child makes a typical run. */
  command(command: string, { cacheFile }: Compiled): void {
    ignoringFailure(() => {
      if (!isOurs(cacheFile)) return;
      // Fails if the file exists. So only one process tries, and a failure does not slow every later start.
      fs.writeFileSync(cacheFile, "", { flag: "wx", mode: 0o644 });
      runInSample(command, dirname(cacheFile));
    });
  },

  typicalRun(_command: string, compiled: Compiled): void {
    process.once("exit", () => save(compiled));
  },

  /** A library should start no process, so this saves what the program itself ran, and one typical call. */
  library(entry: string, compiled: Compiled, load: (entry: string) => unknown): void {
    const useAndSave = (): void => {
      useLibrary(entry, load(entry), dirname(compiled.cacheFile));
      save(compiled);
    };
    ignoringFailure(() => {
      if (isOurs(compiled.cacheFile)) process.once("exit", () => ignoringFailure(useAndSave));
    });
  },
};
