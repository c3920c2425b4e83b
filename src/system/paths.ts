// The rules of paths. On Windows either slash separates names, and a path may start with a drive or a share.

import { realpathSync } from "node:fs";
import { type Bytes, fromBuffer, isAscii, isUtf8, toBuffer, toText } from "./bytes.ts";
import { fromNodeError } from "./node-errors.ts";
import { ON_WINDOWS } from "./platform.ts";

export const HERE = "." as Bytes;

/** `\\server\share\` and `\\?\UNC\server\share\`, `\\?\C:\`, `C:\` and `C:`, or a bare `\`. */
const WINDOWS_TOP = /^(?:[\\/]{2}(?:[?.][\\/]UNC[\\/])?[^\\/]+[\\/]+[^\\/]+|[a-z]:)?[\\/]*/i;

export function isSeparator(character: string | undefined): boolean {
  return character === "/" || (ON_WINDOWS && character === "\\");
}

export function endsWithSeparator(path: string): boolean {
  return isSeparator(path[path.length - 1]);
}

/** The position of the last separator at or before `from`, or -1. */
export function lastSeparator(path: string, from = path.length): number {
  const slash = path.lastIndexOf("/", from);
  return ON_WINDOWS ? Math.max(slash, path.lastIndexOf("\\", from)) : slash;
}

/** The separator that paths below this one are written with: its own last, or "/" if it has none. */
export function separatorOf(path: string): "/" | "\\" {
  return ON_WINDOWS && path[lastSeparator(path)] === "\\" ? "\\" : "/";
}

/** With "/" for every separator, as patterns and git see a path. */
export function withSlashes(path: Bytes): Bytes {
  return ON_WINDOWS ? (path.replaceAll("\\", "/") as Bytes) : path;
}

/** Rewrites a path that has slashes with the separator of `model`. */
export function spelledLike(model: Bytes, path: Bytes): Bytes {
  return separatorOf(model) === "/" ? path : (path.replaceAll("/", "\\") as Bytes);
}

/**
 * A wildcard pattern for paths, with "/" for every separator. On Windows a backslash is a separator, except in
 * `\[...\]`, `\{...\}` and `\(...\)`, where it keeps the meaning that it has on other systems.
 */
export function patternWithSlashes(pattern: Bytes): Bytes {
  if (!ON_WINDOWS) return pattern;
  const escapedPairs = /(\\\[)+[^\\/]*(\\\])+|\\\{[^\\/]*\\\}|\\\([^\\/]*\\\)|\\/g;
  return pattern.replace(escapedPairs, (match) => (match === "\\" ? "/" : match)) as Bytes;
}

/** What stands before the first name: leading slashes, and on Windows a drive or a share. It may be empty. */
export function topOf(path: Bytes): Bytes {
  return ((ON_WINDOWS ? WINDOWS_TOP : /^\/*/).exec(path) as RegExpExecArray)[0] as Bytes;
}

/** The names after the top, of which none is empty. */
export function namesOf(path: Bytes): Bytes[] {
  const names = withSlashes(path).slice(topOf(path).length).split("/");
  return names.filter((name) => name !== "") as Bytes[];
}

/** Whether it means the same in every working directory. On Windows `\a` and `C:a` do not. */
export function isAbsolute(path: Bytes): boolean {
  return ON_WINDOWS ? /^(?:[a-z]:|[\\/])[\\/]/i.test(path) : path.startsWith("/");
}

/** Whether the path has a top, so that it cannot be appended to a directory. */
export function hasTop(path: Bytes): boolean {
  return ON_WINDOWS ? /^(?:[\\/]|[a-z]:)/i.test(path) : path.startsWith("/");
}

/** With an empty name, it gives what stands before each name in the directory. `C:` stays as it is. */
export function joinPath(directory: Bytes, name: string): Bytes {
  const isPrefix =
    directory === "" || endsWithSeparator(directory) || (ON_WINDOWS && /^[a-z]:$/i.test(directory));
  return (isPrefix ? directory + name : directory + separatorOf(directory) + name) as Bytes;
}

export function resolvePath(directory: Bytes, path: Bytes): Bytes {
  if (!hasTop(path)) return joinPath(directory, path);
  if (isAbsolute(path)) return path;
  // Only Windows knows the working directory of each drive.
  const { win32 } = require("node:path") as typeof import("node:path");
  return withSlashes(fromBuffer(Buffer.from(win32.resolve(toText(directory), toText(path)))));
}

/** Without ".", ".." and repeated separators, and with slashes. It does not look for links. */
export function normalizePath(path: Bytes): Bytes {
  const { normalize } = require("node:path") as typeof import("node:path");
  return withSlashes(normalize(withoutDevicePrefix(path)) as Bytes);
}

/** `\\?\C:\a` becomes `C:\a`, and `\\?\UNC\server\share` becomes `\\server\share`. */
export function withoutDevicePrefix(path: Bytes): Bytes {
  if (!ON_WINDOWS) return path;
  return path.replace(/^[\\/]{2}[?.][\\/](?:(?=[a-z]:[\\/])|(UNC[\\/]))/i, (_, share) =>
    share ? "\\\\" : "",
  ) as Bytes;
}

/**
 * The path as `node:fs` takes it. On Windows Node puts `\\?\` before a path, which lifts the limit on its
 * length, but Node 20 does so only for a string. Given `\\?\C:\`, it would open the volume and not its root.
 */
export function nodePath(path: Bytes): string | Buffer {
  if (!ON_WINDOWS) return isAscii(path) ? path : toBuffer(path);
  const plain = withoutDevicePrefix(path);
  return isUtf8(plain) ? toText(plain) : toBuffer(plain);
}

/** The absolute path, with slashes and with no link in it. */
export function realPath(path: Bytes): Bytes {
  try {
    return withSlashes(fromBuffer(realpathSync.native(nodePath(path), "buffer")));
  } catch (error) {
    throw fromNodeError(error, "realpath");
  }
}

/** The name "." stands for the directory itself, and adds nothing to its path. */
export function pathBelow(directory: Bytes, name: Bytes): Bytes {
  return name === HERE ? directory || HERE : joinPath(directory, name);
}

/** Where the last name starts and ends. A path that is all top is its own name, as "/" is. */
export function lastNameRange(path: Bytes): [start: number, end: number] {
  const top = topOf(path).length;
  if (top === path.length) return [0, ON_WINDOWS ? top : Math.min(top, 1)];
  let end = path.length;
  while (isSeparator(path[end - 1])) end--;
  return [Math.max(top, lastSeparator(path, end - 1) + 1), end];
}

/** Cuts a path before its last name. The directory may be empty; a path that has no name gets ".". */
export function splitPath(path: Bytes): { directory: Bytes; name: Bytes } {
  if (topOf(path) === path) return { directory: path, name: HERE };
  const [start, end] = lastNameRange(path);
  return { directory: path.slice(0, start) as Bytes, name: path.slice(start, end) as Bytes };
}

/** As dirname(1). A top is its own parent. */
export function parentOf(path: Bytes): Bytes {
  const { directory } = splitPath(path);
  return topOf(directory) === directory
    ? directory || HERE
    : (directory.slice(0, lastNameRange(directory)[1]) as Bytes);
}

/** Why a new file cannot have this name, if it cannot. Node would make some of these, which most programs cannot open. */
export function whyNameIsIllegal(name: Bytes): string | undefined {
  if (!ON_WINDOWS || name === "." || name === "..") return undefined;
  const character = /[<>:"/\\|?*]/.exec(name)?.[0];
  if (character) return `a name on Windows cannot hold '${character}'`;
  if (/[^ -\xff]/.test(name)) return "a name on Windows cannot hold a control character";
  if (/[. ]$/.test(name)) return "a name on Windows cannot end in a dot or a space";
  if (!isUtf8(name)) return "a name on Windows must be valid Unicode";
  const isDevice =
    /^(?:CON|PRN|AUX|NUL|CON(?:IN|OUT)\$|(?:COM|LPT)(?:[1-9]|\xc2[\xb9\xb2\xb3])) *(?:\.|$)/i.test(name);
  return isDevice ? "Windows keeps that name for a device" : undefined;
}
