import { compileNameGlob } from "../match/glob.ts";
import type { Matcher } from "../match/matcher.ts";
import type { Bytes } from "../system/bytes.ts";
import { asSystemError, InputError, isMissing } from "../system/errors.ts";
import { HEADER_LENGTH, recordEnd } from "../system/listing.ts";
import { joinPath } from "../system/paths.ts";
import { quote } from "../system/quote.ts";
import { FileType } from "../system/stat.ts";
import type { Handle } from "../system/system.ts";
import type { Entry } from "../traversal/entry.ts";
import type { Predicate } from "./context.ts";
import { type Operands, takeNonEmpty } from "./operands.ts";
import { defineTest, type Primary } from "./primary.ts";

/** Reads the directory `entry`, whose parent is open as `at`, until a name matches. It throws a SystemError. */
export function holdsName(entry: Entry, at: Handle, matches: Matcher): boolean {
  const { system } = entry.directory.descriptors;
  const handle = system.openDirectory(at, entry.localPath, entry.follows ? "all" : "leading", false);
  try {
    for (;;) {
      const { text, start, end, more } = system.readDirectory(handle);
      for (let position = start; position < end; position = recordEnd(text, position)) {
        if (matches(text, position + HEADER_LENGTH, recordEnd(text, position))) return true;
      }
      if (!more) return false;
    }
  } finally {
    system.closeDirectory(handle);
  }
}

const PLAIN_NAME = /^[\w.-]+$/;

function takeHeldName(args: Operands): Bytes {
  const pattern = takeNonEmpty(args, "a glob");
  if (pattern.includes("/")) throw new InputError(`${quote(pattern)} holds a '/', and no name does`);
  return pattern;
}

/** One call rules most directories out. A hit is confirmed in the listing, since a file system may ignore case. */
function surelyLacks(entry: Entry, at: Handle, name: Bytes): boolean {
  try {
    entry.directory.descriptors.system.stat(at, joinPath(entry.localPath, name), false);
    return false;
  } catch (error) {
    return isMissing(asSystemError(error));
  }
}

function compileHas(pattern: Bytes): Predicate {
  const matches = compileNameGlob(pattern, { ignoreCase: false });
  const isPlain = PLAIN_NAME.test(pattern);
  return (entry) =>
    entry.type === FileType.Directory &&
    entry.attempt((at) => !(isPlain && surelyLacks(entry, at, pattern)) && holdsName(entry, at, matches)) ===
      true;
}

export const hasTests: readonly Primary[] = [
  defineTest({
    names: ["-has"],
    operand: "GLOB",
    dialect: "tsfind",
    summary: "It is a folder that directly holds a name that matches.",
    examines: "contents",
    needs: "call",
    takesPattern: true,
    parse: takeHeldName,
    compile: compileHas,
  }),
];
