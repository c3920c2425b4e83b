import { parseFindCommand } from "../syntax/find/command-line.ts";
import { findHelp } from "../syntax/find/help.ts";
import { carryOut, runCommand } from "./run-command.ts";

export function main(): void {
  runCommand("tsfind", (words, host) => carryOut(parseFindCommand(words, host), "tsfind", findHelp, host));
}
