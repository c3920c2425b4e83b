// Dates as fd reads them: ISO 8601, with or without separators, and RFC 9557's suffixes in brackets.

import type { Timestamp } from "../system/stat.ts";
import { DAY, fromDays, HOUR, MINUTE, toDays } from "./calendar.ts";
import { instantsOf } from "./clock.ts";
import { toNanoseconds } from "./date-items.ts";
import type { TimeZone } from "./zone.ts";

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
export function parseIsoDate(text: string, zone: () => TimeZone): Timestamp | undefined {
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
