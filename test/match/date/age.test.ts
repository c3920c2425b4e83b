import { expect, test } from "vitest";
import { parseAgeOrDate } from "../../../src/match/date/age.ts";
import { fixedZone } from "../../../src/match/date/zone.ts";

const parse = (text) => parseAgeOrDate(text, { seconds: 100_000_000, nanoseconds: 0 }, () => fixedZone(3600));

test.each([
  ["35min", 100_000_000 - 2100, 0],
  ["1h 30m", 100_000_000 - 5400, 0],
  ["2weeks", 100_000_000 - 1_209_600, 0],
  ["1M", 100_000_000 - 2_630_016, 0],
  ["250ms", 99_999_999, 750_000_000],
  ["1970-01-02", 82_800, 0],
  ["1970-01-02T00:00:01Z", 86_401, 0],
  ["@5", 5, 0],
])("%s", (text, seconds, nanoseconds) => {
  expect(parse(text)).toEqual({ seconds, nanoseconds });
});

test.each(["", "10", "2x", `${"9".repeat(30)}y`])("refuses %j", (text) => {
  expect(() => parse(text)).toThrow(/span/);
});
