// Dates as people type them, with the meanings that GNU date gives them.

import type { Bytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { quote } from "../system/quote.ts";
import type { Timestamp } from "../system/stat.ts";
import { DAY, fromDays, modulo, toDays, weekdayOf } from "./calendar.ts";
import { nearestOffset, toInstant } from "./clock.ts";
import { type DateItems, readItems, toNanoseconds } from "./date-items.ts";
import { zoneOffset } from "./date-words.ts";
import { fixedZone, loadZone, type TimeZone } from "./zone.ts";

export const MAX_DATE_LENGTH = 1000;

const BILLION = 1e9;
const EXAMPLES =
  "2025-01-05, '2025-01-05 14:30', 2025-01-05T14:30:00Z, 'Jan 5 2025', yesterday, '2 hours ago' or @1736087400";

/** Why a date with valid syntax names no instant. */
class Impossible extends Error {}

export function parseDate(text: Bytes, now: Timestamp, localZone: TimeZone): Timestamp {
  if (text.length > MAX_DATE_LENGTH) throw new InputError(`a date is limited to ${MAX_DATE_LENGTH} bytes`);
  const [prefix = "", tz] = /^\s*TZ="([^"]*)"/.exec(text) ?? [];
  const zone = tz === undefined ? localZone : loadZone(tz);
  const words = normalize(text.slice(prefix.length));
  try {
    const time = words.startsWith("@") ? readEpoch(words) : readWords(words, now, zone);
    if (time === undefined)
      throw new InputError(`cannot read the date ${quote(text)}; write it like ${EXAMPLES}`);
    if (!Number.isSafeInteger(time.seconds)) throw new Impossible("it is out of range");
    return time;
  } catch (error) {
    throw error instanceof Impossible
      ? new InputError(`invalid date ${quote(text)}: ${error.message}`)
      : error;
  }
}

/** Mail headers and JavaScript put the zone's name in parentheses, as a comment. */
function normalize(text: string): string {
  return text
    .replace(/\([^()]*\)/g, " ")
    .replace(/[ \t-\r]+/g, " ")
    .replace(/^ | $/g, "")
    .toLowerCase();
}

function carry(seconds: number, nanoseconds: number): Timestamp {
  return {
    seconds: seconds + Math.floor(nanoseconds / BILLION) + 0,
    nanoseconds: modulo(nanoseconds, BILLION),
  };
}

function readEpoch(words: string): Timestamp | undefined {
  const [, sign, digits, fraction = ""] = /^@ ?([-+]?)(\d+)(?:[.,](\d+))?$/.exec(words) ?? [];
  if (digits === undefined) return undefined;
  if (sign !== "-") return carry(Number(digits), toNanoseconds(fraction));
  // Digits past the ninth are dropped towards the past, on both sides of the epoch.
  return carry(-Number(digits), -toNanoseconds(fraction) - (/[1-9]/.test(fraction.slice(9)) ? 1 : 0));
}

function readWords(words: string, now: Timestamp, localZone: TimeZone): Timestamp | undefined {
  const items = words === "" ? undefined : readItems(words);
  if (items === undefined) return undefined;
  const { date, time, weekday, shift } = items;
  const current = localZone(now.seconds);
  const clock = now.seconds + current.offset;
  const fromNow = shift !== undefined && (date ?? time ?? weekday) === undefined;
  const timeOfDay = fromNow ? modulo(clock, DAY) : (time?.seconds ?? 0);
  const reading = chooseDay(items, Math.floor(clock / DAY)) * DAY + timeOfDay;
  const zone = chooseZone(items, reading, localZone);
  if (zone === undefined) return undefined;

  let instant = toInstant(reading, zone, fromNow ? current.offset : 0);
  const { offset } = zone(instant);
  const exact = time !== undefined || date !== undefined;
  if (exact && instant + offset !== reading) throw new Impossible("clocks were put forward past that time");

  if (shift !== undefined && (shift.months !== 0 || shift.days !== 0)) {
    const { year, month, day } = fromDays(Math.floor(reading / DAY));
    const moved = toDays(year, month + shift.months, day + shift.days) * DAY + timeOfDay;
    if (!Number.isSafeInteger(moved)) throw new Impossible("it is out of range");
    instant = toInstant(moved, zone, offset);
    // Counted from now, "yesterday" is 24 hours ago even when clocks were changed in between.
    if (fromNow && zone === localZone) instant = moved - nearestOffset(instant, zone, current.isDaylight);
  }
  const nanoseconds = fromNow ? now.nanoseconds : (time?.nanoseconds ?? 0);
  return carry(instant + (shift?.seconds ?? 0), nanoseconds + (shift?.nanoseconds ?? 0));
}

/** Gives days after the epoch. A weekday beside a date is ignored. */
function chooseDay({ date, weekday }: DateItems, today: number): number {
  if (date !== undefined) {
    const days = toDays(date.year ?? fromDays(today).year, date.month, date.day);
    if (!Number.isSafeInteger(days * DAY)) throw new Impossible("it is out of range");
    const { month, day } = fromDays(days);
    if (month !== date.month || day !== date.day) throw new Impossible("the calendar has no such day");
    return days;
  }
  if (weekday === undefined) return today;
  const ahead = modulo(weekday.day - weekdayOf(today), 7);
  return today + ahead + 7 * (weekday.ordinal > 0 && ahead > 0 ? weekday.ordinal - 1 : weekday.ordinal);
}

/** An abbreviation that the local zone uses around that time has its local meaning. */
function chooseZone({ zone }: DateItems, reading: number, localZone: TimeZone): TimeZone | undefined {
  if (zone === undefined) return localZone;
  const { name, offset } = zone;
  if (name === undefined) return fixedZone(offset);
  const nearby = [localZone(reading - DAY), localZone(reading + DAY)];
  const local = /^(?:utc?|gmt)$/.test(name)
    ? undefined
    : nearby.find((period) => period.name.toLowerCase() === name);
  const named = local?.offset ?? zoneOffset(name);
  return named === undefined ? undefined : fixedZone(named + offset);
}
