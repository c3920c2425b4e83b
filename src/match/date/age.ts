import type { Bytes } from "../../system/bytes.ts";
import { InputError } from "../../system/errors.ts";
import { quote } from "../../system/quote.ts";
import type { Timestamp } from "../../system/stat.ts";
import { DAY, HOUR, MINUTE } from "./calendar.ts";
import { MAX_DATE_LENGTH, parseDate } from "./parse.ts";
import type { TimeZone } from "./zone.ts";

const BILLION = 1e9;

/** fd's units, in seconds. Its month is 30.44 days and its year 365.25. */
const UNITS: readonly (readonly [string, number])[] = [
  ["ns nsec nanos", 1e-9],
  ["us usec", 1e-6],
  ["ms msec millis", 1e-3],
  ["s sec secs second seconds", 1],
  ["m min mins minute minutes", MINUTE],
  ["h hr hrs hour hours", HOUR],
  ["d day days", DAY],
  ["w wk wks week weeks", 7 * DAY],
  ["M mo mos month months", 2_630_016],
  ["y yr yrs year years", 31_557_600],
];

/** The seconds in a span such as "1h 30min", or undefined for any other text. */
function parseSpan(text: string): number | undefined {
  if (text.length > MAX_DATE_LENGTH || !/^ *(?:\d+(?:\.\d+)? *[A-Za-z]+ *)+$/.test(text)) return undefined;
  let seconds = 0;
  for (const [, amount, unit = ""] of text.matchAll(/([\d.]+) *([A-Za-z]+)/g)) {
    const length = UNITS.find(([names]) => names.split(" ").includes(unit))?.[1];
    if (length === undefined) return undefined;
    seconds += Number(amount) * length;
  }
  return seconds;
}

/** The moment that lies a span before `now`, or else that a date names. */
export function parseAgeOrDate(text: Bytes, now: Timestamp, zone: () => TimeZone): Timestamp {
  const span = parseSpan(text);
  if (span === undefined) {
    // As dates, these would be midnight or an hour of today, in some military time zone.
    if (/^ *(\d{1,4} *[A-Za-z]?)? *$/.test(text.slice(0, MAX_DATE_LENGTH))) {
      throw new InputError(`${quote(text)} is neither a date nor a span such as 10min, 3h, 2d or 1week`);
    }
    return parseDate(text, now, zone());
  }
  if (span > Number.MAX_SAFE_INTEGER) throw new InputError(`the span ${quote(text)} is too long`);
  const nanoseconds = now.nanoseconds - Math.round((span % 1) * BILLION);
  const borrowed = nanoseconds < 0 ? 1 : 0;
  return {
    seconds: now.seconds - Math.floor(span) - borrowed,
    nanoseconds: nanoseconds + borrowed * BILLION,
  };
}
