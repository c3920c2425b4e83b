// The words of a date. All lookups take lower case.

import { HOUR, MINUTE, MONTHS, WEEKDAYS } from "./calendar.ts";

/** Months and days move the calendar and keep the time on the clock; seconds are time that passes. */
export type Scale = "months" | "days" | "seconds";

export const UNITS: Readonly<Record<string, readonly [Scale, number]>> = {
  year: ["months", 12],
  month: ["months", 1],
  fortnight: ["days", 14],
  week: ["days", 7],
  day: ["days", 1],
  hour: ["seconds", HOUR],
  minute: ["seconds", MINUTE],
  min: ["seconds", MINUTE],
  second: ["seconds", 1],
  sec: ["seconds", 1],
};

/** From -1 up. "Second" is a unit, so "next" and "first" are followed by "third". */
const ORDINALS = "last this first - third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth";

/** Hours ahead of UTC. Where an abbreviation has several meanings, this is the one of GNU date. */
const ZONES =
  "z=0 ut=0 utc=0 gmt=0 wet=0 west=1 bst=1 cet=1 cest=2 met=1 mest=2 mez=1 mesz=2 eet=2 eest=3 wat=1 cat=2 " +
  "sast=2 eat=3 msk=3 msd=4 ist=5.5 sgt=8 kst=9 jst=9 gst=10 nzst=12 nzdt=13 nst=-3.5 ndt=-2.5 art=-3 brt=-3 " +
  "brst=-2 ast=-4 adt=-3 clt=-4 clst=-3 est=-5 edt=-4 cst=-6 cdt=-5 mst=-7 mdt=-6 pst=-8 pdt=-7 akst=-9 " +
  "akdt=-8 hst=-10 hast=-10 hadt=-9 sst=-12";

export const ORDINAL_PATTERN = `next|${ORDINALS.replace(" -", "").replaceAll(" ", "|")}`;
export const MONTH_PATTERN = `${namesPattern(MONTHS)}|sept`;
export const WEEKDAY_PATTERN = `${namesPattern(WEEKDAYS)}|tues|wednes|thurs?`;

function namesPattern(names: readonly string[]): string {
  return names.map((name) => `${name}|${name.slice(0, 3)}\\.?`.toLowerCase()).join("|");
}

function indexOfName(names: readonly string[], word: string): number {
  return names.findIndex((name) => name.toLowerCase().startsWith(word.slice(0, 3)));
}

export function monthNumber(word: string): number {
  return indexOfName(MONTHS, word) + 1;
}

export function weekdayNumber(word: string): number {
  return indexOfName(WEEKDAYS, word);
}

export function ordinalNumber(word: string): number {
  return word === "next" ? 1 : ORDINALS.split(" ").indexOf(word) - 1;
}

/** Seconds ahead of UTC. */
export function zoneOffset(word: string): number | undefined {
  const found = ZONES.split(" ").find((zone) => zone.startsWith(`${word}=`));
  return found === undefined ? undefined : Number(found.slice(word.length + 1)) * HOUR;
}
