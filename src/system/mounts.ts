import { readFileSync } from "node:fs";
import { type Bytes, isAscii } from "./bytes.ts";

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
