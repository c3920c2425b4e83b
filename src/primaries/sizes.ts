import { allOf, type Filter, hasType, isAbove, negated, UNKNOWN } from "../system/filter.ts";
import { BLOCK_SIZE, FileType, toWhole, type Whole } from "../system/stat.ts";
import type { Entry } from "../traversal/entry.ts";
import type { Context, Predicate } from "./context.ts";
import { holdsName } from "./has.ts";
import {
  adviseNeverTrue,
  compare,
  type Operands,
  parseWhole,
  refuse,
  splitSign,
  takeComparison,
} from "./operands.ts";
import { defineTest, type Primary } from "./primary.ts";
import { lowerComparison, testStat } from "./stat-predicates.ts";

const loadDiskUse = (): typeof import("./trees/disk-use.ts") => require("./trees/disk-use.ts");

const UNITS: Readonly<Record<string, number>> = {
  "": 512,
  b: 512,
  c: 1,
  w: 2,
  k: 2 ** 10,
  M: 2 ** 20,
  G: 2 ** 30,
  T: 2 ** 40,
  P: 2 ** 50,
};
const SIZE = "a size such as 10, +4k or -2M (units: b c w k M G T P)";

/** Sizes in bytes that are more than `above` and at most `upTo`. */
interface SizeRange {
  readonly above: Whole;
  readonly upTo: Whole;
  /** Rounding up can surprise: -size -1M matches only empty files. */
  readonly isRounded: boolean;
}

/** A size is rounded up to whole units, so N units means more than N - 1 and at most N. */
function takeSize(args: Operands): SizeRange {
  const word = args.take(SIZE);
  const { sign, rest } = splitSign(word);
  const [, digits, suffix] = /^(\d+)([a-zA-Z]?)$/.exec(rest) ?? refuse(args, word, SIZE);
  const unit = BigInt(UNITS[suffix as string] ?? refuse(args, word, SIZE));
  const bytes = BigInt(parseWhole(digits as string)) * unit;
  if (sign === "-" && bytes === 0n) adviseNeverTrue(args, word, "nothing is less than 0");
  if (sign === "+") return { above: toWhole(bytes), upTo: Number.POSITIVE_INFINITY, isRounded: false };
  if (sign === "-") return { above: -1, upTo: toWhole(bytes - unit), isRounded: unit > 1n };
  return { above: toWhole(bytes - unit), upTo: toWhole(bytes), isRounded: unit > 1n };
}

function isEmptyEntry(entry: Entry): boolean {
  const stat = entry.stat();
  if (stat?.type === FileType.Directory)
    return entry.attempt((at) => holdsName(entry, at, () => true)) === false;
  return stat?.type === FileType.File && stat.size === 0;
}

function compileDiskUse({ above, upTo }: SizeRange, context: Context): Predicate {
  const diskUse = loadDiskUse().diskUseOf(context);
  return (entry) => {
    const { bytes, isComplete } = diskUse.of(entry);
    // What could not be read can only add to the figure, which may be large enough to decide already.
    if (isComplete || bytes > (upTo === Number.POSITIVE_INFINITY ? above : upTo))
      return bytes > above && bytes <= upTo;
    entry.isUnknown = true;
    return false;
  };
}

function lowerDiskUse({ above, upTo }: SizeRange): Filter {
  const usesMore = (bytes: Whole): Filter => isAbove("blocks", Math.floor(Number(bytes) / BLOCK_SIZE));
  const own = allOf(usesMore(above), negated(usesMore(upTo)));
  return { kind: "if", test: hasType(FileType.Directory), yes: UNKNOWN, no: own };
}

export const sizeTests: readonly Primary[] = [
  defineTest({
    names: ["-size"],
    operand: "[-+]N[bcwkMGTP]",
    dialect: "posix",
    summary: "Its size, rounded up to the unit, is N; the default unit is 512 bytes.",
    examines: ({ isRounded }: SizeRange) => (isRounded ? "roundedSize" : "size"),
    needs: "stat",
    parse: takeSize,
    compile: ({ above, upTo }) => testStat(({ size }) => size > above && size <= upTo),
    lower: ({ above, upTo }) => allOf(isAbove("size", above), negated(isAbove("size", upTo))),
  }),
  defineTest({
    names: ["-du"],
    operand: "[-+]N[bcwkMGTP]",
    dialect: "tsfind",
    summary: "Its disk use with all below it, rounded up to the unit, is N.",
    needs: "contents",
    parse: takeSize,
    compile: compileDiskUse,
    lower: lowerDiskUse,
    limitsDescent: ({ above }) => above >= 0,
    compileBelow({ above }, context) {
      const diskUse = loadDiskUse().diskUseOf(context);
      return (directory) => diskUse.mostBelow(directory) > above;
    },
    explain(entry, context) {
      const { bytes, isComplete } = loadDiskUse().diskUseOf(context).of(entry);
      return `its disk use is ${isComplete ? "" : "at least "}${bytes} bytes`;
    },
  }),
  defineTest({
    names: ["-empty"],
    dialect: "gnu",
    summary: "It is an empty file or an empty folder.",
    examines: "emptiness",
    needs: "stat",
    mayFail: true,
    compile: () => isEmptyEntry,
  }),
  defineTest({
    names: ["-sparse"],
    dialect: "bsd",
    summary: "It takes up fewer blocks than its size calls for.",
    examines: "size",
    needs: "stat",
    compile: () => testStat((stat) => stat.isSparse),
  }),
  defineTest({
    names: ["-links"],
    operand: "[-+]N",
    dialect: "posix",
    summary: "It has N hard links.",
    examines: "links",
    needs: "stat",
    parse: takeComparison,
    compile: (wanted) => testStat((stat) => compare(stat.links, wanted)),
    lower: (wanted) => lowerComparison("links", wanted),
  }),
];
