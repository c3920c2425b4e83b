import fc from "fast-check";
import { expect } from "vitest";
import { parseDate } from "../../src/time/parse-date.ts";
import { parseDuration } from "../../src/time/span.ts";
import { loadZone } from "../../src/time/zone.ts";
import { parseZoneRule } from "../../src/time/zone-rule.ts";
import { fuzz, soup } from "./fuzz.ts";

const NOW = { seconds: 1710090000, nanoseconds: 5 };
const WORDS =
  "2025-01-05|20250105|T|10:30|:15|.5|Z|UTC|EST|+01|-|/|,|@|(|)|Jan|sept|mon|last|third|pm|a.m.| | | | |" +
  'years|month|day|hour|sec| ago|yesterday|9|TZ="EST5EDT" |constructor';
const zones = ["UTC", "America/New_York", "AAA-24BBB24,J1/-167,365/167"].map((tz) => loadZone(tz));

fuzz(
  "a date gives an instant or a message",
  fc.tuple(soup(WORDS.split("|"), 7), fc.constantFrom(...zones)),
  ([text, zone]) => {
    const { seconds, nanoseconds } = parseDate(text, NOW, zone);
    expect(seconds).toSatisfy(Number.isSafeInteger);
    expect(nanoseconds).toSatisfy((part) => Number.isInteger(part) && part >= 0 && part < 1e9);
  },
);

fuzz("a length of time gives seconds or a message", soup([..."smhdw09", "1h", "30m"], 4), (text) => {
  expect(parseDuration(text)).toSatisfy(Number.isSafeInteger);
});

fuzz(
  "a zone rule gives an offset or is no rule",
  soup("EST5|EDT|<+03>|-|:|,M3.2.0|,J60|,9|/|2".split("|"), 6),
  (text) => {
    expect(parseZoneRule(text)?.(NOW.seconds).offset ?? 0).toSatisfy(Number.isSafeInteger);
  },
);
