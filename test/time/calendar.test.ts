import fc from "fast-check";
import { expect, test } from "vitest";
import { fromDays, toDays, weekdayOf } from "../../src/time/calendar.ts";
import { propertyOptions } from "../support/index.ts";

test("the calendar agrees with Date", () => {
  const days = fc.oneof(fc.integer({ min: -1e8, max: 1e8 }), fc.integer({ min: -40000, max: 60000 }));
  fc.assert(
    fc.property(days, (count) => {
      const date = new Date(count * 86400_000);
      const [year, month, day] = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
      expect([fromDays(count), toDays(year, month, day), weekdayOf(count)]).toEqual([
        { year, month, day },
        count,
        date.getUTCDay(),
      ]);
    }),
    propertyOptions(3000),
  );
});
