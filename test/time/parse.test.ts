import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { toBytes } from "../../src/system/bytes.ts";
import { InputError } from "../../src/system/errors.ts";
import { startOfDay } from "../../src/time/clock.ts";
import { MAX_DATE_LENGTH, parseDate } from "../../src/time/parse-date.ts";
import { loadZone } from "../../src/time/zone.ts";
import { needs, propertyOptions } from "../support/index.ts";

const NEW_YORK = "EST5EDT,M3.2.0,M11.1.0";
const at = (iso: string) => ({ seconds: Date.parse(iso) / 1000, nanoseconds: 0 });
// A Sunday, ten hours after clocks in New York were put forward.
const NOW = at("2024-03-10T17:00:00Z");
const parse = (text: string, tz = NEW_YORK) => parseDate(toBytes(text), NOW, loadZone(tz));

test.each([
  ["2025-01-05", "2025-01-05T05:00:00Z"],
  ["2025-07-05 14:30", "2025-07-05T18:30:00Z"],
  ["2025-01-05T14:30:15Z", "2025-01-05T14:30:15Z"],
  ["2025-01-05T14:30+05:30", "2025-01-05T09:00:00Z"],
  ["20250105T143015Z", "2025-01-05T14:30:15Z"],
  ["20250105T1430-0100", "2025-01-05T15:30:00Z"],
  ["Jan 5 2025", "2025-01-05T05:00:00Z"],
  ["  january   5,  2025 3 p.m. ", "2025-01-05T20:00:00Z"],
  ["Jan 5", "2024-01-05T05:00:00Z"],
  ["Sun, 05 Jan 2025 10:00:00 +0100 (CET)", "2025-01-05T09:00:00Z"],
  ["Sun Jan  5 10:00:00 UTC 2025", "2025-01-05T10:00:00Z"],
  ["Sun Jan 05 2025 10:00:00 GMT+0100 (Central European Standard Time)", "2025-01-05T09:00:00Z"],
  ["Sat, 5 Jul 2025 10:00:00 EST", "2025-07-05T15:00:00Z"],
  ['TZ="JST-9" 2025-01-05', "2025-01-04T15:00:00Z"],
  ["2024-11-03 01:30", "2024-11-03T05:30:00Z"],
  ["2024-11-03 01:30 EST", "2024-11-03T06:30:00Z"],
  ["now", "2024-03-10T17:00:00Z"],
  ["yesterday", "2024-03-09T17:00:00Z"],
  ["yesterday 13:00", "2024-03-09T18:00:00Z"],
  ["2 hours ago", "2024-03-10T15:00:00Z"],
  ["last friday", "2024-03-08T05:00:00Z"],
  ["2024-01-31 1 month", "2024-03-02T05:00:00Z"],
  ["@0", "1970-01-01T00:00:00Z"],
])("%s", (text, iso) => {
  expect(parse(text)).toEqual(at(iso));
});

test.each([
  ["@1.1234567899", 1, 123456789],
  ["@-1.25", -2, 750000000],
  ["@-0.0000000001", -1, 999999999],
  ["1970-01-01 00:00:07,5 UTC", 7, 500000000],
  ["1970-01-01 UTC 1.5 seconds ago", -2, 500000000],
])("%s keeps its nanoseconds", (text, seconds, nanoseconds) => {
  expect(parse(text)).toEqual({ seconds, nanoseconds });
});

test.each([
  ["", /like 2025-01-05/],
  ["2024", /like 2025-01-05/],
  ["soon", /like 2025-01-05/],
  ["@", /like/],
  ["24:00", /like/],
  ["13pm", /like/],
  ["1.5 hours ago", /like/],
  ["2025-01-05 2025-01-06", /like/],
  ["2025-01-05 10:00 +25", /like/],
  ["2025-02-29", /no such day/],
  ["2025-13-01", /no such day/],
  ["2024-03-10 02:30", /put forward/],
  ["@99999999999999999", /out of range/],
  ["99999999999-01-01", /out of range/],
  [`${"9".repeat(400)}-01-01`, /out of range/],
  ["99999999999 years ago", /out of range/],
  [" ".repeat(MAX_DATE_LENGTH + 1), /limited/],
])("%j is refused", (text, message) => {
  expect(() => parse(text)).toThrow(InputError);
  expect(() => parse(text)).toThrow(message);
});

test("the day starts when the clock last read 00:00, by today's offset", () => {
  expect(startOfDay(NOW, loadZone("JST-9"))).toEqual(at("2024-03-10T15:00:00Z"));
  expect(startOfDay(NOW, loadZone(NEW_YORK))).toEqual(at("2024-03-10T04:00:00Z"));
});

describe("agrees with GNU date", () => {
  const oneOf = fc.constantFrom;
  const upTo = (min: number, max: number) => fc.integer({ min, max });
  const two = (value: number) => String(value).padStart(2, "0");
  const MONTHS = "Jan February mar APR may Jun. jul August Sept oct Nov dec".split(" ");
  // Most changes of the clocks fall in these months.
  const month = fc.oneof(upTo(1, 12), oneOf(3, 4, 10, 11));
  const date = fc.tuple(upTo(1965, 2060), month, upTo(1, 31)).chain(([y, m, d]) => {
    const name = MONTHS[m - 1];
    const iso = `${y}-${two(m)}-${two(d)}`;
    const short = two(y % 100);
    return oneOf(
      iso,
      `${y}${two(m)}${two(d)}`,
      `${m}/${d}/${short}`,
      `${y}/${m}/${d}`,
      `${name} ${d} ${y}`,
      `${name} ${d}, ${y}`,
      `Tue, ${d} ${name} ${y}`,
      `${d}-${name}-${short}`,
    );
  });
  const time = fc.tuple(fc.oneof(upTo(0, 24), upTo(0, 3)), upTo(0, 59)).chain(([h, m]) => {
    return oneOf("", `${h}:${two(m)}`, `${two(h)}:${two(m)}:07.25`, `${h}:${two(m)} pm`, `${h}am`);
  });
  const zone = fc.oneof(fc.constant(""), oneOf("", "UTC", "Z", "GMT+2", "PDT", "JST", "NZDT"));
  const shift = fc.oneof(
    oneOf("", "", "yesterday", "tomorrow", "last month", "next week", "1 fortnight ago"),
    fc
      .tuple(upTo(0, 400), oneOf("years", "months", "day", "hours", "min", "secs"), oneOf("", "ago"))
      .map((words) => words.join(" ")),
  );
  const weekday = fc.tuple(
    oneOf("", "last", "this", "next", "third"),
    oneOf("mon", "Tuesday", "thurs", "sun"),
  );
  const dates = fc.oneof(
    { weight: 8, arbitrary: fc.tuple(date, time, zone, shift).map((words) => words.join(" ")) },
    {
      weight: 1,
      arbitrary: fc
        .tuple(date, oneOf("10:00 +0530", "1:30-08:00", "23:59:59 -3"))
        .map((words) => words.join(" ")),
    },
    { weight: 1, arbitrary: fc.tuple(weekday, time).map((words) => words.flat().join(" ")) },
    { weight: 1, arbitrary: shift.filter((text) => text !== "" && !text.includes("years")) },
  );

  // This line parts the answers, and makes mktime forget the offset of the date before.
  const RESET = 'TZ="UTC0" 1970-01-01';

  test.each([
    "UTC",
    "America/New_York",
    "Europe/Berlin",
    "Australia/Sydney",
    "America/Sao_Paulo",
    "Asia/Kolkata",
    "<-02>2<-01>,M3.5.0/-1,M10.5.0/0",
    "AAA-10BBB,J280,70/3",
  ])("in %s", (tz) => {
    needs("find");
    const local = loadZone(tz);
    // glibc applies a rule to no year before 1970.
    const texts = fc
      .sample(dates, propertyOptions(400))
      .filter((text) => !tz.includes(",") || !/196\d|[-/]6\d|ago/.test(text));
    const input = texts.map((text) => `${RESET}\n${text}\n`).join("");
    const now = { seconds: Math.floor(Date.now() / 1000), nanoseconds: 0 };
    const { stdout } = spawnSync("date", ["-f", "-", "+<%s>"], {
      input,
      env: { ...process.env, TZ: tz },
      maxBuffer: 2 ** 30,
    });
    const delay = Date.now() / 1000 - now.seconds;
    const answers = String(stdout).split("<0>\n").slice(1);
    expect(answers).toHaveLength(texts.length);
    expect(answers.filter(Boolean).length).toBeGreaterThan(texts.length / 4);

    const differences = texts.flatMap((text, index) => {
      const theirs = answers[index] === "" ? undefined : Number(answers[index].slice(1, -2));
      let ours: number | undefined;
      try {
        ours = parseDate(toBytes(text), now, local).seconds;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
      return ours === theirs || (theirs > ours && theirs - ours <= delay) ? [] : [{ text, ours, theirs }];
    });
    expect(differences).toEqual([]);
  });
});
