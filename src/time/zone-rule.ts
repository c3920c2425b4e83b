// A time zone written as a rule, such as `CET-1CEST,M3.5.0,M10.5.0/3` (POSIX, "Environment Variables").
// `TZ` may hold one, and a zone file ends with one for the years after its table.

import { DAY, fromDays, HOUR, MINUTE, modulo, toDays, weekdayOf } from "./calendar.ts";

/** A period with one UTC offset, such as summer time. */
export interface Period {
  /** Seconds ahead of UTC. */
  readonly offset: number;
  readonly isDaylight: boolean;
  /** The abbreviation, such as "CEST". */
  readonly name: string;
}

/** Gives the period in force at so many seconds after the epoch. */
export type TimeZone = (seconds: number) => Period;

/** Gives the time on the clock, as seconds after the epoch, when it is changed in a year. */
type Change = (year: number) => number;

const NAME = "([A-Za-z]{3,}|<[-+A-Za-z0-9]{3,}>)";
const TIME = "([-+]?\\d{1,3}(?::\\d\\d?){0,2})";
const CHANGE = `,(J?\\d{1,3}|M(?:1[0-2]|0?[1-9])\\.[1-5]\\.[0-6])(?:/${TIME})?`;
const RULE = `^${NAME}${TIME}(?:${NAME}${TIME}?(?:${CHANGE}${CHANGE})?)?$`;

export function parseZoneRule(text: string): TimeZone | undefined {
  const match = new RegExp(RULE).exec(text);
  if (match === null) return undefined;
  // With no dates given, C libraries assume those of the United States.
  const [, name = "", west = "", summerName, summerWest, from = "M3.2.0", fromTime, to = "M11.1.0", toTime] =
    match;
  const standard = makePeriod(name, 0 - toSeconds(west), false);
  if (summerName === undefined) return () => standard;

  const summerOffset = summerWest === undefined ? standard.offset + HOUR : 0 - toSeconds(summerWest);
  const summer = makePeriod(summerName, summerOffset, true);
  const begins = parseChange(from, fromTime);
  const ends = parseChange(to, toTime);
  return (seconds) => {
    const { year } = fromDays(Math.floor((seconds + standard.offset) / DAY));
    const start = begins(year) - standard.offset;
    const end = ends(year) - summer.offset;
    // South of the equator, summer spans the new year.
    const inSummer = start > end ? seconds >= start || seconds < end : seconds >= start && seconds < end;
    return inSummer ? summer : standard;
  };
}

function makePeriod(name: string, offset: number, isDaylight: boolean): Period {
  return { offset, isDaylight, name: name.replace(/[<>]/g, "") };
}

function toSeconds(time: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = time.split(":").map((part) => Math.abs(Number(part)));
  return (time.startsWith("-") ? -1 : 1) * (hours * HOUR + minutes * MINUTE + seconds);
}

function parseChange(date: string, time = "2"): Change {
  const dayIn = parseDay(date);
  const seconds = toSeconds(time);
  return (year) => dayIn(year) * DAY + seconds;
}

function parseDay(date: string): (year: number) => number {
  if (date.startsWith("M")) {
    const [month = 1, week = 1, weekday = 0] = date.slice(1).split(".").map(Number);
    return (year) => {
      const first = toDays(year, month, 1);
      const day = first + modulo(weekday - weekdayOf(first), 7) + 7 * (week - 1);
      return day < toDays(year, month + 1, 1) ? day : day - 7;
    };
  }
  if (!date.startsWith("J")) return (year) => toDays(year, 1, Number(date) + 1);
  // `Jn` never counts February 29.
  const day = Number(date.slice(1));
  return (year) => (day < 60 ? toDays(year, 1, day) : toDays(year, 3, day - 59));
}
