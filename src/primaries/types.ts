import { asSystemError, InputError, isMissing } from "../system/errors.ts";
import { quote } from "../system/quote.ts";
import { FileType, TYPE_LETTERS } from "../system/stat.ts";
import type { System } from "../system/system.ts";
import type { Entry } from "../traversal/entry.ts";
import { type Operands, refuse } from "./operands.ts";
import { defineTest, type Primary } from "./primary.ts";

const TYPES = "a type letter (b, c, d, f, l, p or s), or several with commas between";

/** Gives a set of types, one bit for each. */
function takeTypes(args: Operands): number {
  const word = args.take(TYPES);
  let types = 0;
  for (const letter of word.split(",")) {
    if (!/^[bcdflps]$/.test(letter)) refuse(args, word, TYPES);
    const bit = 1 << TYPE_LETTERS.indexOf(letter);
    if ((types & bit) !== 0) throw new InputError(`${quote(word)} names the type '${letter}' twice`);
    types |= bit;
  }
  return types;
}

/** For -xtype: a link's own type if the walk follows it, and otherwise its target's. */
function otherType(system: System, entry: Entry): FileType {
  const { type, follows } = entry;
  if (type === FileType.Unknown || follows === (type === FileType.Symlink)) return type;
  const other = entry.attempt((at, path) => {
    try {
      return system.stat(at, path, !follows).type;
    } catch (error) {
      const failure = asSystemError(error);
      // A link in a loop is broken too.
      if (follows || !(isMissing(failure) || failure.code === "ELOOP")) throw error;
      return FileType.Symlink;
    }
  });
  return other ?? FileType.Unknown;
}

export const typeTests: readonly Primary[] = [
  defineTest({
    names: ["-type"],
    operand: "b|c|d|f|l|p|s,...",
    dialect: "posix",
    summary: "It is a block device, character device, directory, file, link, FIFO or socket.",
    examines: "type",
    needs: "type",
    parse: takeTypes,
    compile: (types) => (entry) => ((types >> entry.type) & 1) === 1,
    lower: (types) => ({ kind: "type", types }),
  }),
  defineTest({
    names: ["-xtype"],
    operand: "b|c|d|f|l|p|s,...",
    dialect: "gnu",
    summary:
      "Like -type, but it follows links where -type does not, and the reverse. -xtype l finds broken links.",
    examines: "targetType",
    needs: "type",
    mayFail: true,
    parse: takeTypes,
    compile:
      (types, { host }) =>
      (entry) =>
        ((types >> otherType(host.system, entry)) & 1) === 1,
  }),
];
