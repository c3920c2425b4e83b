// The flags that chattr sets.
import { SystemError } from "../system/errors.ts";
import { requireAttributes } from "../system/xattrs.ts";
import type { Context, Predicate } from "./context.ts";
import { type Operands, refuse } from "./operands.ts";
import { defineTest, type Primary } from "./primary.ts";

// statx(2)'s bits, under BSD's names. Linux has one flag where BSD has one for root and one for the owner.
const [IMMUTABLE, APPEND, NO_DUMP] = [0x10, 0x20, 0x40];
const FLAG_NAMES =
  "flags with commas between (nodump, schg, uchg, sappnd, uappnd, or their opposites, as in noschg)";

function flagNamed(name: string): number | undefined {
  if (/^[su](chg|change|immutable)$/.test(name)) return IMMUTABLE;
  if (/^[su]app(e?)nd$/.test(name)) return APPEND;
  return name === "nodump" ? NO_DUMP : undefined;
}

interface WantedFlags {
  readonly sign: string;
  readonly set: number;
  readonly clear: number;
}

function takeFlags(args: Operands): WantedFlags {
  const word = args.take(FLAG_NAMES);
  const sign = /^[-+]/.exec(word)?.[0] ?? "";
  let [set, clear] = [0, 0];
  for (const name of word.slice(sign.length).split(",")) {
    const flag = flagNamed(name);
    if (flag !== undefined) set |= flag;
    else
      clear |=
        flagNamed(name.startsWith("no") ? name.slice(2) : `no${name}`) ?? refuse(args, word, FLAG_NAMES);
  }
  return { sign, set, clear };
}

function matchFlags({ sign, set, clear }: WantedFlags, context: Context): Predicate {
  requireAttributes(context.host.system, "reading file flags");
  return (entry) => {
    const stat = entry.stat();
    if (stat === undefined) return false;
    const { attributes } = stat;
    if (attributes === undefined) {
      entry.report(
        new SystemError("ENOTSUP", "stat", "Its flags cannot be read, since the system refuses statx"),
      );
      return false;
    }
    const flags = attributes & (IMMUTABLE | APPEND | NO_DUMP);
    if (sign === "+") return (flags & set) !== 0 || (flags & clear) !== clear;
    return (sign === "-" ? flags & set : flags) === set && (flags & clear) === 0;
  };
}

export const fileFlagTests: readonly Primary[] = [
  defineTest({
    names: ["-flags"],
    operand: "[-+]FLAG,...",
    completes: ["nodump", "schg", "sappnd"],
    dialect: "bsd",
    summary: "Its flags (nodump, schg, sappnd) are exactly these; with '-' it has all of them, with '+' any.",
    needs: "stat",
    parse: takeFlags,
    compile: matchFlags,
  }),
  defineTest({
    names: ["-nodump"],
    dialect: "tsfind",
    summary: "It has the no-dump attribute (chattr +d), which is walk's temporary flag.",
    needs: "stat",
    compile: (_, context) => matchFlags({ sign: "-", set: NO_DUMP, clear: 0 }, context),
  }),
];
