// Tests of an entry's metadata, and of its four times by the letters that stand for them in primaries' names.
import { SystemError } from "../system/errors.ts";
import type { Stat, Timestamp } from "../system/stat.ts";
import type { Predicate } from "./context.ts";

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
