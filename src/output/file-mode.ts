import { type FileType, TYPE_LETTERS } from "../system/stat.ts";

/** Indexed by FileType. */
const LS_LETTERS = "?pc?d?b?-?l?s?w?";

const TYPE_NAMES: Readonly<Record<string, string>> = {
  f: "file",
  d: "directory",
  l: "symlink",
  p: "fifo",
  s: "socket",
  b: "block-device",
  c: "character-device",
  w: "whiteout",
};

/** The type as `-type` names it, or `U`. */
export function typeLetter(type: FileType): string {
  return TYPE_LETTERS.charAt(type);
}

/** The type in a word, as the library's entries have it. */
export function typeName(type: FileType): string {
  return TYPE_NAMES[TYPE_LETTERS.charAt(type)] ?? "unknown";
}

/** Type and permissions as `ls -l` shows them: `drwxr-xr-x`. */
export function formatMode(mode: number): string {
  return (
    LS_LETTERS.charAt(mode >> 12) +
    triplet(mode >> 6, mode & 0o4000 ? "Ss" : "-x") +
    triplet(mode >> 3, mode & 0o2000 ? "Ss" : "-x") +
    triplet(mode, mode & 0o1000 ? "Tt" : "-x")
  );
}

function triplet(bits: number, execute: string): string {
  return (bits & 4 ? "r" : "-") + (bits & 2 ? "w" : "-") + execute.charAt(bits & 1);
}
