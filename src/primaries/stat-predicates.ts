// Tests of an entry's metadata, and of its four times by the letters that stand for them in primaries' names.

import { SystemError } from "../system/errors.ts";
import { allOf, type Filter, isAbove, type NumberField, negated, UNKNOWN } from "../system/filter.ts";
import type { Stat, Timestamp } from "../system/stat.ts";
import type { Predicate } from "./context.ts";
import type { Comparison } from "./operands.ts";

/** A test of an entry's metadata. If stat fails, the error is reported and the test is false. */
export function testStat(test: (stat: Stat) => boolean): Predicate {
  return (entry) => {
    const stat = entry.stat();
    return stat !== undefined && test(stat);
  };
}

export const TIME_FIELDS = { a: "accessed", B: "born", c: "changed", m: "modified" } as const;

export type TimeLetter = keyof typeof TIME_FIELDS;

export const NO_BIRTH_TIME = "Its file system does not record when it was created";

export function testTime(letter: TimeLetter, test: (time: Timestamp) => boolean): Predicate {
  const field = TIME_FIELDS[letter];
  return (entry) => {
    const stat = entry.stat();
    if (stat === undefined) return false;
    const time = stat[field];
    if (time === undefined) entry.report(new SystemError("ENODATA", "stat", NO_BIRTH_TIME));
    return time !== undefined && test(time);
  };
}

export function lowerComparison(field: NumberField, { sign, value }: Comparison): Filter {
  const [isMore, isAtLeast] = [isAbove(field, value), isAbove(field, BigInt(value) - 1n)];
  if (sign === "+") return isMore;
  return sign === "-" ? negated(isAtLeast) : allOf(isAtLeast, negated(isMore));
}

/** A file may have no time of birth, which is an error to report. */
export function lowerLater(letter: TimeLetter, time: Timestamp): Filter {
  return letter === "B" ? UNKNOWN : { kind: "later", field: TIME_FIELDS[letter], time };
}
