import { type Bytes, sliceBytes } from "../system/bytes.ts";
import { readMounts } from "../system/mounts.ts";

function slotOf(text: Bytes, start: number, end: number): number {
  return (((end - start) & 31) << 8) | text.charCodeAt(start);
}

/**
 * The last names of all mount points. A listing gives the type of the file under a mount point, not of
 * the one mounted there, so an entry with one of these names has its type checked.
 */
export class MountNames {
  private readonly names = new Set<Bytes>();
  /** Marks each name's length and first byte, which rules out nearly every entry without a look-up. */
  private readonly slots = new Uint8Array(32 << 8);

  constructor() {
    for (const { path } of readMounts() ?? []) {
      const name = path.slice(path.lastIndexOf("/") + 1) as Bytes;
      this.names.add(name);
      this.slots[slotOf(name, 0, name.length)] = 1;
    }
  }

  get all(): Bytes[] {
    return [...this.names];
  }

  has(text: Bytes, start: number, end: number): boolean {
    return this.slots[slotOf(text, start, end)] === 1 && this.names.has(sliceBytes(text, start, end));
  }
}
