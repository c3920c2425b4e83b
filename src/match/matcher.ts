import type { Bytes } from "../system/bytes.ts";

/** Matches `text.slice(start, end)`. It takes a range because a directory's names arrive in one string. */
export type Matcher = (text: Bytes, start: number, end: number) => boolean;

/**
 * Matches `directory + text.slice(start, end)`.
 * `directory` is "" or ends in "/", and is the same string for a whole run of calls.
 */
export type PathMatcher = (directory: Bytes, text: Bytes, start: number, end: number) => boolean;

export interface MatchOptions {
  ignoreCase: boolean;
  /** False is the C locale: one byte is one character. */
  unicode: boolean;
}
