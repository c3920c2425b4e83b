import { readFileSync } from "node:fs";
import { type Bytes, isAscii } from "./bytes.ts";
import { ON_MACOS } from "./platform.ts";
import type { Whole } from "./stat.ts";

const TABLE = "/proc/self/mountinfo";

export interface Mount {
  readonly path: Bytes;
  /** "MAJOR:MINOR". */
  readonly device: string;
  /** The file system's name, such as "ext4". */
  readonly type: Bytes;
}

function unescapeField(field: string): Bytes {
  return field.replace(/\\([0-7]{3})/g, (_, octal) =>
    String.fromCharCode(Number.parseInt(octal, 8)),
  ) as Bytes;
}

/** The mount table, in the form proc(5) gives for mountinfo. Undefined where there is no /proc. */
export function readMounts(): Mount[] | undefined {
  let table: string;
  try {
    // Node reads UTF-8 half a millisecond faster, and nearly every table is ASCII.
    table = readFileSync(TABLE, "utf8");
    if (!isAscii(table)) table = readFileSync(TABLE, "latin1");
  } catch {
    return undefined;
  }
  return table
    .split("\n")
    .slice(0, -1)
    .map((line) => {
      const fields = line.split(" ");
      const type = fields[fields.indexOf("-", 6) + 1];
      return {
        path: unescapeField(fields[4] ?? ""),
        device: fields[2] ?? "",
        type: unescapeField(type ?? ""),
      };
    });
}

/** A device number's two parts, as macOS and Linux's C libraries pack them. */
export function splitDevice(device: Whole): { major: number; minor: number } {
  const bits = BigInt(device);
  if (ON_MACOS) return { major: Number((bits >> 24n) & 0xffn), minor: Number(bits & 0xffffffn) };
  return {
    major: Number(((bits >> 8n) & 0xfffn) | ((bits >> 32n) & 0xfffff000n)),
    minor: Number((bits & 0xffn) | ((bits >> 12n) & 0xffffff00n)),
  };
}

/** Gives the type of the file system on a device, or "unknown". Undefined where there is no mount table. */
export function fileSystemTypes(): ((device: Whole) => Bytes) | undefined {
  let mounts = readMounts();
  if (mounts === undefined) return undefined;
  const known = new Map<Whole, Bytes>();
  const lookUp = (device: Whole): Bytes | undefined => {
    const { major, minor } = splitDevice(device);
    return mounts?.findLast((mount) => mount.device === `${major}:${minor}`)?.type;
  };
  return (device) => {
    let type = known.get(device);
    if (type === undefined) {
      // Walking into a directory can mount it.
      if (lookUp(device) === undefined) mounts = readMounts();
      type = lookUp(device) ?? ("unknown" as Bytes);
      known.set(device, type);
    }
    return type;
  };
}
