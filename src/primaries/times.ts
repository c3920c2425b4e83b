// Tests of a file's age. Each operand comes down to a range of ages, exact to the nanosecond.

import { sliceBytes } from "../system/bytes.ts";
import { allOf, negated } from "../system/filter.ts";
import { compareTimes, type Timestamp } from "../system/stat.ts";
import { DAY, MINUTE } from "../time/calendar.ts";
import { startOfDay } from "../time/clock.ts";
import { parseDuration } from "../time/span.ts";
import { localZone } from "./host.ts";
import { type Operands, parseWhole, refuse, splitSign } from "./operands.ts";
import { defineTest, type Primary } from "./primary.ts";
import { lowerLater, TIME_FIELDS, type TimeLetter, testStat, testTime } from "./stat-predicates.ts";

const SECOND = 1_000_000_000n;

/** In nanoseconds: at least `least`, and less than `below`. */
interface Ages {
  readonly least?: bigint;
  readonly below?: bigint;
}

/** Later than `after`, and no later than `until`. */
interface Window {
  readonly after: Timestamp;
  readonly until: Timestamp;
}

function toNanoseconds(time: Timestamp): bigint {
  return BigInt(time.seconds) * SECOND + BigInt(time.nanoseconds);
}

function toTimestamp(nanoseconds: bigint): Timestamp {
  const fraction = ((nanoseconds % SECOND) + SECOND) % SECOND;
  return { seconds: Number((nanoseconds - fraction) / SECOND), nanoseconds: Number(fraction) };
}

function windowBefore(origin: bigint, { least, below }: Ages): Window {
  return {
    after: below === undefined ? { seconds: -Infinity, nanoseconds: 0 } : toTimestamp(origin - below),
    until: least === undefined ? { seconds: Infinity, nanoseconds: 0 } : toTimestamp(origin - least),
  };
}

function isWithin(time: Timestamp, { after, until }: Window): boolean {
  return compareTimes(time, after) > 0 && compareTimes(time, until) <= 0;
}

/** Takes `[-+]N`, where N may have a fraction and be negative (`+-1`), and gives N units in nanoseconds. */
function takeLength(args: Operands, unit: number, what: string): { sign: string; length: bigint } {
  const word = args.take(what);
  const { sign, rest } = splitSign(word);
  const [, minus, whole, fraction = ""] =
    /^(-?)(?=\.?\d)(\d*)(?:\.(\d*))?$/.exec(rest) ?? refuse(args, word, what);
  const scale = 10n ** 18n;
  const count = BigInt(parseWhole(whole || "0")) * scale + BigInt(fraction.slice(0, 18).padEnd(18, "0"));
  return { sign, length: ((minus ? -count : count) * BigInt(unit) * SECOND) / scale };
}

/** POSIX's rule for days: what is left over after whole units is dropped. */
function roundedDown(sign: string, length: bigint, unit: bigint): Ages {
  if (sign === "+") return { least: length + unit };
  return sign === "-" ? { below: length } : { least: length, below: length + unit };
}

/** GNU's rule for minutes and for -used: N is the Nth unit, and a sign compares the exact age. */
function takeRoundedUp(args: Operands, unit: number, units: string): Ages {
  const { sign, length } = takeLength(args, unit, `a number of ${units} (N, +N or -N)`);
  if (sign === "+") return { least: length + 1n };
  return sign === "-" ? { below: length } : { least: length - BigInt(unit) * SECOND, below: length };
}

function takeDays(args: Operands): Ages {
  const what = "a number of days (N, +N or -N) or a time such as -1h30m";
  if (/^[-+]?\d+[smhdw]/.test(args.peek() ?? "")) {
    const word = args.take(what);
    const sign = /^[-+]/.exec(word)?.[0] ?? "";
    return roundedDown(sign, BigInt(parseDuration(sliceBytes(word, sign.length))) * SECOND, SECOND);
  }
  const { sign, length } = takeLength(args, DAY, what);
  // As in GNU find, a file from midnight exactly passes both -mtime -1 and -mtime 1.
  const edge = args.settings.dayStart && sign !== "" ? (sign === "-" ? SECOND : 1n) : 0n;
  return roundedDown(sign, length + edge, BigInt(DAY) * SECOND);
}

function originOfAges({ settings, parseContext }: Operands): bigint {
  const { now } = parseContext;
  if (!settings.dayStart) return toNanoseconds(now);
  return toNanoseconds(startOfDay(now, localZone(parseContext))) + BigInt(DAY) * SECOND;
}

function ageTests(letter: TimeLetter, event: string): Primary[] {
  const isBirth = letter === "B";
  const shared = {
    needs: "stat",
    mayFail: isBirth,
    examines: TIME_FIELDS[letter],
    compile: (window: Window) => testTime(letter, (time) => isWithin(time, window)),
    lower: ({ after, until }: Window) => allOf(lowerLater(letter, after), negated(lowerLater(letter, until))),
  } as const;
  return [
    defineTest({
      ...shared,
      names: [`-${letter}time`],
      operand: "[-+]N[smhdw]",
      dialect: isBirth ? "bsd" : "posix",
      summary: `${event} N whole days ago, or as long ago as the units say.`,
      parse: (args) => windowBefore(originOfAges(args), takeDays(args)),
    }),
    defineTest({
      ...shared,
      names: [`-${letter}min`],
      operand: "[-+]N",
      dialect: isBirth ? "bsd" : "gnu",
      summary: `${event} N minutes ago, rounded up.`,
      parse: (args) => windowBefore(originOfAges(args), takeRoundedUp(args, MINUTE, "minutes")),
    }),
  ];
}

export const timeTests: readonly Primary[] = [
  ...ageTests("a", "It was last read"),
  ...ageTests("B", "It was created"),
  ...ageTests("c", "Its metadata last changed"),
  ...ageTests("m", "It was last modified"),
  defineTest({
    names: ["-used"],
    operand: "[-+]N",
    dialect: "gnu",
    summary: "It was last read N days, rounded up, after its metadata last changed.",
    needs: "stat",
    parse: (args) => windowBefore(0n, takeRoundedUp(args, DAY, "days")),
    compile: (window) =>
      testStat(({ accessed, changed }) => {
        const lead = toNanoseconds(changed) - toNanoseconds(accessed);
        return lead <= 0n && isWithin(toTimestamp(lead), window);
      }),
  }),
];
