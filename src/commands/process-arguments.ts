import { readFileSync } from "node:fs";
import { type Bytes, toBytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { ON_WINDOWS } from "../system/platform.ts";

/** cmd.exe leaves in the quoting that a package.json script needs for sh: `\;`, `\(`, `'*.ts'`. */
function withoutShellQuoting(word: string): string {
  if (/^(?:\\[;()!]|\\\{\\\})$/.test(word)) return word.replaceAll("\\", "");
  return word.replace(/^(--[\w-]+=)?'([^']*)'$/, "$1$2");
}

/** The arguments as they were given. Node has replaced any bytes that are not UTF-8, so those are read again. */
export function processArguments(): Bytes[] {
  const decoded = process.argv.slice(2);
  if (ON_WINDOWS) return decoded.map((word) => toBytes(withoutShellQuoting(word)));
  if (process.platform !== "linux" || !decoded.some((word) => word.includes("\ufffd")))
    return decoded.map(toBytes);
  try {
    return readFileSync("/proc/self/cmdline", "latin1")
      .split("\0")
      .slice(-decoded.length - 1, -1) as Bytes[];
  } catch {
    throw new InputError("an argument is not UTF-8, and without /proc its bytes cannot be recovered");
  }
}
