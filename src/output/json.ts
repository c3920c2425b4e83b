import { type Bytes, isUtf8, toBuffer, toBytes, toText } from "../system/bytes.ts";
import { MISLEADING } from "../system/quote.ts";
import type { Stat, Timestamp } from "../system/stat.ts";
import { DAY, fromDays, HOUR, MINUTE, modulo } from "../time/calendar.ts";
import type { Entry } from "../traversal/entry.ts";
import { octalMode, typeName } from "./file-mode.ts";
import { readTarget } from "./lookups.ts";
import type { Writer } from "./writer.ts";

const NEEDS_CARE = /[^ !#-[\]-~]/;
/** JSON allows these raw, but a terminal would act on them. */
const RAW_BUT_MISLEADING = new RegExp(MISLEADING, "g");

function padded(value: number, digits: number): string {
  return String(value).padStart(digits, "0");
}

/** ISO 8601, in UTC and to the nanosecond. A year past four digits has a sign, as JavaScript reads it. */
export function isoTime({ seconds, nanoseconds }: Timestamp): string {
  const { year, month, day } = fromDays(Math.floor(seconds / DAY));
  const years =
    year >= 0 && year <= 9999 ? padded(year, 4) : (year < 0 ? "-" : "+") + padded(Math.abs(year), 6);
  const time = modulo(seconds, DAY);
  const clock = `${padded(Math.floor(time / HOUR), 2)}:${padded(Math.floor(time / MINUTE) % 60, 2)}:${padded(time % 60, 2)}`;
  return `${years}-${padded(month, 2)}-${padded(day, 2)}T${clock}.${padded(nanoseconds, 9)}Z`;
}

function jsonString(bytes: Bytes): string {
  if (!NEEDS_CARE.test(bytes)) return `"${bytes}"`;
  const escaped = (character: string): string =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return toBytes(JSON.stringify(toText(bytes)).replace(RAW_BUT_MISLEADING, escaped));
}

function exactly(key: string, bytes: Bytes): string {
  const text = `"${key}":${jsonString(bytes)}`;
  return isUtf8(bytes) ? text : `${text},"${key}Base64":"${toBuffer(bytes).toString("base64")}"`;
}

/** Written by hand, since JSON.stringify has no way to give an integer past 2^53. */
function metadata(stat: Stat): string {
  const mode = octalMode(stat.mode);
  return (
    `,"size":${stat.size},"mode":"${mode}","uid":${stat.uid},"gid":${stat.gid}` +
    `,"nlink":${stat.links},"inode":${stat.inode},"mtime":"${isoTime(stat.modified)}"` +
    `,"atime":"${isoTime(stat.accessed)}","ctime":"${isoTime(stat.changed)}"`
  );
}

/** An entry that cannot be examined is reported, and printed without its metadata. */
export function compileJson(out: Writer): (entry: Entry) => boolean {
  return (entry) => {
    const stat = entry.stat();
    const target = stat && readTarget(entry);
    const line =
      `{${exactly("path", entry.path)},"name":${jsonString(entry.name)}` +
      `,"type":"${typeName(entry.type)}","depth":${entry.depth}${stat ? metadata(stat) : ""}` +
      `${target === undefined ? "" : `,${exactly("target", target)}`}}\n`;
    out.write(line as Bytes);
    return true;
  };
}
