import { closeSync } from "node:fs";
import { Search } from "../evaluate/search.ts";
import { WriteError } from "../output/writer.ts";
import type { Host } from "../primaries/host.ts";
import { primaryOf } from "../primaries/registry.ts";
import { primariesIn } from "../query/expression.ts";
import type { Invocation } from "../query/query.ts";
import { UsageError } from "../query/usage-error.ts";
import { openSystem } from "../system/backend.ts";
import type { Bytes } from "../system/bytes.ts";
import { InputError, SystemError } from "../system/errors.ts";
import { fromNodeError } from "../system/node-errors.ts";
import type { System } from "../system/system.ts";
import { commandHost, printMessage, standardError } from "./command-host.ts";
import { processArguments } from "./process-arguments.ts";
import { endByBrokenPipe, restoreInterruptSignals } from "./signals.ts";
import { pointAt } from "./usage-message.ts";

const loadSpell = (): typeof import("../syntax/find/spell.ts") => require("../syntax/find/spell.ts");

/** A network file system may report a failed write only when the file is closed. */
function closeStandardOutput(): void {
  try {
    closeSync(1);
  } catch (error) {
    throw new WriteError("standard output", fromNodeError(error, "close"));
  }
}

export function describeFailure(error: unknown, command: string, words: readonly Bytes[]): string {
  if (error instanceof UsageError && error.position !== undefined) {
    return `${error.message}\n${pointAt(command, words, error.position)}`;
  }
  if (error instanceof InputError || error instanceof WriteError) return error.message;
  if (error instanceof SystemError) return `${error.operation}: ${error.message}`;
  // Node's own system calls can fail too, as when it loads a dependency.
  const { errno, syscall, code, message } = Object(error) as NodeJS.ErrnoException;
  if (errno !== undefined && syscall !== undefined)
    return `${syscall}: ${fromNodeError(error, syscall).message}`;
  if (code === "MODULE_NOT_FOUND") return `cannot load a part of the program: ${message.split("\n")[0]}`;
  return `internal error; please report it: ${error instanceof Error ? error.stack : String(error)}`;
}

/** Exiting at once loses nothing, as every write was synchronous. Node's profilers and coverage need a normal exit. */
function exit(status: number, system: System | undefined): never {
  const { NODE_OPTIONS, NODE_V8_COVERAGE } = process.env;
  const isWatched = NODE_OPTIONS || NODE_V8_COVERAGE || process.execArgv.length > 0;
  if (!isWatched) system?.exitAtOnce?.(status);
  process.exit(status);
}

/** Runs the body of a command, turns what it throws into a message, and exits with its status. */
export function runCommand(command: string, body: (words: readonly Bytes[], host: Host) => number): never {
  let words: readonly Bytes[] = [];
  let host: Host | undefined;
  let status = 1;
  try {
    try {
      words = processArguments();
      host = commandHost(command, openSystem());
      status = body(words, host);
    } finally {
      host?.stdout.flush();
    }
    closeStandardOutput();
  } catch (error) {
    status = 1;
    if (error instanceof WriteError && error.code === "EPIPE") endByBrokenPipe();
    else printMessage(host?.stderr ?? standardError(false), command, describeFailure(error, command, words));
  }
  exit(status, host?.system);
}

/** Runs a parsed command line, and returns the exit status. */
export function runInvocation(
  invocation: Invocation,
  command: string,
  help: (isFull: boolean) => string,
  host: Host,
): number {
  if (invocation.kind === "search") {
    const { query } = invocation;
    if (primariesIn(query.expression).some((node) => primaryOf(node).effect === "tree"))
      restoreInterruptSignals();
    return new Search(query, host).run();
  }
  if (invocation.kind === "explain") {
    host.stdout.write(loadSpell().spellCommand(invocation.query));
    return 0;
  }
  const version = `${command} ${__VERSION__} (${host.system.backend} back end)\n`;
  host.stdout.writeText(invocation.kind === "version" ? version : help(invocation.kind === "full help"));
  return 0;
}
