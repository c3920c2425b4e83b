// Times as strftime writes them in the C locale, with GNU find's fraction of a second.

import type { Timestamp } from "../system/stat.ts";
import {
  DAY,
  fromDays,
  HOUR,
  MINUTE,
  MONTHS,
  modulo,
  toDays,
  WEEKDAYS,
  weekdayOf,
} from "../time/calendar.ts";
import type { Period, TimeZone } from "../time/zone.ts";

interface LocalTime extends Timestamp {
  readonly period: Period;
  /** Days after the epoch. */
  readonly days: number;
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
}

type Field = (time: LocalTime) => string;

/** Directives that expand to several others. `f`, the fraction of a second, is our own. */
const SHORTHANDS: Readonly<Record<string, string>> = {
  "@": "%s%f",
  "+": "%Y-%m-%d+%H:%M:%S%f",
  c: "%a %b %e %H:%M:%S %Y",
  D: "%m/%d/%y",
  F: "%Y-%m-%d",
  h: "%b",
  n: "\n",
  r: "%I:%M:%S %p",
  R: "%H:%M",
  S: "%S%f",
  t: "\t",
  T: "%H:%M:%S%f",
  x: "%m/%d/%y",
  X: "%H:%M:%S%f",
};

const FIELDS: Readonly<Record<string, Field>> = {
  a: (time) => weekdayName(time).slice(0, 3),
  A: weekdayName,
  b: (time) => monthName(time).slice(0, 3),
  B: monthName,
  C: (time) => twoDigits(Math.floor(time.year / 100)),
  d: (time) => twoDigits(time.day),
  e: (time) => twoDigits(time.day, " "),
  f: (time) => `.${String(time.nanoseconds).padStart(9, "0")}0`,
  g: (time) => twoDigits(modulo(isoWeek(time).year, 100)),
  G: (time) => String(isoWeek(time).year),
  H: (time) => twoDigits(time.hour),
  I: (time) => twoDigits(time.hour % 12 || 12),
  j: (time) => String(dayOfYear(time) + 1).padStart(3, "0"),
  k: (time) => twoDigits(time.hour, " "),
  l: (time) => twoDigits(time.hour % 12 || 12, " "),
  m: (time) => twoDigits(time.month),
  M: (time) => twoDigits(time.minute),
  p: (time) => (time.hour < 12 ? "AM" : "PM"),
  P: (time) => (time.hour < 12 ? "am" : "pm"),
  s: (time) => String(time.seconds),
  S: (time) => twoDigits(time.second),
  u: (time) => String(weekdayOf(time.days) || 7),
  U: (time) => twoDigits(Math.floor((dayOfYear(time) + 7 - weekdayOf(time.days)) / 7)),
  V: (time) => twoDigits(isoWeek(time).week),
  w: (time) => String(weekdayOf(time.days)),
  W: (time) => twoDigits(Math.floor((dayOfYear(time) + 7 - weekdayOf(time.days - 1)) / 7)),
  y: (time) => twoDigits(modulo(time.year, 100)),
  Y: (time) => String(time.year),
  z: ({ period }) => formatOffset(period.offset),
  Z: ({ period }) => period.name,
  "%": () => "%",
};

/** The layout of `%a`, `%c`, `%t` and `%w`. */
export const CTIME_LAYOUT = "%a %b %e %H:%M:%S%f %Y";

/** The layout for the letter after `%A`, `%B`, `%C`, `%T` or `%W`, if it is one that strftime knows. */
export function layoutOf(letter: string): string | undefined {
  return SHORTHANDS[letter] ?? (letter !== "f" && letter in FIELDS ? `%${letter}` : undefined);
}

export function compileTimeFormat(layout: string, zone: TimeZone): (time: Timestamp) => string {
  const parts = (layout.match(/%.|[^%]+/gs) ?? []).map((part): Field => {
    return part.startsWith("%") ? (FIELDS[part.charAt(1)] as Field) : () => part;
  });
  return (time) => {
    const local = toLocalTime(time, zone);
    let text = "";
    for (const part of parts) text += part(local);
    return text;
  };
}

function toLocalTime({ seconds, nanoseconds }: Timestamp, zone: TimeZone): LocalTime {
  const period = zone(seconds);
  const days = Math.floor((seconds + period.offset) / DAY);
  const { year, month, day } = fromDays(days);
  const clock = modulo(seconds + period.offset, DAY);
  const hour = Math.floor(clock / HOUR);
  const minute = Math.floor(clock / MINUTE) % 60;
  return { seconds, nanoseconds, period, days, year, month, day, hour, minute, second: clock % MINUTE };
}

function twoDigits(value: number, fill = "0"): string {
  return value >= 0 && value < 10 ? fill + value : String(value);
}

function weekdayName(time: LocalTime): string {
  return WEEKDAYS[weekdayOf(time.days)] as string;
}

function monthName(time: LocalTime): string {
  return MONTHS[time.month - 1] as string;
}

function dayOfYear(time: LocalTime): number {
  return time.days - toDays(time.year, 1, 1);
}

/** A week begins on Monday and belongs to the year that holds its Thursday. */
function isoWeek({ days }: LocalTime): { year: number; week: number } {
  const thursday = days - weekdayOf(days - 1) + 3;
  const { year } = fromDays(thursday);
  return { year, week: Math.floor((thursday - toDays(year, 1, 1)) / 7) + 1 };
}

function formatOffset(offset: number): string {
  const minutes = Math.floor(Math.abs(offset) / MINUTE);
  return `${offset < 0 ? "-" : "+"}${twoDigits(Math.floor(minutes / 60))}${twoDigits(minutes % 60)}`;
}
