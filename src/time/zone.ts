// Finds the local time zone the way the C library does, so that our times agree with those of `ls` and `date`.
// Node's own zone cannot be used: it treats a `TZ` with daylight-saving rules as UTC.

import { existsSync, readFileSync, statSync } from "node:fs";
import { HOUR, MINUTE } from "./calendar.ts";
import { parseZoneFile } from "./zone-file.ts";
import { parseZoneRule, type TimeZone } from "./zone-rule.ts";

export type { Period, TimeZone } from "./zone-rule.ts";

/** Real zone files are under 4 KiB. */
const MAX_ZONE_FILE_SIZE = 1 << 20;
const MAX_DATE_SECONDS = 8.64e12;

/** `tz` and `directory` are the values of `TZ` and `TZDIR`. A zone that is not known is UTC. */
export function loadZone(tz: string | undefined, directory?: string): TimeZone {
  if (tz === undefined)
    return readZoneFile("/etc/localtime") ?? builtInZone(undefined) ?? fixedZone(0, "UTC");
  const name = tz.replace(/^:/, "");
  const zones = directory || "/usr/share/zoneinfo";
  return (
    readZoneFile(name.startsWith("/") ? name : `${zones}/${name}`) ??
    parseZoneRule(name) ??
    (existsSync(zones) ? undefined : builtInZone(name)) ??
    fixedZone(0, name === "" ? "UTC" : (/^[A-Za-z]{3,}/.exec(name)?.[0] ?? ""))
  );
}

export function fixedZone(offset: number, name = ""): TimeZone {
  const period = { offset, isDaylight: false, name };
  return () => period;
}

function readZoneFile(path: string): TimeZone | undefined {
  let data: Buffer;
  try {
    const status = statSync(path);
    if (!status.isFile() || status.size > MAX_ZONE_FILE_SIZE) return undefined;
    data = readFileSync(path);
  } catch {
    return undefined;
  }
  return parseZoneFile(data);
}

/** Node's own zone data, for systems with no zone files. It gives offsets but no abbreviations. */
function builtInZone(timeZone: string | undefined): TimeZone | undefined {
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  } catch {
    return undefined;
  }
  return (seconds) => {
    const text = format.format(1000 * Math.max(-MAX_DATE_SECONDS, Math.min(seconds, MAX_DATE_SECONDS)));
    const [, sign = "+", hours = "00", minutes = "00", rest = "0"] =
      /GMT(\D)(\d+):(\d+)(?::(\d+))?/.exec(text) ?? [];
    const size = Number(hours) * HOUR + Number(minutes) * MINUTE + Number(rest);
    const name = size === 0 ? "UTC" : `${sign}${hours}${minutes}`;
    return { offset: sign === "+" ? size : -size, isDaylight: false, name };
  };
}
