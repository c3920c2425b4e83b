import { FileType } from "../system/stat.ts";
import type { Entry } from "../traversal/entry.ts";
import { humanSize } from "./details.ts";
import { typeName } from "./file-mode.ts";
import type { Writer } from "./writer.ts";

/** Counts entries by type, and adds up the sizes of the regular files. */
export class Summary {
  private readonly counts = new Float64Array(16);
  /** The total is the sum of both. The number is fast, and is moved into the bigint before it loses precision. */
  private bytes = 0;
  private moreBytes = 0n;

  add(entry: Entry): true {
    this.counts[entry.type] = (this.counts[entry.type] as number) + 1;
    const size = entry.type === FileType.File ? (entry.stat()?.size ?? 0) : 0;
    if (typeof size === "number" && Number.isSafeInteger(this.bytes + size)) this.bytes += size;
    else this.moreBytes += BigInt(size);
    return true;
  }

  print(out: Writer): void {
    const usual: FileType[] = [FileType.File, FileType.Directory, FileType.Symlink];
    const others = Object.values(FileType).filter((type) => !usual.includes(type) && this.counts[type] !== 0);
    const bytes = this.moreBytes + BigInt(this.bytes);
    const rows = [
      ...[...usual, ...others].map((type) => [typeName(type), String(this.counts[type])] as const),
      ["total", String(this.counts.reduce((sum, count) => sum + count))] as const,
      ["bytes", String(bytes)] as const,
    ];
    const width = Math.max(...rows.map(([label, value]) => label.length + value.length)) + 2;
    const lines = rows.map(([label, value]) => label + value.padStart(width - label.length));
    out.writeText(`${lines.join("\n")}${bytes < 1024n ? "" : ` (${humanSize(Number(bytes))})`}\n`);
  }
}
