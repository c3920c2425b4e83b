import type { Stat, Whole } from "./stat.ts";

/** One Set holds at most 2^24 values, and growing a large one would hold up the event loop. */
const SHARDS = 251;

/** Files by device and inode. */
export class FileSet {
  private readonly devices = new Map<Whole, Set<Whole>[]>();

  /** False if it was there already. */
  add({ device, inode }: Stat): boolean {
    let shards = this.devices.get(device);
    if (shards === undefined) {
      shards = [];
      this.devices.set(device, shards);
    }
    const index = typeof inode === "number" ? inode % SHARDS : Number(inode % BigInt(SHARDS));
    shards[index] ??= new Set();
    const inodes = shards[index];
    return inodes.size < inodes.add(inode).size;
  }
}
