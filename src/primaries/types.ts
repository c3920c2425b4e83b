import { FileType, TYPE_LETTERS } from "../system/stat.ts";
import { type Operands, refuse } from "./operands.ts";
import { defineTest, type Primary } from "./primary.ts";

const TYPES = "a type letter (b, c, d, f, l, p or s)";

/** Gives a set of types, one bit for each. */
function takeTypes(args: Operands): number {
  const word = args.take(TYPES);
  const type = word.length === 1 && "bcdflps".includes(word) ? TYPE_LETTERS.indexOf(word) : FileType.Unknown;
  return type === FileType.Unknown ? refuse(args, word, TYPES) : 1 << type;
}

export const typeTests: readonly Primary[] = [
  defineTest({
    names: ["-type"],
    operand: "b|c|d|f|l|p|s",
    dialect: "posix",
    summary: "It is a block device, character device, directory, file, link, FIFO or socket.",
    needs: "type",
    parse: takeTypes,
    compile: (types) => (entry) => ((types >> entry.type) & 1) === 1,
  }),
];
