import { expect, test } from "vitest";
import { parseAgeOrDate } from "../../src/time/age.ts";
import { fixedZone, loadZone } from "../../src/time/zone.ts";

const parse = (text) => parseAgeOrDate(text, { seconds: 100_000_000, nanoseconds: 0 }, () => fixedZone(3600));

test.each([
  ["35min", 100_000_000 - 2100, 0],
  ["1h 30m", 100_000_000 - 5400, 0],
  ["2weeks", 100_000_000 - 1_209_600, 0],
  ["1M", 100_000_000 - 28 * 86_400, 0],
  ["1.5d", 100_000_000 - 129_600, 0],
  ["01:30:00", 100_000_000 - 5400, 0],
  ["PT1,5H", 100_000_000 - 5400, 0],
  ["P1W1DT0.25S", 99_999_999 - 8 * 86_400, 750_000_000],
  ["1\xc2\xb5s", 99_999_999, 999_999_000],
  ["2 days ago", 100_000_000 - 172_800, 0],
  ["1d, 01:00:00 ago", 100_000_000 - 90_000, 0],
  ["-P1D", 100_000_000 - 86_400, 0],
  ["yesterday", 100_000_000 - 86_400, 0],
  ["250ms", 99_999_999, 750_000_000],
  ["1970-01-02", 82_800, 0],
  ["1970-01-02T00:00:01Z", 86_401, 0],
  ["@5", 5, 0],
])("%s", (text, seconds, nanoseconds) => {
  expect(parse(text)).toEqual({ seconds, nanoseconds });
});

test.each(["", "10", "2x", `${"9".repeat(30)}y`, `${"9".repeat(400)}mo`, `${"9".repeat(30)}s`])(
  "refuses %j",
  (text) => {
    expect(() => parse(text)).toThrow(/span/);
  },
);

test.each(["P", "PT", "P1DT", "P1H", "1h,", "2025-02-30", "2025-01-01T24:00"])(
  "%s is no date either",
  (text) => {
    expect(() => parse(text)).toThrow(/date/);
  },
);

test.each([
  ["2025-03-31T12:00:00-04:00", "1mo", "2025-02-28T12:00:00-05:00"],
  ["2024-02-29T12:00:00-05:00", "P1Y", "2023-02-28T12:00:00-05:00"],
  ["2025-03-09T12:00:00-04:00", "1d", "2025-03-08T12:00:00-05:00"],
  ["2025-03-09T12:00:00-04:00", "24h", "2025-03-08T11:00:00-05:00"],
  ["2025-03-10T02:30:00-04:00", "1d", "2025-03-09T03:30:00-04:00"],
  ["2025-11-03T01:30:00-05:00", "1d", "2025-11-02T01:30:00-04:00"],
])("from %s in New York, %s goes back to %s", (now, text, expected) => {
  const zone = () => loadZone("EST5EDT,M3.2.0,M11.1.0");
  const { seconds } = parseAgeOrDate(text, { seconds: Date.parse(now) / 1000, nanoseconds: 0 }, zone);
  expect(seconds).toBe(Date.parse(expected) / 1000);
});
