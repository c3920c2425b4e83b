// Tests that compare one of a file's times with another file's, or with a date.

import { InputError } from "../system/errors.ts";
import { compareTimes, type Timestamp } from "../system/stat.ts";
import { parseDate } from "../time/parse-date.ts";
import { localZone } from "./host.ts";
import type { Operands } from "./operands.ts";
import { takeReferenceFile } from "./operands.ts";
import { defineTest, type Primary } from "./primary.ts";
import { lowerLater, NO_BIRTH_TIME, TIME_FIELDS, type TimeLetter, testTime } from "./stat-predicates.ts";

interface Threshold {
  readonly letter: TimeLetter;
  readonly time: Timestamp;
}

/** `source` is the time of a file to take, or "t" for a date. */
function takeThreshold(args: Operands, letter: TimeLetter, source: TimeLetter | "t"): Threshold {
  if (source === "t") {
    const { parseContext } = args;
    return { letter, time: parseDate(args.take("a date"), parseContext.now, localZone(parseContext)) };
  }
  const time = takeReferenceFile(args)[TIME_FIELDS[source]];
  if (time === undefined) throw new InputError(`cannot compare with this file: ${NO_BIRTH_TIME}`);
  return { letter, time };
}

const LATER = {
  needs: "stat",
  examines: ({ letter }: Threshold) => TIME_FIELDS[letter],
  mayFail: ({ letter }: Threshold) => letter === "B",
  compile: ({ letter, time }: Threshold) => testTime(letter, (own) => compareTimes(own, time) > 0),
  lower: ({ letter, time }: Threshold) => lowerLater(letter, time),
} as const;

/** The letter in a name such as -anewer or -Bsince. With none, it is the time of modification. */
function leadingLetter({ name }: Operands): TimeLetter {
  return (/^-([aBc])/.exec(name)?.[1] ?? "m") as TimeLetter;
}

const THAN_FILE = {
  ...LATER,
  operand: "FILE",
  parse: (args: Operands) => takeThreshold(args, leadingLetter(args), "m"),
} as const;

export const newerTests: readonly Primary[] = [
  defineTest({
    ...THAN_FILE,
    names: ["-newer", "-mnewer"],
    dialect: "posix",
    summary: "It was modified later than FILE.",
  }),
  defineTest({
    ...THAN_FILE,
    names: ["-anewer", "-cnewer"],
    dialect: "gnu",
    summary: "It was read, or its metadata changed, later than FILE was modified.",
  }),
  defineTest({
    ...THAN_FILE,
    names: ["-Bnewer"],
    dialect: "bsd",
    summary: "It was created later than FILE was modified.",
  }),
  defineTest({
    ...LATER,
    names: [..."aBcm"].flatMap((own) => [..."aBcmt"].map((source) => `-newer${own}${source}`)),
    title: "-newerXY",
    operand: "FILE|DATE",
    dialect: "gnu",
    summary:
      "Its time X is later than FILE's time Y: a (read), B (created), c (changed) or m (modified). If Y is t, the operand is a date.",
    parse: (args) =>
      takeThreshold(args, args.name.at(-2) as TimeLetter, args.name.at(-1) as TimeLetter | "t"),
  }),
  defineTest({
    ...LATER,
    names: ["-since", "-asince", "-Bsince", "-csince", "-msince"],
    operand: "DATE",
    dialect: "bfs",
    summary: "It was modified (or read, created or changed) later than DATE.",
    parse: (args) => takeThreshold(args, leadingLetter(args), "t"),
  }),
];
