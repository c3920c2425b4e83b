// The times that fd's --changed-within and --changed-before take: a span before now, or a date.

import type { Bytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { quote } from "../system/quote.ts";
import type { Timestamp } from "../system/stat.ts";
import { DAY, fromDays, HOUR, MINUTE, modulo, toDays } from "./calendar.ts";
import { instantsOf } from "./clock.ts";
import { toNanoseconds } from "./date-items.ts";
import { MAX_DATE_LENGTH, parseDate } from "./parse-date.ts";
import { parseSpan, type Span } from "./span.ts";
import type { TimeZone } from "./zone.ts";

const BILLION = 1_000_000_000n;

/** The same time on the clock, months and days earlier. A month before March 31 is February's last day. */
function calendarBefore(seconds: number, span: Span, zone: TimeZone): number {
  const reading = seconds + zone(seconds).offset;
  const { year, month, day } = fromDays(Math.floor(reading / DAY));
  const target = month - span.months;
  const days = Math.min(toDays(year, target, day), toDays(year, target + 1, 0)) - span.days;
  const moved = days * DAY + modulo(reading, DAY);
  return Number.isSafeInteger(moved) ? instantsOf(moved, zone).usual : Number.NaN;
}

function before(now: Timestamp, span: Span, zone: () => TimeZone): Timestamp {
  const start = span.months + span.days > 0 ? calendarBefore(now.seconds, span, zone()) : now.seconds;
  const nanoseconds = now.nanoseconds - Number(span.nanoseconds % BILLION);
  return {
    seconds: start - Number(span.nanoseconds / BILLION) - (nanoseconds < 0 ? 1 : 0),
    nanoseconds: modulo(nanoseconds, Number(BILLION)),
  };
}

/** The moment that lies a span before `now`, or else that a date names. */
export function parseAgeOrDate(text: Bytes, now: Timestamp, zone: () => TimeZone): Timestamp {
  if (text.length > MAX_DATE_LENGTH)
    throw new InputError(`a date or a span is limited to ${MAX_DATE_LENGTH} bytes`);
  const span = parseSpan(text);
  if (span !== undefined) {
    const moment = before(now, span, zone);
    if (!Number.isSafeInteger(moment.seconds)) throw new InputError(`the span ${quote(text)} is too long`);
    return moment;
  }
  // As dates, these would be midnight or an hour of today, in some military time zone.
  if (/^ *(\d{1,4} *[A-Za-z]?)? *$/.test(text)) {
    throw new InputError(`${quote(text)} is neither a date nor a span such as 10min, 3h, 2d or 1week`);
  }
  return parseIsoDate(text, zone) ?? parseDate(text, now, zone());
}

// Dates as fd reads them: ISO 8601, with or without separators, and RFC 9557's suffixes in brackets.
const DATE = String.raw`(?<year>\d{4}|[-+]\d{6})(?<dash>-?)(?<month>\d\d)\k<dash>(?<day>\d\d)`;
const TIME = String.raw`(?<time>(?:[01]\d|2[0-3])(?::?[0-5]\d(?::?(?:[0-5]\d|60)(?:[.,](?<fraction>\d+))?)?)?)`;
const OFFSET = String.raw`(?<offset>Z|[-+](?:[01]\d|2[0-5])(?::?[0-5]\d){0,2})`;
const SUFFIXES = String.raw`(?:\[[^\]]+\])*`;

/** The seconds in "hh", "hh:mm" or "hh:mm:ss", with or without the colons. A leap second is taken for :59. */
function secondsIn(clock: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = (clock.match(/\d\d/g) ?? []).map(Number);
  return hours * HOUR + minutes * MINUTE + Math.min(seconds, 59);
}

/** Undefined for any other text, and for a day that the calendar lacks. As in fd, suffixes have no effect. */
function parseIsoDate(text: string, zone: () => TimeZone): Timestamp | undefined {
  const parts = new RegExp(`^${DATE}(?:[T ]${TIME}${OFFSET}?)?${SUFFIXES}$`, "i").exec(text)?.groups;
  if (parts === undefined) return undefined;
  const { time = "", fraction = "", offset } = parts;
  const days = toDays(Number(parts.year), Number(parts.month), Number(parts.day));
  const { month, day } = fromDays(days);
  if (month !== Number(parts.month) || day !== Number(parts.day)) return undefined;
  const reading = days * DAY + secondsIn(time);
  const seconds =
    offset === undefined
      ? instantsOf(reading, zone()).later
      : reading - (offset.startsWith("-") ? -1 : 1) * secondsIn(offset);
  return { seconds, nanoseconds: toNanoseconds(fraction) };
}
