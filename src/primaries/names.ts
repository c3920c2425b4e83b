import { compileFnmatch, compilePathFnmatch } from "../match/fnmatch.ts";
import type { Bytes } from "../system/bytes.ts";
import type { Context } from "./context.ts";
import type { Operands } from "./operands.ts";
import { defineTest, type Predicate, type Primary } from "./primary.ts";

const PATTERN = {
  operand: "PATTERN",
  needs: "name",
  takesPattern: true,
  parse: (args: Operands): Bytes => args.take("a pattern"),
} as const;

function matchName(pattern: Bytes, ignoreCase: boolean, { host }: Context): Predicate {
  const matches = compileFnmatch(pattern, { ignoreCase, unicode: host.unicode });
  return (entry) => matches(entry.text, entry.nameStart, entry.nameEnd);
}

function matchPath(pattern: Bytes, ignoreCase: boolean, { host }: Context): Predicate {
  const matches = compilePathFnmatch(pattern, { ignoreCase, unicode: host.unicode });
  return (entry) => matches(entry.directory.prefix, entry.text, entry.start, entry.end);
}

export const nameTests: readonly Primary[] = [
  defineTest({
    ...PATTERN,
    names: ["-name"],
    dialect: "posix",
    summary: "The last name in the path matches the shell pattern.",
    compile: (pattern, context) => matchName(pattern, false, context),
  }),
  defineTest({
    ...PATTERN,
    names: ["-iname"],
    dialect: "posix",
    summary: "Like -name, ignoring case.",
    compile: (pattern, context) => matchName(pattern, true, context),
  }),
  defineTest({
    ...PATTERN,
    names: ["-path"],
    dialect: "posix",
    summary: "The whole path matches the shell pattern; wildcards match '/' too.",
    compile: (pattern, context) => matchPath(pattern, false, context),
  }),
];
