import {
  accessSync,
  constants,
  lstatSync,
  opendirSync,
  openSync,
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
import { Stat } from "../stat.ts";
import type { Files, Handle } from "../system.ts";
import { checkUnmoved, closeStream, type Folder, type Folders, nodePath, pathIn } from "./folders.ts";
import { type Part, readPart, STREAM_OPTIONS } from "./read-part.ts";
import { fillStat } from "./stat.ts";

/** macOS's default limit is 256, and Windows has none. */
const ASSUMED_SPARE_DESCRIPTORS = 200;
const PART_COUNT = 10_000;

function ownPath(folder: Folder): Bytes {
  return (folder.prefix || ".") as Bytes;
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

function readFrom(folder: Folder, encoding: "latin1" | "buffer"): Part {
  if (folder.stream === undefined) {
    folder.stream = opendirSync(nodePath(ownPath(folder)), {
      ...STREAM_OPTIONS,
      encoding: encoding as BufferEncoding,
    });
    readPart(folder.stream, folder.recordsRead);
  }
  return readPart(folder.stream, PART_COUNT);
}

function readFolder(folder: Folder): Listing {
  let part: Part;
  try {
    part = readFrom(folder, "latin1");
  } catch (error) {
    // Where the file system gives no types Node calls lstat. It gets a latin1 name wrong for that, and
    // refuses to join one to a path that is a Buffer.
    const { syscall, code } = error as NodeJS.ErrnoException;
    if (syscall !== "lstat" && code !== "ERR_INVALID_ARG_TYPE") throw error;
    closeStream(folder);
    part = readFrom(folder, "buffer");
  }
  folder.recordsRead += part.count;
  if (!part.more) closeStream(folder);
  return makeListing(part.text as Bytes, part.count, part.more);
}

export function portableFiles(folders: Folders): Files {
  const resolve = (at: Handle, path: Bytes): string | Buffer => nodePath(pathIn(folders.get(at), path));
  const stat = (path: string | Buffer, follow: boolean, into: Stat): Stat =>
    withSystemErrors("stat", () => fillStat(into, (follow ? statSync : lstatSync)(path, { bigint: true })));
  return {
    openDirectory: (at, path, links, pinned) =>
      withSystemErrors("open", () => folders.add(folders.reach(at, path, links, pinned))),
    readDirectory: (handle) => withSystemErrors("readdir", () => readFolder(folders.get(handle))),
    closeDirectory: (handle) => folders.close(handle),
    fileSystemType: (handle) =>
      process.platform === "linux"
        ? withSystemErrors("statfs", () => statfsSync(nodePath(ownPath(folders.get(handle)))).type >>> 0)
        : undefined,
    stat: (at, path, follow, into = new Stat()) => stat(resolve(at, path), follow, into),
    statDirectory: (handle) => stat(nodePath(ownPath(folders.get(handle))), true, new Stat()),
    readLink: (at, path) =>
      withSystemErrors("readlink", () => fromBuffer(readlinkSync(resolve(at, path), "buffer"))),
    mayAccess(at, path, access) {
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
        checkUnmoved(folders.get(at));
        (kind === "directory" ? rmdirSync : unlinkSync)(resolve(at, path));
      }),
    openFile(at, path, follow) {
      const { O_RDONLY, O_NONBLOCK, O_NOCTTY, O_NOFOLLOW } = constants;
      const flags = O_RDONLY | O_NONBLOCK | O_NOCTTY | (follow ? 0 : O_NOFOLLOW);
      return withSystemErrors("open", () => openSync(resolve(at, path), flags));
    },
    closeFile: closeQuietly,
    placeOf(handle) {
      const folder = folders.get(handle);
      withSystemErrors("open", () => checkUnmoved(folder));
      return { descriptor: folder.descriptor, path: ownPath(folder) };
    },
    spareDescriptors,
  };
}
