import { parseFindCommand } from "../syntax/find/command-line.ts";
import { findHelp } from "../syntax/find/help.ts";
import { runCommand, runInvocation } from "./run-command.ts";

export function main(): void {
  runCommand("tsfind", (words, host) =>
    runInvocation(parseFindCommand(words, host), "tsfind", findHelp, host),
  );
}
