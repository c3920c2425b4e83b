// The few programs whose effect on a file is known from their name.
import { splitPath } from "../system/paths.ts";
import type { Words } from "../system/processes.ts";

function nameOf([program]: Words): string {
  return program === undefined ? "" : splitPath(program).name;
}

/** After it, the path that it was given may be gone. */
export function removesPath(command: Words): boolean {
  return ["rm", "rmdir", "unlink", "shred"].includes(nameOf(command));
}

/** It takes a path as text, so the file need not exist. */
export function onlyPrintsPath(command: Words): boolean {
  return ["echo", "printf", "logger"].includes(nameOf(command));
}

/** It removes a directory with all that is in it. */
export function removesTree(command: Words): boolean {
  return nameOf(command) === "rm" && command.some((word) => /^(-[a-zA-Z]*[rR]|--r)/.test(word));
}
