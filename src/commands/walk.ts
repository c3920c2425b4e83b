import { parseWalkCommand } from "../syntax/walk/command-line.ts";
import { walkHelp } from "../syntax/walk/help.ts";
import { carryOut, runCommand } from "./run-command.ts";

export function main(): void {
  runCommand("walk", (words, host) => carryOut(parseWalkCommand(words, host), "walk", walkHelp, host));
}
