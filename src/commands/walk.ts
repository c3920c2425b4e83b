import { parseWalkCommand } from "../syntax/walk/command-line.ts";
import { walkHelp } from "../syntax/walk/help.ts";
import { runCommand, runInvocation } from "./run-command.ts";

export function main(): void {
  runCommand("walk", (words, host) => runInvocation(parseWalkCommand(words, host), "walk", walkHelp, host));
}
