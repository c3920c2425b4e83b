import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadZone } from "../../src/time/zone.ts";
import { parseZoneFile } from "../../src/time/zone-file.ts";

const JULY_2024 = 1720000000;
const JULY_2100 = 4118083200;

test.each([
  ["America/New_York", JULY_2024, -4, "EDT"],
  [":America/New_York", JULY_2100, -4, "EDT"],
  ["/usr/share/zoneinfo/Asia/Tokyo", JULY_2024, 9, "JST"],
  ["CET-1CEST,M3.5.0,M10.5.0/3", JULY_2024, 2, "CEST"],
  ["AAA5BBB", JULY_2024, -4, "BBB"],
  ["<+0530>-5:30", 0, 5.5, "+0530"],
  ["UTC+3", 0, -3, "UTC"],
  ["", 0, 0, "UTC"],
  ["Nowhere/Land", 0, 0, "Nowhere"],
  ["/dev/zero", 0, 0, ""],
])("TZ=%s", (tz, seconds, hours, name) => {
  expect(loadZone(tz)(seconds)).toMatchObject({ offset: hours * 3600, name });
});

test("with no zone files, Node's data gives the offset", () => {
  expect(loadZone("America/St_Johns", "/no/such/folder")(JULY_2024)).toMatchObject({
    offset: -9000,
    name: "-0230",
  });
});

test("a zone file that is cut short is no zone", () => {
  const data = readFileSync("/usr/share/zoneinfo/Europe/Berlin");
  for (const length of [0, 30, 100, data.length - 100])
    expect(parseZoneFile(data.subarray(0, length))).toBeUndefined();
});
