import { compileFnmatch, compilePathFnmatch, lowerFnmatch } from "../match/fnmatch.ts";
import type { Bytes } from "../system/bytes.ts";
import type { Filter, Subject } from "../system/filter.ts";
import { patternWithSlashes, withSlashes } from "../system/paths.ts";
import { ON_WINDOWS } from "../system/platform.ts";
import { quote } from "../system/quote.ts";
import { FileType } from "../system/stat.ts";
import type { Entry } from "../traversal/entry.ts";
import type { Context, Predicate } from "./context.ts";
import { adviseNeverTrue, adviseUser, type Operands } from "./operands.ts";
import { defineTest, type Primary } from "./primary.ts";

const DOT = 0x2e;

function checkPattern(args: Operands, pattern: Bytes): Bytes {
  if (pattern === "") adviseNeverTrue(args, pattern, "the pattern is empty");
  else if (pattern.replace(/\\./gs, "").endsWith("\\"))
    adviseNeverTrue(args, pattern, "its last backslash escapes nothing; write two for a literal one");
  return pattern;
}

const PATTERN = {
  operand: "PATTERN",
  needs: "name",
  takesPattern: true,
  parse: (args: Operands) => checkPattern(args, patternWithSlashes(args.take("a pattern"))),
} as const;

function takeNamePattern(args: Operands): Bytes {
  const pattern = checkPattern(args, args.take("a pattern"));
  if (pattern.includes("/") && pattern !== "/" && !pattern.includes("[")) {
    adviseUser(args, `no name holds a '/', so ${args.name} ${quote(pattern)} matches nothing; try -path`);
  }
  return pattern;
}

function takePathPattern(args: Operands): Bytes {
  const pattern = PATTERN.parse(args);
  if (/[^/]\/$/.test(pattern)) {
    adviseUser(
      args,
      `${args.name} ${quote(pattern)} ends in '/', so it can match only a root written that way`,
    );
  }
  return pattern;
}

/** A root of "." or ".." only says where to start. */
export function isHidden(entry: Entry): boolean {
  if (entry.text.charCodeAt(entry.nameStart) !== DOT) return false;
  return entry.depth > 0 || (entry.name !== "." && entry.name !== "..");
}

export function lowerHidden(): Filter {
  return lowerFnmatch("name", ".*" as Bytes, { ignoreCase: false, unicode: false });
}

function lowering(subject: Subject, ignoreCase: boolean): (pattern: Bytes, context: Context) => Filter {
  return (pattern, { host }) => lowerFnmatch(subject, pattern, { ignoreCase, unicode: host.unicode });
}

function matchTarget(pattern: Bytes, ignoreCase: boolean, { host }: Context): Predicate {
  const matches = compileFnmatch(pattern, { ignoreCase, unicode: host.unicode });
  return (entry) => {
    if (entry.type !== FileType.Symlink) return false;
    const target = entry.attempt((at, path) => host.system.readLink(at, path));
    return target !== undefined && matches(withSlashes(target), 0, target.length);
  };
}

function matchName(pattern: Bytes, ignoreCase: boolean, { host }: Context): Predicate {
  const matches = compileFnmatch(pattern, { ignoreCase, unicode: host.unicode });
  return (entry) => matches(entry.text, entry.nameStart, entry.nameEnd);
}

function matchPath(pattern: Bytes, ignoreCase: boolean, { host }: Context): Predicate {
  const matches = compilePathFnmatch(pattern, { ignoreCase, unicode: host.unicode });
  if (!ON_WINDOWS) return (entry) => matches(entry.directory.prefix, entry.text, entry.start, entry.end);
  return ({ directory, text, start, end }) =>
    matches(withSlashes(directory.prefix), directory.depth < 0 ? withSlashes(text) : text, start, end);
}

export const nameTests: readonly Primary[] = [
  defineTest({
    ...PATTERN,
    names: ["-name"],
    dialect: "posix",
    summary: "The last name in the path matches the shell pattern.",
    examines: "name",
    parse: takeNamePattern,
    compile: (pattern, context) => matchName(pattern, false, context),
    lower: lowering("name", false),
  }),
  defineTest({
    ...PATTERN,
    names: ["-iname"],
    dialect: "posix",
    summary: "Like -name, ignoring case.",
    examines: "name",
    parse: takeNamePattern,
    compile: (pattern, context) => matchName(pattern, true, context),
    lower: lowering("name", true),
  }),
  defineTest({
    ...PATTERN,
    names: ["-path", "-wholename"],
    dialect: "posix",
    summary: "The whole path matches the shell pattern; wildcards match '/' too.",
    examines: "path",
    parse: takePathPattern,
    compile: (pattern, context) => matchPath(pattern, false, context),
    lower: lowering("path", false),
  }),
  defineTest({
    ...PATTERN,
    names: ["-ipath", "-iwholename"],
    dialect: "gnu",
    summary: "Like -path, ignoring case.",
    examines: "path",
    parse: takePathPattern,
    compile: (pattern, context) => matchPath(pattern, true, context),
    lower: lowering("path", true),
  }),
  defineTest({
    ...PATTERN,
    names: ["-lname"],
    dialect: "gnu",
    summary: "It is a symbolic link whose text matches the shell pattern.",
    examines: "target",
    needs: "call",
    compile: (pattern, context) => matchTarget(pattern, false, context),
  }),
  defineTest({
    ...PATTERN,
    names: ["-ilname"],
    dialect: "gnu",
    summary: "Like -lname, ignoring case.",
    examines: "target",
    needs: "call",
    compile: (pattern, context) => matchTarget(pattern, true, context),
  }),
  defineTest({
    names: ["-hidden"],
    dialect: "bfs",
    summary: "Its name starts with a dot.",
    examines: "name",
    needs: "name",
    compile: () => isHidden,
    lower: lowerHidden,
  }),
];
