import type { Writer } from "../output/writer.ts";
import { escapeControls } from "../system/quote.ts";
import { defineAction, type Predicate, type Primary } from "./primary.ts";

const NEWLINE = 0x0a;

function printPath(out: Writer, terminator: number): Predicate {
  if (out.isTerminal) {
    return (entry) => {
      out.write(escapeControls(entry.path));
      out.writeByte(terminator);
      return true;
    };
  }
  return (entry) => {
    out.writePath(entry.directory.prefix, entry.text, entry.start, entry.end);
    out.writeByte(terminator);
    return true;
  };
}

const PRINTS = { dialect: "posix", needs: "name", effect: "output", always: true } as const;

export const printActions: readonly Primary[] = [
  defineAction({
    ...PRINTS,
    names: ["-print"],
    summary: "Print the path and a newline.",
    compile: (_, { host }) => printPath(host.stdout, NEWLINE),
  }),
  defineAction({
    ...PRINTS,
    names: ["-print0"],
    summary: "Print the path and a NUL.",
    compile: (_, { host }) => printPath(host.stdout, 0),
  }),
];
