// The proleptic Gregorian calendar as arithmetic on days since 1970-01-01.
// `Date` would do, but it stops at year 275760 and a file's time need not.

export const MINUTE = 60;
export const HOUR = 3600;
export const DAY = 86400;

export const MONTHS =
  "January February March April May June July August September October November December".split(" ");
export const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");

export interface CalendarDate {
  readonly year: number;
  /** 1 to 12. */
  readonly month: number;
  readonly day: number;
}

const DAYS_IN_MEAN_YEAR = 365.2425;
const DAYS_FROM_YEAR_1_TO_1970 = 719162;
const THURSDAY = 4;

export function modulo(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor;
}

function isLeapYear(year: number): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

function daysBeforeYear(year: number): number {
  const past = year - 1;
  const leapDays = Math.floor(past / 4) - Math.floor(past / 100) + Math.floor(past / 400);
  return past * 365 + leapDays - DAYS_FROM_YEAR_1_TO_1970;
}

function daysBeforeMonth(year: number, month: number): number {
  // The formula counts February as 30 days.
  const days = Math.floor((367 * month - 362) / 12);
  return month <= 2 ? days : days - (isLeapYear(year) ? 1 : 2);
}

/** A month or day out of range carries over: January 32 is February 1. */
export function toDays(year: number, month: number, day: number): number {
  const carried = year + Math.floor((month - 1) / 12);
  return daysBeforeYear(carried) + daysBeforeMonth(carried, modulo(month - 1, 12) + 1) + day - 1;
}

export function fromDays(days: number): CalendarDate {
  let year = 1970 + Math.floor(days / DAYS_IN_MEAN_YEAR);
  if (daysBeforeYear(year) > days) year--;
  else if (daysBeforeYear(year + 1) <= days) year++;
  const dayOfYear = days - daysBeforeYear(year);
  let month = Math.floor(dayOfYear / 31) + 1;
  if (month < 12 && daysBeforeMonth(year, month + 1) <= dayOfYear) month++;
  return { year, month, day: dayOfYear - daysBeforeMonth(year, month) + 1 };
}

/** 0 is Sunday. */
export function weekdayOf(days: number): number {
  return modulo(days + THURSDAY, 7);
}
