import type { Bytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { quote } from "../system/quote.ts";
import { DAY, HOUR, MINUTE } from "./calendar.ts";

const UNITS: Readonly<Record<string, number>> = { s: 1, m: MINUTE, h: HOUR, d: DAY, w: 7 * DAY };

/** FreeBSD's lengths of time, such as `1h30m`, in seconds. */
export function parseDuration(text: Bytes): number {
  let seconds = 0;
  for (const part of text.split(/(?<=\D)/)) {
    const unit = UNITS[part.slice(-1)];
    if (unit === undefined || part.length === 1) {
      throw new InputError(
        `invalid time ${quote(text)}; give each number a unit (s, m, h, d or w), as in 1h30m`,
      );
    }
    seconds += Number(part.slice(0, -1)) * unit;
  }
  if (!Number.isSafeInteger(seconds)) throw new InputError(`the time ${quote(text)} is too long`);
  return seconds;
}
