// Copying with `node:fs` alone. It cannot make special files or see extended attributes, and it sets
// times to the microsecond.

import * as fs from "node:fs";
import { toBuffer } from "../bytes.ts";
import { CHUNK_SIZE, type CopySystem, type Place, type Transfer } from "../copy-system.ts";
import { flush, readAt, writeAt } from "../descriptor-io.ts";
import { SystemError, unsupported } from "../errors.ts";
import { withSystemErrors } from "../node-errors.ts";
import { HERE, joinPath, nodePath } from "../paths.ts";
import { ON_WINDOWS } from "../platform.ts";
import { FileType, Stat, type Timestamp } from "../stat.ts";
import type { Handle, System } from "../system.ts";
import { fillStat } from "./node-stats.ts";
import { despiteReadOnly, makeLinkOnWindows } from "./windows-files.ts";

const SET_ID_AND_STICKY = 0o7000;
const HOLE = Buffer.alloc(4096);

/** As text, because Node takes a negative number to mean now. */
function timeArgument({ seconds, nanoseconds }: Timestamp, biasBefore1970: number): string {
  return String(seconds + (Math.floor(nanoseconds / 1000) + (seconds < 0 ? biasBefore1970 : 0.5)) / 1e6);
}

/**
 * A double cannot hold a microsecond exactly, so each time is given half a microsecond late. An older libuv
 * cuts it off towards zero, which before 1970 needs it half a microsecond early instead.
 */
function setTimes(
  set: (accessed: string, modified: string) => void,
  get: () => fs.BigIntStats,
  stat: Stat,
): void {
  const { accessed, modified } = stat;
  set(timeArgument(accessed, 0.5), timeArgument(modified, 0.5));
  if (accessed.seconds >= 0 && modified.seconds >= 0) return;
  const result = get();
  const wasCut = (modified.seconds < 0 ? result.mtimeNs : result.atimeNs) % 1000n === 0n;
  if (wasCut) set(timeArgument(accessed, -0.5), timeArgument(modified, -0.5));
}

/** False if changing the owner is not permitted. */
function tryOwner(change: (uid: number, gid: number) => void, uid: number, gid: number): boolean {
  try {
    change(uid, gid);
    return true;
  } catch (error) {
    if (!["EPERM", "EINVAL"].includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
    return false;
  }
}

function setOwner(change: (uid: number, gid: number) => void, { uid, gid }: Stat): boolean {
  if (tryOwner(change, uid, gid)) return true;
  tryOwner(change, -1, gid);
  return false;
}

function setMetadata(file: number, stat: Stat): void {
  withSystemErrors("set metadata", () => {
    const owned = setOwner((uid, gid) => fs.fchownSync(file, uid, gid), stat);
    const dropped = owned || stat.type === FileType.Directory ? 0 : SET_ID_AND_STICKY;
    // On Windows a directory has no mode: its read-only attribute only marks it for Explorer.
    if (!ON_WINDOWS || stat.type !== FileType.Directory) fs.fchmodSync(file, stat.mode & 0o7777 & ~dropped);
    setTimes(
      (...times) => fs.futimesSync(file, ...times),
      () => fs.fstatSync(file, { bigint: true }),
      stat,
    );
  });
}

/** With no way to ask where the holes are, each block of zeros becomes one. */
function writeSparsely(file: number, data: Buffer, offset: number): void {
  for (let at = 0; at < data.length; at += HOLE.length) {
    const block = data.subarray(at, at + HOLE.length);
    if (!block.equals(HOLE.subarray(0, block.length))) writeAt(file, block, offset + at);
  }
}

export function isSuperuser(): boolean {
  return process.geteuid?.() === 0;
}

export function portableCopySystem(system: System): CopySystem {
  const chunk = Buffer.allocUnsafeSlow(CHUNK_SIZE);
  const pathOf = ({ at, name }: Place): string | Buffer => nodePath(joinPath(system.placeOf(at).path, name));
  const directoryPath = (at: Handle): string | Buffer => pathOf({ at, name: HERE });
  const closeFile = (file: number): void => withSystemErrors("close", () => fs.closeSync(file));

  function copyPart(transfer: Transfer, limit: number): void {
    for (const end = transfer.offset + limit; transfer.offset < end && !transfer.ended; ) {
      const data = readAt(transfer.from, chunk, transfer.offset);
      (transfer.sparse ? writeSparsely : writeAt)(transfer.to, data, transfer.offset);
      transfer.offset += data.length;
      transfer.ended = data.length < chunk.length;
    }
    if (transfer.ended && transfer.sparse)
      withSystemErrors("write", () => fs.ftruncateSync(transfer.to, transfer.offset));
  }

  return {
    timeStep: 2000,
    makeDirectory: (place, mode) => withSystemErrors("mkdir", () => fs.mkdirSync(pathOf(place), mode)),
    makeSymlink: (place, target, original) =>
      withSystemErrors("symlink", () => {
        if (ON_WINDOWS) makeLinkOnWindows(pathOf(place), target, pathOf(original));
        else fs.symlinkSync(toBuffer(target), pathOf(place));
      }),
    makeSpecial() {
      throw unsupported("create", "making a FIFO, socket or device");
    },
    makeHardLink: (place, existing) =>
      withSystemErrors("link", () => fs.linkSync(pathOf(existing), pathOf(place))),
    createFile: (place, mode) => withSystemErrors("create", () => fs.openSync(pathOf(place), "wx+", mode)),
    openForWriting(place, alsoReading) {
      const { O_RDWR, O_WRONLY, O_NOFOLLOW, O_NONBLOCK, O_NOCTTY } = fs.constants;
      const flags = (alsoReading ? O_RDWR : O_WRONLY) | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY;
      return withSystemErrors("open", () => fs.openSync(pathOf(place), flags));
    },
    rename(place, name, replace) {
      if (!replace) throw new SystemError("ENOSYS", "rename", "Function not implemented");
      const target = pathOf({ at: place.at, name });
      const rename = (): void => fs.renameSync(pathOf(place), target);
      withSystemErrors("rename", () => (ON_WINDOWS ? despiteReadOnly(target, rename) : rename()));
    },
    statFile: (file) =>
      withSystemErrors("stat", () => fillStat(new Stat(), fs.fstatSync(file, { bigint: true }))),
    closeFile,
    clone() {
      throw unsupported("clone", "that");
    },
    copyPart,
    copyMetadata: (_from, to, stat) => setMetadata(to, stat),
    copyMetadataByName: (_from, _follow, to, stat) =>
      withSystemErrors("set metadata", () => {
        setOwner((uid, gid) => fs.lchownSync(pathOf(to), uid, gid), stat);
        setTimes(
          (...times) => fs.lutimesSync(pathOf(to), ...times),
          () => fs.lstatSync(pathOf(to), { bigint: true }),
          stat,
        );
      }),
    copyDirectoryMetadata(_from, to, stat) {
      const directory = withSystemErrors("open", () =>
        fs.openSync(directoryPath(to), ON_WINDOWS ? "r+" : "r"),
      );
      try {
        setMetadata(directory, stat);
      } finally {
        closeFile(directory);
      }
    },
    setDirectoryMode(directory, mode) {
      if (!ON_WINDOWS) withSystemErrors("chmod", () => fs.chmodSync(directoryPath(directory), mode));
    },
    async flushDirectory(handle) {
      // Windows has no call that flushes a directory.
      if (ON_WINDOWS) return;
      const directory = withSystemErrors("open", () => fs.openSync(directoryPath(handle), "r"));
      await flush(directory).finally(() => closeFile(directory));
    },
  };
}
