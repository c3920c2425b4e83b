// Lengths of time as fd reads them: "1h 30min", "2 days, 01:30:00", or ISO 8601's "P1DT90M".

import type { Bytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { quote } from "../system/quote.ts";
import { DAY, HOUR, MINUTE } from "./calendar.ts";

/** Months and days are kept apart, since their length depends on the calendar and the time zone. */
export interface Span {
  months: number;
  days: number;
  nanoseconds: bigint;
}

interface Unit {
  readonly names: string;
  /** Its length. For a month or a year this is the mean, which serves for a fraction of one. */
  readonly nanoseconds: number;
  readonly months?: number;
  readonly days?: number;
}

const SECOND = 1e9;

// The text is bytes, and "\xc2\xb5" is the micro sign.
const UNITS: readonly Unit[] = [
  { names: "ns nsec nsecs nano nanos nanosecond nanoseconds", nanoseconds: 1 },
  { names: "us usec usecs micro micros microsecond microseconds", nanoseconds: 1e3 },
  { names: "\xc2\xb5s \xc2\xb5sec \xc2\xb5secs", nanoseconds: 1e3 },
  { names: "ms msec msecs milli millis millisecond milliseconds", nanoseconds: 1e6 },
  { names: "s sec secs second seconds", nanoseconds: SECOND },
  { names: "m min mins minute minutes", nanoseconds: MINUTE * SECOND },
  { names: "h hr hrs hour hours", nanoseconds: HOUR * SECOND },
  { names: "d day days", nanoseconds: DAY * SECOND, days: 1 },
  { names: "w wk wks week weeks", nanoseconds: 7 * DAY * SECOND, days: 7 },
  { names: "M mo mos month months", nanoseconds: 2_630_016 * SECOND, months: 1 },
  { names: "y yr yrs year years", nanoseconds: 31_557_600 * SECOND, months: 12 },
];

/** An amount, such as "1.5", and the name of its unit. */
type Term = readonly [amount: string | undefined, unit: string];

function isoTerms(text: string): Term[] | undefined {
  const amount = String.raw`(\d+(?:[.,]\d+)?)`;
  const optional = (letters: string): string => letters.replace(/./g, (letter) => `(?:${amount}${letter})?`);
  const found = new RegExp(`^P(?=.)${optional("YMWD")}(?:T(?=.)${optional("HMS")})?$`, "i").exec(text);
  return found ? ["y", "mo", "w", "d", "h", "m", "s"].map((unit, i) => [found[i + 1], unit]) : undefined;
}

function plainTerms(text: string): Term[] | undefined {
  const term = /(\d+(?:[.,]\d+)?)[ \t-\r]*([A-Za-z\xc2\xb5]+)(?:,[ \t-\r]+(?=\d)|[ \t-\r]*)/y;
  const terms: Term[] = [];
  let rest = text;
  for (let found = term.exec(text); found; found = term.exec(text)) {
    terms.push([found[1], found[2] as string]);
    rest = text.slice(term.lastIndex);
  }
  if (rest === "") return terms.length > 0 ? terms : undefined;
  const clock = /^(\d+):(\d+):(\d+(?:[.,]\d+)?)[ \t-\r]*$/.exec(rest);
  return clock ? [...terms, [clock[1], "h"], [clock[2], "m"], [clock[3], "s"]] : undefined;
}

/**
 * Undefined for text that is no span. A sign or "ago" is allowed and changes nothing. To fd, "2 days ago"
 * is two days from now, so that `--changed-before "2 days ago" -x rm` would remove every file.
 */
export function parseSpan(text: string): Span | undefined {
  const unsigned = text.replace(/^ *[-+]?/, "").replace(/[ \t-\r]ago[ \t-\r]*$/, "");
  const terms = isoTerms(unsigned) ?? plainTerms(unsigned);
  if (terms === undefined) return undefined;
  const span: Span = { months: 0, days: 0, nanoseconds: 0n };
  for (const [amount = "0", name] of terms) {
    const unit = UNITS.find(({ names }) => names.split(" ").includes(name));
    if (unit === undefined) return undefined;
    const [whole = "", fraction = ""] = amount.split(/[.,]/);
    const length = BigInt(unit.nanoseconds);
    if (unit.months) span.months += Number(whole) * unit.months;
    else if (unit.days) span.days += Number(whole) * unit.days;
    else span.nanoseconds += BigInt(whole) * length;
    span.nanoseconds += (BigInt(fraction) * length) / 10n ** BigInt(fraction.length);
  }
  return span;
}

const SECONDS_IN: Readonly<Record<string, number>> = { s: 1, m: MINUTE, h: HOUR, d: DAY, w: 7 * DAY };

/** FreeBSD's lengths of time, such as `1h30m`, in seconds. */
export function parseDuration(text: Bytes): number {
  let seconds = 0;
  for (const part of text.split(/(?<=\D)/)) {
    const unit = SECONDS_IN[part.slice(-1)];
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
