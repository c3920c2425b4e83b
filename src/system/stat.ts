/** An exact integer: a number while that is safe, a bigint past 2^53. `<`, `>` and `===` all work on it. */
export type Whole = number | bigint;

export function toWhole(value: bigint): Whole {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** The same value is in native/files.c. */
const ATTRIBUTES_UNKNOWN = 0xffffffff;

/** A moment since the epoch. `nanoseconds` is from 0 to 999,999,999, before 1970 too. */
export interface Timestamp {
  readonly seconds: number;
  readonly nanoseconds: number;
}

/** Negative when `a` is earlier, positive when it is later. */
export function compareTimes(a: Timestamp, b: Timestamp): number {
  return a.seconds - b.seconds || a.nanoseconds - b.nanoseconds;
}

/** The values are `d_type`'s, which are also the top four bits of a mode. */
export const FileType = {
  Unknown: 0,
  Fifo: 1,
  CharacterDevice: 2,
  Directory: 4,
  BlockDevice: 6,
  File: 8,
  Symlink: 10,
  Socket: 12,
  Whiteout: 14,
} as const;
export type FileType = (typeof FileType)[keyof typeof FileType];

/** Where each field starts among a stat's 32-bit words. `write_stat` in files.c fills them in this order. */
export const StatWord = {
  Mode: 0,
  Links: 1,
  Uid: 2,
  Gid: 3,
  Size: 4,
  Blocks: 6,
  Inode: 8,
  Device: 10,
  SpecialDevice: 12,
  Accessed: 14,
  Modified: 17,
  Changed: 20,
  Born: 23,
  HasBirth: 26,
  Attributes: 27,
  BlockSize: 28,
  Count: 29,
} as const;

export const BLOCK_SIZE = 512;

const STAT_BYTES = 4 * StatWord.Count;
const SLAB_BYTES = 32 * STAT_BYTES;
let slab: ArrayBuffer;
let slabUsed = SLAB_BYTES;

/** Stats are views of a shared buffer, which are much faster to create than arrays with their own memory. */
function freshWords(): Uint32Array {
  if (slabUsed === SLAB_BYTES) [slab, slabUsed] = [new ArrayBuffer(SLAB_BYTES), 0];
  slabUsed += STAT_BYTES;
  return new Uint32Array(slab, slabUsed - STAT_BYTES, StatWord.Count);
}

/** A file's metadata. Fields are decoded when they are read, since most searches want only one. */
export class Stat {
  readonly words = freshWords();

  get type(): FileType {
    return (this.mode >> 12) as FileType;
  }
  /** Type and permission bits. */
  get mode(): number {
    return this.word(StatWord.Mode);
  }
  get links(): number {
    return this.word(StatWord.Links);
  }
  get uid(): number {
    return this.word(StatWord.Uid);
  }
  get gid(): number {
    return this.word(StatWord.Gid);
  }
  get size(): Whole {
    return this.whole(StatWord.Size);
  }
  /** In units of BLOCK_SIZE. */
  get blocks(): Whole {
    return this.whole(StatWord.Blocks);
  }
  get isSparse(): boolean {
    return Number(this.blocks) * BLOCK_SIZE < this.size;
  }
  /** The preferred size of a read or write, as `st_blksize`. */
  get blockSize(): number {
    return this.word(StatWord.BlockSize);
  }
  get inode(): Whole {
    return this.whole(StatWord.Inode);
  }
  /** The device that holds the file, as `st_dev`. */
  get device(): Whole {
    return this.whole(StatWord.Device);
  }
  /** The device that a special file stands for, as `st_rdev`. */
  get specialDevice(): Whole {
    return this.whole(StatWord.SpecialDevice);
  }
  get accessed(): Timestamp {
    return this.time(StatWord.Accessed);
  }
  get modified(): Timestamp {
    return this.time(StatWord.Modified);
  }
  get changed(): Timestamp {
    return this.time(StatWord.Changed);
  }
  /** Undefined where the file system does not record it. */
  get born(): Timestamp | undefined {
    return this.word(StatWord.HasBirth) === 0 ? undefined : this.time(StatWord.Born);
  }
  /** statx(2)'s STATX_ATTR bits. Only the native back end fills them. Undefined where statx is refused. */
  get attributes(): number | undefined {
    const bits = this.word(StatWord.Attributes);
    return bits === ATTRIBUTES_UNKNOWN ? undefined : bits;
  }

  copy(): Stat {
    const copy = new Stat();
    copy.words.set(this.words);
    return copy;
  }

  /** Loads one stat from an array of them. */
  loadFrom(row: Uint32Array, index: number): void {
    const { words } = this;
    for (let word = 0, at = index * StatWord.Count; word < StatWord.Count; word++)
      words[word] = row[at++] as number;
  }

  private word(index: number): number {
    return this.words[index] as number;
  }

  private whole(index: number): Whole {
    const low = this.word(index);
    const high = this.word(index + 1);
    return high < 2 ** 21 ? high * 2 ** 32 + low : (BigInt(high) << 32n) + BigInt(low);
  }

  private time(index: number): Timestamp {
    const seconds = (this.word(index + 1) | 0) * 2 ** 32 + this.word(index);
    return { seconds, nanoseconds: this.word(index + 2) };
  }
}

/** The device and inode, which identify a file. */
export interface Identity {
  readonly device: Whole;
  readonly inode: Whole;
}

export function identityOf(stat: Stat): Identity {
  return { device: stat.device, inode: stat.inode };
}

export function isSameFile(a: Identity, b: Identity): boolean {
  return a.inode === b.inode && a.device === b.device;
}

/** find's letter for each FileType. */
export const TYPE_LETTERS = "UpcUdUbUfUlUsUwU";

/** One Set holds at most 2^24 values, and growing a large one would hold up the event loop. */
const SHARDS = 251;

function shardOf(inode: Whole): number {
  return typeof inode === "number" ? inode % SHARDS : Number(inode % BigInt(SHARDS));
}

/** Files by device and inode. */
export class FileSet {
  private readonly devices = new Map<Whole, Set<Whole>[]>();

  /** False if it was there already. */
  add({ device, inode }: Identity): boolean {
    let shards = this.devices.get(device);
    if (shards === undefined) {
      shards = [];
      this.devices.set(device, shards);
    }
    const index = shardOf(inode);
    shards[index] ??= new Set();
    const inodes = shards[index];
    return inodes.size < inodes.add(inode).size;
  }

  has({ device, inode }: Identity): boolean {
    return this.devices.get(device)?.[shardOf(inode)]?.has(inode) ?? false;
  }
}
