import { closeSync, openSync } from "node:fs";
import type { Host } from "../primaries/host.ts";
import { UsageError } from "../query/usage-error.ts";
import { buildQuery } from "../syntax/tsfd/build-query.ts";
import { parseArguments } from "../syntax/tsfd/command-line.ts";
import { tsfdHelp } from "../syntax/tsfd/help.ts";
import { findRoots } from "../syntax/tsfd/roots.ts";
import { type Bytes, isUtf8, toBuffer, toText } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { fromNodeError } from "../system/node-errors.ts";
import { quote } from "../system/quote.ts";
import { describeFailure, runCommand, runInvocation } from "./run-command.ts";

/** As in fd. It lets a script tell a usage error from `--quiet` finding nothing. */
const USAGE_STATUS = 2;

function changeDirectory(directory: Bytes): void {
  try {
    if (isUtf8(directory)) {
      process.chdir(toText(directory));
      return;
    }
    // Node's chdir takes only text.
    const descriptor = openSync(toBuffer(directory), "r");
    process.chdir(`/proc/self/fd/${descriptor}`);
    closeSync(descriptor);
  } catch (error) {
    throw new InputError(`cannot change to ${quote(directory)}: ${fromNodeError(error, "chdir").message}`);
  }
}

function search(words: readonly Bytes[], host: Host): number {
  const settings = parseArguments(words);
  if (settings.request !== "search") return runInvocation({ kind: settings.request }, "tsfd", tsfdHelp, host);
  if (settings.baseDirectory !== undefined) changeDirectory(settings.baseDirectory);
  const roots = findRoots(settings, host);
  const query = buildQuery(settings, roots, host, host.stdout.isTerminal);
  for (const complaint of roots.complaints) host.warn(complaint);
  // With no root, tsfind would search the working directory.
  if (settings.explain && query.roots.length === 0) return 1;
  const kind = settings.explain ? "explain" : "search";
  const status = runInvocation({ kind, query }, "tsfd", tsfdHelp, host);
  return roots.complaints.length > 0 ? 1 : status;
}

export function main(): void {
  runCommand("tsfd", (words, host) => {
    try {
      return search(words, host);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      host.warn(describeFailure(error, "tsfd", words));
      return USAGE_STATUS;
    }
  });
}
