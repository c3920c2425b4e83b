import {
  accessSync,
  type BigIntStats,
  constants,
  lstatSync,
  opendirSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmdirSync,
  statfsSync,
  statSync,
  unlinkSync,
} from "node:fs";
import { type Bytes, fromBuffer } from "../bytes.ts";
import { closeQuietly } from "../descriptor-io.ts";
import { isRefusal } from "../errors.ts";
import { type Listing, makeListing } from "../listing.ts";
import { fromNodeError, withSystemErrors } from "../node-errors.ts";
import { nodePath } from "../paths.ts";
import { ON_WINDOWS } from "../platform.ts";
import { Stat } from "../stat.ts";
import type { Files, Handle } from "../system.ts";
import { checkUnmoved, closeStream, type Directories, type Directory, pathIn } from "./directories.ts";
import { fillStat } from "./node-stats.ts";
import { type Part, readPart, STREAM_OPTIONS } from "./read-part.ts";
import { mayAccessOnWindows, refuseLink, removeOnWindows, statOnWindows } from "./windows-files.ts";

/** macOS's default limit is 256, and Windows has none. */
const ASSUMED_SPARE_DESCRIPTORS = 200;
const PART_COUNT = 10_000;

function ownPath(directory: Directory): Bytes {
  return (directory.prefix || ".") as Bytes;
}

function spareDescriptors(): number {
  try {
    const limit = /^Max open files +(\d+)/m.exec(readFileSync("/proc/self/limits", "latin1"))?.[1];
    const lowest = openSync("/proc", "r");
    closeQuietly(lowest);
    return limit === undefined ? ASSUMED_SPARE_DESCRIPTORS : Number(limit) - lowest;
  } catch (error) {
    return fromNodeError(error, "open").code === "EMFILE" ? 0 : ASSUMED_SPARE_DESCRIPTORS;
  }
}

function readFrom(directory: Directory, encoding: BufferEncoding | "buffer"): Part {
  if (directory.stream === undefined) {
    directory.stream = opendirSync(nodePath(ownPath(directory)), {
      ...STREAM_OPTIONS,
      encoding: encoding as BufferEncoding,
    });
    readPart(directory.stream, directory.recordsRead);
  }
  return readPart(directory.stream, PART_COUNT);
}

function readListing(directory: Directory): Listing {
  let part: Part;
  try {
    part = readFrom(directory, STREAM_OPTIONS.encoding);
  } catch (error) {
    // Where the file system gives no types Node calls lstat. It gets a latin1 name wrong for that, and
    // refuses to join one to a path that is a Buffer.
    const { syscall, code } = error as NodeJS.ErrnoException;
    if (syscall !== "lstat" && code !== "ERR_INVALID_ARG_TYPE") throw error;
    closeStream(directory);
    part = readFrom(directory, "buffer");
  }
  directory.recordsRead += part.count;
  if (!part.more) closeStream(directory);
  return makeListing(part.text as Bytes, part.count, part.more);
}

/** `readListing` deals with whatever goes wrong, and reports it. */
function readSorted(directory: Directory): Listing | undefined {
  // Decoded names do not sort in the order of their bytes.
  if (STREAM_OPTIONS.encoding !== "latin1") return undefined;
  try {
    const entries = readdirSync(nodePath(ownPath(directory)), { encoding: "latin1", withFileTypes: true });
    // Node has sorted them on most systems, but promises nothing.
    entries.sort((a, b) => (a.name < b.name ? -1 : 1));
    let index = 0;
    const { text, count } = readPart({ readSync: () => entries[index++] ?? null }, Number.POSITIVE_INFINITY);
    return makeListing(text as Bytes, count, false);
  } catch {
    return undefined;
  }
}

function statOnUnix(path: Bytes, follow: boolean): BigIntStats {
  return (follow ? statSync : lstatSync)(nodePath(path), { bigint: true });
}

export function portableFiles(directories: Directories): Files {
  const whole = (at: Handle, path: Bytes): Bytes => pathIn(directories.get(at), path);
  const resolve = (at: Handle, path: Bytes): string | Buffer => nodePath(whole(at, path));
  const statPath = ON_WINDOWS ? statOnWindows : statOnUnix;
  const stat = (path: Bytes, follow: boolean, into: Stat): Stat =>
    withSystemErrors("stat", () => fillStat(into, statPath(path, follow)));
  return {
    openDirectory: (at, path, links, pinned) =>
      withSystemErrors("open", () => directories.add(directories.reach(at, path, links, pinned))),
    readDirectory: (handle) => withSystemErrors("readdir", () => readListing(directories.get(handle))),
    readSorted: (handle) => readSorted(directories.get(handle)),
    closeDirectory: (handle) => directories.close(handle),
    fileSystemType: (handle) =>
      process.platform === "linux"
        ? withSystemErrors("statfs", () => statfsSync(nodePath(ownPath(directories.get(handle)))).type >>> 0)
        : undefined,
    stat: (at, path, follow, into = new Stat()) => stat(whole(at, path), follow, into),
    statDirectory: (handle) => stat(ownPath(directories.get(handle)), true, new Stat()),
    readLink: (at, path) =>
      withSystemErrors("readlink", () => fromBuffer(readlinkSync(resolve(at, path), "buffer"))),
    mayAccess(at, path, access) {
      if (ON_WINDOWS) return mayAccessOnWindows(whole(at, path), access);
      try {
        accessSync(resolve(at, path), access);
        return true;
      } catch (error) {
        const failure = fromNodeError(error, "access");
        if (isRefusal(failure)) return false;
        throw failure;
      }
    },
    remove: (at, path, kind) =>
      withSystemErrors("remove", () => {
        checkUnmoved(directories.get(at));
        if (ON_WINDOWS) removeOnWindows(whole(at, path), kind);
        else (kind === "directory" ? rmdirSync : unlinkSync)(resolve(at, path));
      }),
    openFile(at, path, follow) {
      const { O_RDONLY, O_NONBLOCK, O_NOCTTY, O_NOFOLLOW } = constants;
      const flags = O_RDONLY | O_NONBLOCK | O_NOCTTY | (follow ? 0 : O_NOFOLLOW);
      return withSystemErrors("open", () => {
        if (ON_WINDOWS && !follow) refuseLink(whole(at, path));
        return openSync(resolve(at, path), flags);
      });
    },
    closeFile: closeQuietly,
    placeOf(handle) {
      const directory = directories.get(handle);
      withSystemErrors("open", () => checkUnmoved(directory));
      return { descriptor: directory.descriptor, path: ownPath(directory) };
    },
    spareDescriptors,
  };
}
