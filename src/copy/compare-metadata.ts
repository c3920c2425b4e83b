// Compares the metadata of a source with that of its copy.
import type { StatComparison } from "../system/copy-system.ts";
import { FileType, type Stat, StatWord, type Timestamp } from "../system/stat.ts";
import type { Run } from "./copy-run.ts";

const SECOND = 1e9;
/** The steps in which file systems keep times, in nanoseconds: FAT, ext2 and SFTP, exFAT, UDF, NTFS. */
const TIME_STEPS = [2 * SECOND, SECOND, 1e7, 1e3, 100];
/** With a finer step than this, a write, a copy and a second write cannot all get the same timestamp. */
const SHORTEST_UNSAFE_STEP = 1e7;
const RECENT_SECONDS = 7 * 24 * 60 * 60;
const SET_ID = 0o6000;

function nanosecondsAfter(a: Timestamp, b: Timestamp): number {
  return (a.seconds - b.seconds) * SECOND + a.nanoseconds - b.nanoseconds;
}

/**
 * How coarsely the copy's file system keeps times. A round modification time alone may be the
 * source's own, but the change time comes from the clock, and is round only if it was rounded.
 */
function timeStepOf({ writer }: Run, { modified, changed }: Stat): number {
  const isRound = ({ seconds, nanoseconds }: Timestamp, step: number): boolean =>
    ((seconds % 2) * SECOND + nanoseconds) % step === 0;
  const step = TIME_STEPS.find((step) => isRound(modified, step) && isRound(changed, step));
  return Math.max(writer.timeStep, step ?? 1);
}

/** Whether the times are equal, with no allowance for a file system that rounds them. */
export function haveSameTime({ writer }: Run, source: Stat, copy: Stat): boolean {
  return Math.abs(nanosecondsAfter(source.modified, copy.modified)) < writer.timeStep;
}

/** Positive if the copy is newer than the source, negative if it is older, and 0 if rounding explains the gap. */
export function compareAges(run: Run, source: Stat, copy: Stat): number {
  const gap = nanosecondsAfter(copy.modified, source.modified);
  return gap === 0 || Math.abs(gap) < timeStepOf(run, copy) ? 0 : gap;
}

/**
 * Whether rounding may hide a write that came just after the copy was made. FAT does not record when
 * that was, so on FAT only recent files count. Otherwise every update would read every file.
 */
export function roundingMayHideChange(run: Run, source: Stat, copy: Stat): boolean {
  if (haveSameTime(run, source, copy)) return false;
  const step = timeStepOf(run, copy);
  const copiedAfter = nanosecondsAfter(copy.changed, copy.modified);
  if (step < SHORTEST_UNSAFE_STEP || copiedAfter > step) return false;
  return copiedAfter > 0 || Date.now() / 1000 - source.modified.seconds < RECENT_SECONDS;
}

export function haveSameModeAndOwner(a: Stat, b: Stat): boolean {
  return a.mode === b.mode && a.uid === b.uid && a.gid === b.gid;
}

/** Compares only what any user can preserve: the rwx bits, and that the copy gained no set-ID bit. */
export function haveSamePermissions(source: Stat, copy: Stat): boolean {
  return ((source.mode ^ copy.mode) & 0o777) === 0 && (copy.mode & ~source.mode & SET_ID) === 0;
}

export function haveSameMetadata(run: Run, source: Stat, copy: Stat): boolean {
  return haveSameModeAndOwner(source, copy) && haveSameTime(run, source, copy);
}

/**
 * The files that an update may skip with no closer look: regular, with one name, and equal to their
 * copies in size, time, mode and owner. `Existing` decides about all others.
 */
export function unchangedFiles(): StatComparison {
  const words = (): Uint32Array => new Uint32Array(StatWord.Count);
  const comparison = { equalBits: words(), sourceBits: words(), sourceValues: words() };
  const { Mode, Links, Uid, Gid, Size, Modified } = StatWord;
  for (const word of [Mode, Uid, Gid, Size, Size + 1, Modified, Modified + 1, Modified + 2])
    comparison.equalBits[word] = ~0;
  comparison.sourceBits[Mode] = 0o170000;
  comparison.sourceValues[Mode] = FileType.File << 12;
  comparison.sourceBits[Links] = ~0;
  comparison.sourceValues[Links] = 1;
  return comparison;
}
