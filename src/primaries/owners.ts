import type { Bytes } from "../system/bytes.ts";
import { asSystemError, InputError } from "../system/errors.ts";
import { ON_WINDOWS } from "../system/platform.ts";
import { quote } from "../system/quote.ts";
import type { Stat } from "../system/stat.ts";
import type { Predicate } from "./context.ts";
import { type Comparison, compare, type Operands, parseWhole, takeComparison } from "./operands.ts";
import { defineTest, type Primary } from "./primary.ts";
import { lowerComparison, testStat } from "./stat-predicates.ts";

/** On Windows Node gives every file the owner 0, so any answer would be a guess. */
function requireOwners(args: Operands): void {
  if (ON_WINDOWS)
    throw new InputError(`${args.name} needs the owners of files, which are not known on Windows`);
}

/** POSIX requires an all-digit operand to be looked up as a name first, and only then read as an ID. */
function takeAccount(args: Operands, kind: "user" | "group"): number {
  const word = args.take(`a ${kind} name or number`);
  requireOwners(args);
  const { accounts } = args.parseContext.system;
  const digits = /^[ \t-\r]*\+?(\d+)$/.exec(word)?.[1];
  try {
    const id = kind === "user" ? accounts.userId(word) : accounts.groupId(word);
    if (id !== undefined) return id;
  } catch (error) {
    const { message } = asSystemError(error);
    if (digits === undefined) throw new InputError(`cannot look up the ${kind} ${quote(word)}: ${message}`);
  }
  if (digits === undefined) throw new InputError(`unknown ${kind} ${quote(word)}`);
  if (parseWhole(digits) >= 2 ** 32) throw new InputError(`the ${kind} number ${quote(word)} is too large`);
  return Number(digits);
}

/** GNU compares numbers, and BSD takes a name too. */
function takeId(args: Operands, kind: "user" | "group"): Comparison {
  requireOwners(args);
  const isName = /^\d*[^-+\d]/.test(args.peek() ?? "");
  return isName ? { sign: "", value: takeAccount(args, kind) } : takeComparison(args);
}

/** A look-up that fails is an error, not a missing owner: `-nouser -delete` must not act on it. */
function lacksName(nameOf: (stat: Stat) => Bytes | undefined): Predicate {
  return (entry) => {
    const stat = entry.stat();
    try {
      return stat !== undefined && nameOf(stat) === undefined;
    } catch (error) {
      entry.report(asSystemError(error));
      return false;
    }
  };
}

export const ownerTests: readonly Primary[] = [
  defineTest({
    names: ["-user"],
    operand: "USER",
    dialect: "posix",
    summary: "Its owner has this name or number.",
    examines: "owner",
    needs: "stat",
    parse: (args) => takeAccount(args, "user"),
    compile: (uid) => testStat((stat) => stat.uid === uid),
    lower: (value) => lowerComparison("uid", { sign: "", value }),
  }),
  defineTest({
    names: ["-group"],
    operand: "GROUP",
    dialect: "posix",
    summary: "Its group has this name or number.",
    examines: "group",
    needs: "stat",
    parse: (args) => takeAccount(args, "group"),
    compile: (gid) => testStat((stat) => stat.gid === gid),
    lower: (value) => lowerComparison("gid", { sign: "", value }),
  }),
  defineTest({
    names: ["-uid"],
    operand: "[-+]N|USER",
    dialect: "gnu",
    summary: "Its owner's number is N.",
    examines: "owner",
    needs: "stat",
    parse: (args) => takeId(args, "user"),
    compile: (wanted) => testStat((stat) => compare(stat.uid, wanted)),
    lower: (wanted) => lowerComparison("uid", wanted),
  }),
  defineTest({
    names: ["-gid"],
    operand: "[-+]N|GROUP",
    dialect: "gnu",
    summary: "Its group's number is N.",
    examines: "group",
    needs: "stat",
    parse: (args) => takeId(args, "group"),
    compile: (wanted) => testStat((stat) => compare(stat.gid, wanted)),
    lower: (wanted) => lowerComparison("gid", wanted),
  }),
  defineTest({
    names: ["-nouser"],
    dialect: "posix",
    summary: "No user has its owner's number.",
    examines: "owner",
    needs: "stat",
    mayFail: true,
    parse: requireOwners,
    compile: (_, { host }) => lacksName((stat) => host.system.accounts.userName(stat.uid)),
  }),
  defineTest({
    names: ["-nogroup"],
    dialect: "posix",
    summary: "No group has its group's number.",
    examines: "group",
    needs: "stat",
    mayFail: true,
    parse: requireOwners,
    compile: (_, { host }) => lacksName((stat) => host.system.accounts.groupName(stat.gid)),
  }),
];
