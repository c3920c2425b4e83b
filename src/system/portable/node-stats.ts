import { type BigIntStats, statSync } from "node:fs";
import { ON_WINDOWS } from "../platform.ts";
import { type Stat, StatWord } from "../stat.ts";

const SECOND = 1_000_000_000n;

function writeWide(words: Uint32Array, index: number, value: bigint): void {
  words[index] = Number(BigInt.asUintN(32, value));
  words[index + 1] = Number(BigInt.asUintN(32, value >> 32n));
}

function writeTime(words: Uint32Array, index: number, nanoseconds: bigint): void {
  const fraction = ((nanoseconds % SECOND) + SECOND) % SECOND;
  writeWide(words, index, (nanoseconds - fraction) / SECOND);
  words[index + 2] = Number(fraction);
}

let statxIsRefused: boolean | undefined;

/** Where statx is refused, Node gives the change time as the birth time, even in /proc, which records none. */
function hasBirthTime({ birthtimeNs, ctimeNs }: BigIntStats): boolean {
  if (birthtimeNs !== ctimeNs || process.platform !== "linux") return birthtimeNs > 0n;
  try {
    statxIsRefused ??= statSync("/proc/version").birthtimeMs > 0;
  } catch {
    statxIsRefused = false;
  }
  return birthtimeNs > 0n && !statxIsRefused;
}

export function fillStat(stat: Stat, from: BigIntStats): Stat {
  const { words } = stat;
  // Windows has one read-only attribute, which Node copies to all three classes. It says nothing of other users.
  words[StatWord.Mode] = ON_WINDOWS ? Number(from.mode) & ~0o022 : Number(from.mode);
  words[StatWord.Links] = Number(from.nlink);
  words[StatWord.Uid] = Number(from.uid);
  words[StatWord.Gid] = Number(from.gid);
  writeWide(words, StatWord.Size, from.size);
  writeWide(words, StatWord.Blocks, from.blocks);
  writeWide(words, StatWord.Inode, from.ino);
  writeWide(words, StatWord.Device, from.dev);
  writeWide(words, StatWord.SpecialDevice, from.rdev);
  writeTime(words, StatWord.Accessed, from.atimeNs);
  writeTime(words, StatWord.Modified, from.mtimeNs);
  writeTime(words, StatWord.Changed, from.ctimeNs);
  writeTime(words, StatWord.Born, from.birthtimeNs);
  words[StatWord.HasBirth] = hasBirthTime(from) ? 1 : 0;
  words[StatWord.BlockSize] = Number(from.blksize);
  return stat;
}
