import { hasPlaceholder, isPlaceholder } from "../exec/command.ts";
import { removesTree } from "../exec/programs.ts";
import type { Bytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { isAbsolute } from "../system/paths.ts";
import type { Words } from "../system/processes.ts";
import { quote } from "../system/quote.ts";
import type { Operands } from "./operands.ts";

export interface Command {
  /** For a batch, the words that come before the paths. */
  readonly words: Words;
  readonly end: ";" | "+";
}

type Ends = readonly Command["end"][];

/** Node needs up to eight descriptors to start a child, and a batch of -execdir keeps its directory open. */
const DESCRIPTORS_FOR_A_CHILD = 11;

function leaveRoomForChild({ settings, parseContext }: Operands): void {
  const spare = parseContext.system.spareDescriptors() - DESCRIPTORS_FOR_A_CHILD;
  settings.maxOpen = Math.max(1, Math.min(settings.maxOpen, spare));
}

function hintAtMissingEnd(words: Words, ends: Ends): string {
  const glued = words.find((word) => hasPlaceholder(word) && /(\{\}|<>)[;+]$/.test(word));
  if (glued !== undefined) return `${quote(glued)} needs a space before its last character`;
  if (words.at(-1) !== "+") return "a shell takes a bare ; for itself, so write \\; or ';'";
  return ends.includes("+")
    ? "the {} must stand alone, right before the +"
    : "it asks about one file at a time";
}

/** Takes a command up to and including its terminator. */
function takeWords(args: Operands, ends: Ends): Command {
  const words: Bytes[] = [];
  for (;;) {
    if (words.length > 0 && args.peek() === undefined) {
      const wanted = ends.includes("+") ? "';' or '{} +'" : "';'";
      throw new InputError(`${args.name} must end with ${wanted}: ${hintAtMissingEnd(words, ends)}`);
    }
    const word = args.take("a command");
    const last = words.at(-1);
    if (last === undefined && (word === ";" || word === "")) {
      throw new InputError(`${args.name} needs a command, not ${quote(word)}`);
    }
    if (word === ";") return { words, end: ";" };
    if (word === "+" && ends.includes("+") && last !== undefined && isPlaceholder(last)) break;
    words.push(word);
  }
  words.pop();
  if (words.some(hasPlaceholder)) {
    throw new InputError(
      `${args.name} ... + takes only one placeholder, right before the +; end with ';' to use more`,
    );
  }
  return { words, end: "+" };
}

export function takeCommand(args: Operands, ends: Ends): Command {
  args.settings.runsCommands = true;
  leaveRoomForChild(args);
  const command = takeWords(args, ends);
  if (removesTree(command.words)) args.settings.removesTrees = true;
  return command;
}

/** With a relative entry in PATH, whoever can write to a directory of the tree could choose what runs there. */
export function refuseRelativePath(args: Operands): void {
  const relative = args.parseContext.system.processes.searchPath().find((entry) => !isAbsolute(entry));
  if (relative === undefined) return;
  const entry = relative === "" ? "an empty entry (a leading, trailing or doubled colon)" : quote(relative);
  throw new InputError(
    `${args.name} is unsafe while PATH holds ${entry}: programs would be looked for inside the tree; remove it from PATH`,
  );
}
