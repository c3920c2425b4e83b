// From the time on a local clock to the instant that it means. A "reading" is that time as seconds after
// 1970-01-01 00:00 on the same clock.

import type { Timestamp } from "../system/stat.ts";
import { DAY, HOUR, modulo } from "./calendar.ts";
import type { TimeZone } from "./zone.ts";

const WEEK = 7 * DAY;
const WEEKS_SEARCHED = 450;

/**
 * Of a reading that occurs twice, takes the one reached from `guess`, an offset, as glibc's mktime does.
 * A reading that was skipped is taken as if the clock had not yet been changed.
 */
export function toInstant(reading: number, zone: TimeZone, guess: number): number {
  const first = zone(reading - guess).offset;
  const second = zone(reading - first).offset;
  return reading - (zone(reading - second).offset === second ? second : Math.min(first, second));
}

/**
 * The possible instants for a reading. They differ only if a change of the clocks repeats or skips it.
 * `usual` takes the offset from before the change, as RFC 5545 does.
 */
export function instantsOf(reading: number, zone: TimeZone): { usual: number; later: number } {
  const offsets = [zone(reading - DAY).offset, zone(reading + DAY).offset];
  const valid = offsets.filter((offset) => zone(reading - offset).offset === offset);
  const instants = (valid.length > 0 ? valid : offsets).map((offset) => reading - offset);
  return { usual: instants[0] as number, later: Math.max(...instants) };
}

/** The offset of the nearest daylight saving time, or of the nearest standard time. */
export function nearestOffset(seconds: number, zone: TimeZone, isDaylight: boolean): number {
  for (let weeks = 0; weeks <= WEEKS_SEARCHED; weeks++) {
    const around = [zone(seconds - weeks * WEEK), zone(seconds + weeks * WEEK)];
    const found = around.find((period) => period.isDaylight === isDaylight);
    if (found !== undefined) return found.offset;
  }
  return zone(seconds).offset + (isDaylight ? HOUR : -HOUR);
}

/** `now` less the time on the clock. As in GNU find, that is an hour off midnight once clocks changed today. */
export function startOfDay(now: Timestamp, zone: TimeZone): Timestamp {
  return { seconds: now.seconds - modulo(now.seconds + zone(now.seconds).offset, DAY), nanoseconds: 0 };
}
