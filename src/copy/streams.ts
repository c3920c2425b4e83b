// Writes a file's contents into a DEST that is a device, a FIFO or an open descriptor, as cp does.

import { constants, openSync, writeSync } from "node:fs";
import { type Bytes, toBuffer } from "../system/bytes.ts";
import { CHUNK_SIZE, type Place } from "../system/copy-system.ts";
import { closeQuietly, flush } from "../system/descriptor-io.ts";
import { withSystemErrors } from "../system/node-errors.ts";
import { ON_MACOS } from "../system/platform.ts";
import { FileType, isSameFile, type Stat } from "../system/stat.ts";
import type { Reader } from "./contents.ts";
import type { Run } from "./copy-run.ts";
import { hasCode, LEADS_NOWHERE, replaced, unless } from "./failures.ts";

const DESCRIPTOR_PATH = /^\/(?:dev|proc\/[^/]+)\/fd\/\d+$/;
const RETRY_MILLIS = 1;

/** Whether a source is a name such as /dev/stdin or `<(command)`, whose copy as a link would lead nowhere. */
export function namesDescriptor(path: Bytes): boolean {
  return path === "/dev/stdin" || DESCRIPTOR_PATH.test(path);
}

/** What DEST leads to, if that must be written into. /dev/stdout must be, even when it leads to a regular file. */
export function streamAt({ system, request }: Run, { at, name }: Place, there: Stat): Stat | undefined {
  const isLink = there.type === FileType.Symlink;
  // On macOS /dev/stdout leads to "fd/1", and /dev/fd/1 is no link.
  const isDescriptor =
    (ON_MACOS && /^\/dev\/(?:stdout|stderr|fd\/\d+)$/.test(request.destination)) ||
    (isLink && [request.destination, system.readLink(at, name)].some((path) => DESCRIPTOR_PATH.test(path)));
  if (isDescriptor) return system.stat(at, name, true);
  const end = isLink ? unless(LEADS_NOWHERE, () => system.stat(at, name, true)) : there;
  return end?.type === FileType.File || end?.type === FileType.Directory ? undefined : end;
}

/** Gives the number of bytes written. No call blocks, so that a FIFO with no reader cannot hold up an abort. */
export async function writeStream(run: Run, read: Reader, path: Bytes, stream: Stat): Promise<number> {
  const { O_WRONLY, O_APPEND, O_NOCTTY, O_NONBLOCK } = constants;
  // A regular file is reached here only as a descriptor. A shell has emptied it for `>`, and `>>` must keep it.
  const append = stream.type === FileType.File ? O_APPEND : 0;
  const open = (): number => openSync(toBuffer(path), O_WRONLY | append | O_NOCTTY | O_NONBLOCK);
  const file = await retrying(run, "open", stream.type === FileType.Fifo ? "ENXIO" : "EINTR", open);
  try {
    if (!isSameFile(run.writer.statFile(file), stream)) throw replaced(path);
    const buffer = Buffer.allocUnsafeSlow(CHUNK_SIZE);
    let size = 0;
    for (let part = read(buffer, 0); part.length > 0; part = read(buffer, size)) {
      for (let done = 0; done < part.length; )
        done += await retrying(run, "write", "EAGAIN", () => writeSync(file, part, done));
      size += part.length;
      if (run.pauseIsDue) await run.pause();
    }
    const isStored = stream.type === FileType.BlockDevice || stream.type === FileType.File;
    if (run.request.fsync && isStored) await flush(file);
    return size;
  } finally {
    closeQuietly(file);
  }
}

async function retrying(run: Run, operation: string, notReady: string, call: () => number): Promise<number> {
  for (;;) {
    try {
      return withSystemErrors(operation, call);
    } catch (error) {
      if (!hasCode(error, notReady, "EINTR")) throw error;
    }
    await new Promise((resolve) => setTimeout(resolve, RETRY_MILLIS));
    await run.pause();
  }
}
