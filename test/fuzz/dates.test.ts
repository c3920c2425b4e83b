import fc from "fast-check";
import { expect } from "vitest";
import { parseDate } from "../../src/time/parse-date.ts";
import { parseDuration } from "../../src/time/span.ts";
import { loadZone } from "../../src/time/zone.ts";
import { parseZoneRule } from "../../src/time/zone-rule.ts";
import { fuzz, nearly, soup } from "./fuzz.ts";

const NOW = { seconds: 1710090000, nanoseconds: 5 };
const WORDS =
  "2025-01-05|20250105|T|10:30|:15|.5|Z|UTC|EST|+01|-|/|,|@|(|)|Jan|sept|mon|last|third|pm|a.m.| | | | |" +
  'years|month|day|hour|sec| ago|yesterday|9|TZ="EST5EDT" |constructor';
const DATES = fc
  .tuple(
    fc.integer({ min: 1, max: 28 }),
    fc.constantFrom("2025-01-#T10:30:15.5+01", "Jan # 9pm", "third mon # hours", "# years ago", "@#.5"),
  )
  .map(([number, form]) => form.replace("#", `${number}`));
const zones = ["UTC", "America/New_York", "AAA-24BBB24,J1/-167,365/167"].map((tz) => loadZone(tz));

fuzz(
  "a date gives an instant or a message",
  fc.tuple(fc.oneof(soup(WORDS.split("|"), 7), nearly(DATES, WORDS.split("|"))), fc.constantFrom(...zones)),
  ([text, zone]) => {
    const { seconds, nanoseconds } = parseDate(text, NOW, zone);
    expect(seconds).toSatisfy(Number.isSafeInteger);
    expect(nanoseconds).toSatisfy((part) => Number.isInteger(part) && part >= 0 && part < 1e9);
  },
);

const LENGTHS = fc
  .array(fc.tuple(fc.nat(99), fc.constantFrom(..."smhdw")), { minLength: 1, maxLength: 3 })
  .map((parts) => parts.flat().join(""));

fuzz("a length of time gives seconds or a message", nearly(LENGTHS, [..."smhdw09"]), (text) => {
  expect(parseDuration(text)).toSatisfy(Number.isSafeInteger);
});

const RULE_WORDS = "EST5|EDT|<+03>|-|:|,M3.2.0|,J60|,9|/|2".split("|");
const RULES = fc
  .tuple(fc.nat(24), fc.constantFrom("", "EDT"), fc.nat(167), fc.nat(365))
  .map(([hours, summer, time, day]) => `EST${hours}${summer && `${summer},M3.2.0/${time},${day}`}`);

fuzz(
  "a zone rule gives an offset or is no rule",
  fc.oneof(soup(RULE_WORDS, 6), nearly(RULES, RULE_WORDS)),
  (text) => {
    const rule = parseZoneRule(text);
    if (!rule) return false;
    expect(rule(NOW.seconds).offset).toSatisfy(Number.isSafeInteger);
  },
);
