import { sliceBytes } from "../system/bytes.ts";
import { anyOf, type Filter, hasType, negated } from "../system/filter.ts";
import { FileType } from "../system/stat.ts";
import { Access } from "../system/system.ts";
import type { Predicate } from "./context.ts";
import { type Mode, parseMode } from "./mode-syntax.ts";
import type { Operands } from "./operands.ts";
import { defineTest, type Primary } from "./primary.ts";
import { testStat } from "./stat-predicates.ts";

interface WantedMode extends Mode {
  readonly match: "exactly" | "all" | "any";
}

function takeMode(args: Operands): WantedMode {
  const word = args.take("a mode");
  // POSIX reads its forms as chmod does, under the umask. The form with "/" is GNU's, which ignores it.
  // BSD spells that form with "+". Before a letter, "+" starts one of POSIX's symbolic modes.
  if (/^\/|^\+(\d|[ugo]*a|[ugo]{2})/.test(word)) return { match: "any", ...parseMode(sliceBytes(word, 1)) };
  const all = word.startsWith("-");
  const umask = /^-?\d/.test(word) ? 0 : args.parseContext.umask();
  return { match: all ? "all" : "exactly", ...parseMode(sliceBytes(word, all ? 1 : 0), umask) };
}

function matchMode({ match, file, directory }: WantedMode): Predicate {
  return testStat(({ mode, type }) => {
    const wanted = type === FileType.Directory ? directory : file;
    if (match === "exactly") return (mode & 0o7777) === wanted;
    return match === "all" ? (mode & wanted) === wanted : wanted === 0 || (mode & wanted) !== 0;
  });
}

function lowerMode({ match, file, directory }: WantedMode): Filter {
  const matches = (wanted: number): Filter => {
    if (match !== "any") return { kind: "mode", mask: match === "all" ? wanted : 0o7777, bits: wanted };
    return anyOf(negated({ kind: "mode", mask: wanted, bits: 0 }), wanted === 0);
  };
  return { kind: "if", test: hasType(FileType.Directory), yes: matches(directory), no: matches(file) };
}

function accessTest(name: string, access: Access, verb: string): Primary {
  return defineTest({
    names: [name],
    dialect: "gnu",
    summary: `The kernel lets you ${verb} it.`,
    examines: "mode",
    needs: "call",
    compile:
      (_, { host }) =>
      (entry) =>
        entry.attempt((at, path) => host.system.mayAccess(at, path, access)) === true,
  });
}

export const permissionTests: readonly Primary[] = [
  defineTest({
    names: ["-perm"],
    operand: "[-/+]MODE",
    dialect: "posix",
    summary: "Its mode is exactly MODE; with '-' it has all those bits, with '/' or '+' any.",
    examines: "mode",
    needs: "stat",
    parse: takeMode,
    compile: matchMode,
    lower: lowerMode,
  }),
  accessTest("-readable", Access.Read, "read"),
  accessTest("-writable", Access.Write, "write to"),
  accessTest("-executable", Access.Execute, "run or search"),
];
