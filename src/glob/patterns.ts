// What can be told from the text of a pattern, and how a path is written as one.
import { ON_WINDOWS } from "../system/platform.ts";

const WILDCARD = /[*?\\]|^!|\[[^[]*\]|(?:^|[^!*+?@])\([^(]*\|[^|]*\)/;
const EXTGLOB = /[!*+?@]\([^(]*\)/;

export interface SyntaxOptions {
  readonly braceExpansion?: boolean | undefined;
  readonly caseSensitiveMatch?: boolean | undefined;
  readonly extglob?: boolean | undefined;
}

export function checkPatterns(source: unknown): string[] {
  const patterns = Array.isArray(source) ? [...source] : [source];
  if (patterns.every((pattern) => typeof pattern === "string" && pattern !== "")) return patterns;
  throw new TypeError("Patterns must be a string (non empty) or an array of strings");
}

/** Only the first pair of braces counts, as in fast-glob. */
function hasBraces(pattern: string): boolean {
  const open = pattern.indexOf("{");
  const close = pattern.indexOf("}", open);
  return open >= 0 && close >= 0 && /,|\.\./.test(pattern.slice(open, close));
}

/** Whether directories have to be read for it. Any other pattern is a path. */
export function isDynamic(pattern: string, options: SyntaxOptions): boolean {
  return (
    options.caseSensitiveMatch === false ||
    WILDCARD.test(pattern) ||
    (options.extglob !== false && EXTGLOB.test(pattern)) ||
    (options.braceExpansion !== false && hasBraces(pattern))
  );
}

/** `!(` starts an extglob. */
export function isNegative(pattern: string): boolean {
  return pattern[0] === "!" && pattern[1] !== "(";
}

/** Cuts off the directory with which a pattern starts, as a path: "src" for `src/*.js`, and "." for `*.js`. */
export function splitAtBase(pattern: string): { base: string; rest: string } {
  const device = ON_WINDOWS && pattern.startsWith("//?/") ? "//?/" : "";
  const names = pattern.slice(device.length).split("/").slice(0, -1);
  const firstWild = names.findIndex((name) =>
    /[*?[{]|[!+@]\(|\([^)]*(?:\||$)/.test(
      name.replace(/\\(.)/gs, (_, next) => (/[dsw]/i.test(next) ? "*" : "_")),
    ),
  );
  const fixed = firstWild < 0 ? names : names.slice(0, firstWild);
  const rest = pattern.slice(device.length).split("/").slice(fixed.length).join("/");
  if (fixed.length === 0) return { base: device || ".", rest };
  const base = device + fixed.join("/").replace(/\\(.)/gs, "$1");
  return { base: /^\/*$/.test(base) ? `${base}/` : base, rest };
}

export function baseOf(pattern: string): string {
  return splitAtBase(pattern).base;
}

/** A character that has its backslash already gets no second one. */
export function escapePosixPath(path: string): string {
  return path.replace(/\\?([()*?[\]{|}]|^!|[!+@](?=\()|\\(?![!()*+?@[\]{|}]))/g, "\\$1");
}

/** No name on Windows holds `*`, `?` or `|`, so those stay wildcards. */
export function escapeWindowsPath(path: string): string {
  return path.replace(/\\?([()[\]{}]|^!|[!+@](?=\())/g, "\\$1");
}

/** Turns each backslash that escapes nothing into a slash. */
export function convertWindowsPath(path: string): string {
  return escapeWindowsPath(path).replace(/\\(?![!()+@[\]{}])/g, "/");
}
