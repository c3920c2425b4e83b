// Results and errors in the forms that fast-glob's callers expect, which are those of node:fs.
import { Dirent } from "node:fs";
import { dirname, resolve } from "node:path";
import { toNodeStats } from "../library/stats.ts";
import { toText } from "../system/bytes.ts";
import { FileType } from "../system/stat.ts";
import type { Entry as Cursor } from "../traversal/entry.ts";
import type { WalkError } from "../traversal/walk-error.ts";
import type { Entry } from "./api.ts";

/** libuv numbers the types in this order, from 1. */
const DIRENT_TYPES: readonly FileType[] = [
  FileType.File,
  FileType.Directory,
  FileType.Symlink,
  FileType.Fifo,
  FileType.Socket,
  FileType.CharacterDevice,
  FileType.BlockDevice,
];

type DirentConstructor = new (name: string, type: number, parentPath: string) => Dirent;

/** Undefined if its metadata is wanted and cannot be had, which has then been reported. */
export function entryOf(cursor: Cursor, name: string, path: string, withStats: boolean): Entry | undefined {
  const type = DIRENT_TYPES.indexOf(cursor.type) + 1;
  const dirent = new (Dirent as DirentConstructor)(name, type, dirname(toText(cursor.path)));
  if (!withStats) return { dirent, name, path };
  const stat = cursor.stat();
  return stat && { name, path, dirent, stats: toNodeStats(stat) };
}

export function nodeError(code: string, syscall: string, at: string, cause?: WalkError): Error {
  const { getSystemErrorMap } = require("node:util") as typeof import("node:util");
  const known = [...(getSystemErrorMap?.() ?? [])].find(([, [name]]) => name === code);
  const path = resolve(at);
  const message = `${code}: ${known?.[1][1] ?? cause?.message}, ${syscall} '${path}'`;
  return Object.assign(new Error(message, cause && { cause }), { errno: known?.[0], code, syscall, path });
}
