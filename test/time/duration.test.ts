import { expect, test } from "vitest";
import { toBytes } from "../../src/system/bytes.ts";
import { InputError } from "../../src/system/errors.ts";
import { parseDuration } from "../../src/time/span.ts";

test.each([
  ["0s", 0],
  ["1h30m", 5400],
  ["30m1h", 5400],
  ["2w1d05s", 1296005],
])("%s is %i seconds", (text, seconds) => {
  expect(parseDuration(toBytes(text))).toBe(seconds);
});

test.each(["", "5", "h", "1h30", "1hm", "1H", "1.5h", "-1h", "1h 30m", "99999999999999w"])(
  "%j is refused",
  (text) => {
    expect(() => parseDuration(toBytes(text))).toThrow(InputError);
  },
);
