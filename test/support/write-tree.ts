// Puts a described tree on the disk.

import { execFileSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { createServer } from "node:net";
import { type Argument, spawnable } from "./command-line.ts";
import { type Attributes, EntrySpec, file, folder, type Time, type TreeSpec } from "./entries.ts";
import { cannotApply, onLinux, skipUnlessPossible } from "./other-systems.ts";
import { encode } from "./raw-text.ts";

// Past this length a folder is reached through its descriptor, which leaves room under PATH_MAX.
const LONGEST_FOLDER_PATH = 3000;

function tool(...command: Argument[]) {
  execFileSync(...spawnable(command));
}

function toEntry(value: TreeSpec[string]): EntrySpec {
  if (value instanceof EntrySpec) return value;
  return typeof value === "string" || Buffer.isBuffer(value) ? file({ content: value }) : folder(value);
}

/** Turns keys that are paths into folders, merged with any that the spec names itself. */
function childrenOf(spec: TreeSpec): Map<string, EntrySpec> {
  const children = new Map<string, EntrySpec>();
  for (const [key, value] of Object.entries(spec)) {
    const [name, ...below] = key.split("/");
    let entry = below.length > 0 ? folder({ [below.join("/")]: value }) : toEntry(value);
    const earlier = children.get(name);
    if (earlier) {
      if (earlier.shape.kind !== "folder" || entry.shape.kind !== "folder") throw new Error(`two '${name}'`);
      entry = folder(
        { ...earlier.shape.children, ...entry.shape.children },
        { ...earlier.attributes, ...entry.attributes },
      );
    }
    children.set(name, entry);
  }
  return children;
}

function nanoseconds(time: Time): bigint {
  if (typeof time === "bigint") return time;
  return BigInt(Math.round(time instanceof Date ? time.getTime() * 1000 : time * 1e6)) * 1000n;
}

function setTimes(path: Buffer, { atime, mtime }: Attributes) {
  if (atime === undefined && mtime === undefined) return;
  const now = BigInt(Math.floor(Date.now() / 1000)) * 10n ** 9n;
  const times = [atime, mtime].map((time) => nanoseconds(time ?? now));
  // Node sets times through a double, and takes a negative one for the present.
  if (times.every((time) => time >= 0n && time % 10n ** 9n === 0n)) {
    fs.lutimesSync(path, Number(times[0] / 10n ** 9n), Number(times[1] / 10n ** 9n));
    return;
  }
  if (!onLinux) {
    if (times.some((time) => time < 0n || time % 1000_000n !== 0n)) cannotApply("exactTimes");
    fs.lutimesSync(path, ...(times.map((time) => new Date(Number(time / 1000_000n))) as [Date, Date]));
    return;
  }
  for (const [index, time] of times.entries()) {
    const digits = String(time < 0n ? -time : time).padStart(10, "0");
    const stamp = `@${time < 0n ? "-" : ""}${digits.slice(0, -9)}.${digits.slice(-9)}`;
    tool("touch", "-h", index === 0 ? "-a" : "-m", "-d", stamp, path);
  }
}

/** `owner` gets every entry that names no owner of its own. */
export async function writeTree(root: string, spec: TreeSpec, owner: Attributes) {
  async function writeChildren(parent: string, children: TreeSpec) {
    const held =
      onLinux && encode(parent).length > LONGEST_FOLDER_PATH ? fs.openSync(encode(parent), "r") : undefined;
    const prefix = held === undefined ? parent : `/proc/${process.pid}/fd/${held}`;
    try {
      const entries = childrenOf(children);
      skipUnlessPossible(parent, entries);
      for (const [name, entry] of entries) await writeEntry(`${prefix}/${name}`, entry);
    } finally {
      if (held !== undefined) fs.closeSync(held);
    }
  }

  async function writeEntry(name: string, { shape, attributes }: EntrySpec) {
    const path = encode(name);
    switch (shape.kind) {
      case "file":
        fs.writeFileSync(path, encode(shape.content));
        if (typeof shape.size === "number") fs.truncateSync(path, shape.size);
        if (typeof shape.size === "bigint") tool("truncate", "-s", String(shape.size), path);
        break;
      case "folder":
        fs.mkdirSync(path, { recursive: true });
        // Yielding here keeps the stack shallow under thousands of levels.
        await Promise.resolve();
        await writeChildren(name, shape.children);
        break;
      case "link":
        fs.symlinkSync(encode(shape.target), path);
        break;
      case "hardLink":
        fs.linkSync(Buffer.concat([encode(`${root}/`), encode(shape.target)]), path);
        return;
      case "fifo":
        tool("mkfifo", path);
        break;
      case "device":
        tool("mknod", path, shape.type, String(shape.major), String(shape.minor));
        break;
      case "socket": {
        // An address holds about 100 bytes, and closing the server removes it.
        const address = `${root}.socket`;
        const server = createServer().listen(address);
        await once(server, "listening");
        fs.renameSync(address, path);
        await once(server.close(), "close");
      }
    }
    // The owner comes first, since changing it clears the set-ID bits.
    const { uid = -1, gid = -1, mode } = { ...owner, ...attributes };
    if (uid !== -1 || gid !== -1) fs.lchownSync(path, uid, gid);
    if (mode !== undefined) fs.chmodSync(path, mode);
    setTimes(path, attributes);
  }

  await writeEntry(root, folder(spec));
}
