// Finds programs and writes command lines on Windows. Node would look for a program in the working directory
// first, knows nothing of PATHEXT, and does not start batch files, whose arguments cmd.exe reads as code.
import { statSync } from "node:fs";
import { toBytes, toText } from "../bytes.ts";
import { SystemError } from "../errors.ts";
import { isAbsolute, withoutDevicePrefix } from "../paths.ts";
import { quote } from "../quote.ts";
import { programExtensions } from "./windows-files.ts";

/** CreateProcess's limit, in UTF-16 units. */
export const LONGEST_LINE = 32_766;
/** cmd.exe takes 8191. The rest is left for the line of the batch file that passes the arguments on. */
const LONGEST_CMD_LINE = 7167;

const STARTABLE = /\.(?:com|exe|bat|cmd)$/i;
const BATCH_FILE = /\.(?:bat|cmd)$/i;
/** A slash after the start is quoted too, or `del a/s` would take it for a switch. */
const PLAIN_FOR_CMD = /^\/?[\w.:\\@+#$*?-]+$/;

export interface WindowsLaunch {
  readonly program: string;
  readonly args: string[];
  readonly options: { readonly env: NodeJS.ProcessEnv; readonly windowsVerbatimArguments: boolean };
}

/** The absolute entries of PATH. The others would name the directory being searched. */
export function windowsSearchPath(): string[] {
  const entries = (process.env.PATH ?? "").match(/(?:"[^"]*"|[^;"])+/g) ?? [];
  return entries.map((entry) => entry.replaceAll('"', "")).filter((entry) => isAbsolute(toBytes(entry)));
}

function isPresent(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isDirectory() === false;
  } catch (error) {
    // The aliases of Store apps can be started, but not followed.
    return (error as NodeJS.ErrnoException).code === "EACCES" && /\\WindowsApps\\/i.test(path);
  }
}

/** A name with no separator is looked for in PATH alone. */
function findProgram(name: string, directory: string): string {
  const { resolve } = require("node:path") as typeof import("node:path");
  const extensions = programExtensions().filter((extension) => STARTABLE.test(extension));
  const endings = STARTABLE.test(name) ? [""] : extensions;
  const places = (/[\\/:]/.test(name) ? [directory] : windowsSearchPath()).map((place) =>
    resolve(place, name),
  );
  const found = places.flatMap((place) => endings.map((ending) => place + ending)).find(isPresent);
  if (found !== undefined) return toText(withoutDevicePrefix(toBytes(found)));
  if (!places.some(isPresent)) throw new SystemError("ENOENT", "spawn", "No such file or directory");
  const advice = "Windows starts only .exe, .com, .cmd and .bat files; put its interpreter before it";
  throw new SystemError("ENOEXEC", "spawn", advice);
}

/** One word that cmd.exe takes as text, and that a program which gets it from `%*` reads back unchanged. */
function quoteForCmd(word: string): string {
  if (PLAIN_FOR_CMD.test(word)) return word;
  // Even inside quotes, cmd.exe expands %NAME% and ends the line at a newline. Neither can be escaped there.
  const unsafe = /%|[^\t -\uffff]/.exec(word)?.[0];
  if (unsafe !== undefined) {
    const problem = `${quote(toBytes(word))} holds ${quote(toBytes(unsafe))}, which cmd.exe cannot pass on as text`;
    throw new SystemError("EINVAL", "spawn", problem);
  }
  // A doubled quote leaves cmd.exe inside the quotes. Programs halve the backslashes before any quote.
  const doubled = word.replace(/\\*"|\\+$/g, (end) => end.replace(/./g, "$&$&"));
  return `"${doubled}"`;
}

/** What cmd.exe is to run, and the switches before it. Undefined if the command does not involve cmd.exe. */
function cmdLine(program: string, args: readonly string[]): { switches: string[]; line: string } | undefined {
  if (BATCH_FILE.test(program)) return { switches: [], line: [program, ...args].map(quoteForCmd).join(" ") };
  const at = /\\cmd\.exe$/i.test(program) ? args.findIndex((word) => /^\/c$/i.test(word)) : -1;
  if (at < 0) return undefined;
  const words = args.slice(at + 1);
  // A single word is a script, as after `sh -c`.
  const line = (words.length === 1 ? words : words.map(quoteForCmd)).join(" ");
  return { switches: args.slice(0, at).map(quoteForCmd), line };
}

/** A batch file that runs in a searched directory must not find its own programs there either. */
function environmentIn(directory: string | undefined): NodeJS.ProcessEnv {
  if (directory === undefined) return { ...process.env };
  const others = Object.entries(process.env).filter(([name]) => name.toUpperCase() !== "PATH");
  const path = windowsSearchPath().map((entry) => (entry.includes(";") ? `"${entry}"` : entry));
  return { ...Object.fromEntries(others), PATH: path.join(";"), NoDefaultCurrentDirectoryInExePath: "1" };
}

function checkLength(words: readonly string[], limit: number): void {
  if (words.join(" ").length > limit) throw new SystemError("E2BIG", "spawn", "Argument list too long");
}

/** `directory` is where the command will run, if that is not our own working directory. */
export function windowsLaunch(name: string, args: string[], directory: string | undefined): WindowsLaunch {
  const { resolve } = require("node:path") as typeof import("node:path");
  const working = resolve(directory ?? ".");
  const program = findProgram(name, working);
  const env = environmentIn(directory);
  const cmd = cmdLine(program, args);
  if (cmd === undefined) {
    // Node quotes each word, and escapes at most its quotes and the backslashes before them.
    const quoted = [program, ...args].map((word) => `"${word.replace(/\\*"|\\+$/g, "$&$&")}"`);
    checkLength(quoted, LONGEST_LINE);
    return { program, args, options: { env, windowsVerbatimArguments: false } };
  }
  if (working.startsWith("\\\\")) {
    const problem = "cmd.exe would leave this network folder for another; map it to a drive letter";
    throw new SystemError("ENOTSUP", "spawn", problem);
  }
  // No AutoRun commands, no expansion of "!", and only the outer quotes are removed.
  const words = ["/d", "/v:off", ...cmd.switches, "/s", "/c", `"${cmd.line}"`];
  checkLength(words, LONGEST_CMD_LINE);
  return {
    program: resolve(process.env.SystemRoot ?? "C:\\Windows", "System32\\cmd.exe"),
    args: words,
    options: { env, windowsVerbatimArguments: true },
  };
}
