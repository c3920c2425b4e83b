// A date is a row of items in any order: a day of the calendar, a time, a zone, a weekday, and any number
// of shifts such as "2 hours ago". This module only reads them; parse-date.ts works out what they mean.

import { HOUR, MINUTE } from "./calendar.ts";
import {
  MONTH_PATTERN,
  monthNumber,
  ORDINAL_PATTERN,
  ordinalNumber,
  type Scale,
  UNITS,
  WEEKDAY_PATTERN,
  weekdayNumber,
} from "./date-words.ts";

export interface DateItems {
  date?: { year: number | undefined; month: number; day: number };
  time?: { seconds: number; nanoseconds: number };
  /** An abbreviation, seconds ahead of UTC, or both, as in "UTC+3". */
  zone?: { name: string | undefined; offset: number };
  weekday?: { day: number; ordinal: number };
  shift?: Record<Scale | "nanoseconds", number>;
}

/** The groups of a pattern. One that did not take part is empty. */
type Groups = readonly [string, string, string, string, string, string];

/** Adds an item, or gives false when it is out of range or has been given before. */
type Reader = (items: DateItems, groups: Groups) => boolean;

const MONTH = `(${MONTH_PATTERN})(?![a-z])`;
const UNIT = `(${Object.keys(UNITS).join("|")})s?(?![a-z])`;
const MERIDIEM = "([ap])\\.?m\\.?(?![a-z])";
const OFFSET = "([-+] ?\\d+(?::\\d\\d)?)";
const FRACTION = "(?:[.,](\\d+))?";
/** A number that does not begin a time. */
const YEAR = "(\\d+)(?![\\d:]| ?[ap]\\.?m)";

/** The first pattern that matches is taken. */
const READERS: readonly (readonly [string, Reader])[] = [
  ["(\\d+)-(\\d+)-(\\d+)(?:t(?=\\d+:))?", (items, [y, m, d]) => setDate(items, y, Number(m), d)],
  ["(\\d{4,})/(\\d+)/(\\d+)", (items, [y, m, d]) => setDate(items, y, Number(m), d)],
  ["(\\d+)/(\\d+)(?:/(\\d+))?", (items, [m, d, y]) => setDate(items, y, Number(m), d)],
  [`(\\d+)[- ]?${MONTH}(?:[- ]?${YEAR})?`, (items, [d, m, y]) => setDate(items, y, monthNumber(m), d)],
  [`${MONTH}-(\\d+)-(\\d+)`, (items, [m, d, y]) => setDate(items, y, monthNumber(m), d)],
  [`${MONTH} ?(\\d+)(?: ?, ?${YEAR})?`, (items, [m, d, y]) => setDate(items, y, monthNumber(m), d)],
  [`(\\d{8})t(\\d\\d)(\\d\\d)?(\\d\\d)?${FRACTION}${OFFSET}?(?!\\d)`, readBasicIso],
  [`(\\d+)(?::(\\d+)(?::(\\d+)${FRACTION})?)? ?${MERIDIEM}`, readTwelveHourTime],
  [`(\\d+):(\\d+)(?::(\\d+)${FRACTION})?(?: ?${OFFSET})?`, readTime],
  [`(?:([-+]?) ?(\\d+)${FRACTION}|(${ORDINAL_PATTERN}))? ?${UNIT}(?: (ago|hence))?`, readShift],
  ["(yesterday|today|now|tomorrow)", (items, [word]) => addShift(items, "days", DAY_SHIFTS[word] ?? 0)],
  [`(?:(${ORDINAL_PATTERN}) )?(${WEEKDAY_PATTERN})(?![a-z])(?: ?,)?`, readWeekday],
  [`([a-z]+)(?: ?${OFFSET}(?!\\d| ?${UNIT}))?`, (items, [name, offset]) => setZone(items, name, offset)],
  ["(\\d+)", readNumber],
];

const DAY_SHIFTS: Readonly<Record<string, number>> = { yesterday: -1, tomorrow: 1 };

let patterns: (readonly [RegExp, Reader])[] | undefined;

/** `text` is in lower case, with single spaces. Gives undefined when it is not a date. */
export function readItems(text: string): DateItems | undefined {
  // A word must end where its item does.
  patterns ??= READERS.map(([source, read]) => [new RegExp(`^${source}(?!(?<=[a-z])[a-z]) ?`), read]);
  const items: DateItems = {};
  let rest = text;
  while (rest !== "") {
    const length = readItem(items, rest, patterns);
    if (length === undefined) return undefined;
    rest = rest.slice(length);
  }
  return items;
}

function readItem(
  items: DateItems,
  text: string,
  readers: (readonly [RegExp, Reader])[],
): number | undefined {
  for (const [pattern, read] of readers) {
    const match = pattern.exec(text);
    if (match === null) continue;
    const [whole, a = "", b = "", c = "", d = "", e = "", f = ""] = match;
    return read(items, [a, b, c, d, e, f]) ? whole.length : undefined;
  }
  return undefined;
}

/** The digits after a decimal point, cut to nanoseconds. */
export function toNanoseconds(fraction: string): number {
  return Number(fraction.slice(0, 9).padEnd(9, "0"));
}

function toYear(digits: string): number {
  const year = Number(digits);
  return digits.length === 2 ? year + (year < 69 ? 2000 : 1900) : year;
}

function setDate(items: DateItems, year: string, month: number, day: string): boolean {
  if (items.date !== undefined) return false;
  items.date = { year: year === "" ? undefined : toYear(year), month, day: Number(day) };
  return true;
}

function setPackedDate(items: DateItems, digits: string): boolean {
  return setDate(items, digits.slice(0, -4), Number(digits.slice(-4, -2)), digits.slice(-2));
}

function setTime(items: DateItems, hour: number, minute: string, second: string, fraction: string): boolean {
  if (items.time !== undefined || hour > 23 || Number(minute) > 59 || Number(second) > 59) return false;
  const seconds = hour * HOUR + Number(minute) * MINUTE + Number(second);
  items.time = { seconds, nanoseconds: toNanoseconds(fraction) };
  return true;
}

function setZone(items: DateItems, name: string | undefined, offset: string): boolean {
  const digits = offset.replace(/\D/g, "");
  const [hours, minutes] = digits.length <= 2 ? [digits, "0"] : [digits.slice(0, -2), digits.slice(-2)];
  const size = Number(hours) * HOUR + Number(minutes) * MINUTE;
  if (items.zone !== undefined || size > 24 * HOUR) return false;
  items.zone = { name, offset: offset.startsWith("-") ? -size : size };
  return true;
}

function addShift(items: DateItems, scale: Scale | "nanoseconds", amount: number): boolean {
  items.shift ??= { months: 0, days: 0, seconds: 0, nanoseconds: 0 };
  items.shift[scale] += amount;
  return Number.isSafeInteger(amount) && Number.isSafeInteger(items.shift[scale]);
}

function readTime(items: DateItems, [hour, minute, second, fraction, offset]: Groups): boolean {
  if (!setTime(items, Number(hour), minute, second, fraction)) return false;
  return offset === "" || setZone(items, undefined, offset);
}

function readBasicIso(items: DateItems, [date, ...time]: Groups): boolean {
  const fractionOfSecond = time[3] === "" || time[2] !== "";
  return fractionOfSecond && setPackedDate(items, date) && readTime(items, [...time, ""]);
}

function readTwelveHourTime(items: DateItems, [digits, minute, second, fraction, half]: Groups): boolean {
  const hour = Number(digits);
  if (hour < 1 || hour > 12) return false;
  return setTime(items, (hour % 12) + (half === "p" ? 12 : 0), minute, second, fraction);
}

function readShift(items: DateItems, [sign, digits, fraction, ordinal, unit, direction]: Groups): boolean {
  const [scale, size] = UNITS[unit] as readonly [Scale, number];
  if (fraction !== "" && !unit.startsWith("sec")) return false;
  const count = ordinal === "" ? Number(digits || "1") : ordinalNumber(ordinal);
  const way = (sign === "-") === (direction === "ago") ? 1 : -1;
  return (
    addShift(items, scale, way * count * size) &&
    addShift(items, "nanoseconds", way * toNanoseconds(fraction))
  );
}

function readWeekday(items: DateItems, [ordinal, name]: Groups): boolean {
  if (items.weekday !== undefined) return false;
  items.weekday = { day: weekdayNumber(name), ordinal: ordinal === "" ? 0 : ordinalNumber(ordinal) };
  return true;
}

/** A bare number is the year that a date lacks, a date as YYYYMMDD, or the time of a date as HH or HHMM. */
function readNumber(items: DateItems, [digits]: Groups): boolean {
  const { date } = items;
  if (date === undefined) return digits.length > 4 && setPackedDate(items, digits);
  if (date.year === undefined && (items.time !== undefined || digits.length > 2)) {
    date.year = toYear(digits);
    return true;
  }
  if (digits.length <= 2) return setTime(items, Number(digits), "", "", "");
  return digits.length <= 4 && setTime(items, Number(digits.slice(0, -2)), digits.slice(-2), "", "");
}
