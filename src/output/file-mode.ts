import { type FileType, TYPE_LETTERS } from "../system/stat.ts";

/** Indexed by FileType. */
const LS_LETTERS = "?pc?d?b?-?l?s?w?";

/** Indexed by FileType. */
// biome-ignore format: a table
export const TYPE_NAMES = [
  "unknown", "fifo", "character-device", "unknown", "directory", "unknown", "block-device", "unknown",
  "file", "unknown", "symlink", "unknown", "socket", "unknown", "whiteout", "unknown",
] as const;

/** The type as `-type` names it, or `U`. */
export function typeLetter(type: FileType): string {
  return TYPE_LETTERS.charAt(type);
}

/** The type in a word, as the library's entries have it. */
export function typeName(type: FileType): string {
  return TYPE_NAMES[type];
}

/** The permissions as four octal digits. */
export function octalMode(mode: number): string {
  return (mode & 0o7777).toString(8).padStart(4, "0");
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
