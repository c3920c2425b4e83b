import { expect, test } from "vitest";
import { formatDecimal, formatOctal, formatReal } from "../../../src/output/printf/padding.ts";

// The answers are those of C's printf.
test.each([
  [formatDecimal, 7, "+0", 5, undefined, "+0007"],
  [formatDecimal, 0, "", 0, 0, ""],
  [formatDecimal, 7, " 0", 6, 3, "   007"],
  [formatOctal, 0o644, "#-", 6, undefined, "0644  "],
  [formatOctal, 0, "#", 0, 0, "0"],
  [formatReal, 4096 / 3, "", 0, undefined, "1365.33"],
  [formatReal, 0.125, "", 0, 2, "0.12"],
  [formatReal, 0.375, "", 0, 2, "0.38"],
  [formatReal, 999.9, "", 0, 3, "1e+03"],
  [formatReal, 4096 / 2 ** 40, "", 0, undefined, "3.72529e-09"],
  [formatReal, 0.0001, "#", 0, undefined, "0.000100000"],
  [formatReal, 0, "0", 3, undefined, "000"],
  [formatReal, Number.POSITIVE_INFINITY, "0", 5, undefined, "  inf"],
])("%o of %d with flags %j, width %d and precision %s", (format, value, flags, width, precision, text) => {
  expect(format(value, { flags, width, precision })).toBe(text);
});
