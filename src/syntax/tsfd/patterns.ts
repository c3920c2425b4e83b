// Translates tsfd's patterns to tsfind's arguments, and rejects those that are clearly mistakes.
import { escapeRegex, patternHasUppercase } from "../../match/regex/search-regex.ts";
import type { MatchKeyword } from "../../primaries/fd-tests.ts";
import { type Bytes, toText } from "../../system/bytes.ts";
import { InputError } from "../../system/errors.ts";
import { quote, shellQuote } from "../../system/quote.ts";
import type { PrimaryWords, TsfdSettings } from "./option-values.ts";

/** A glob such as `test_*.py`, which is valid as a regex but never meant as one. */
const PLAINLY_A_GLOB = /^[\w-]+\*\.\w+$/;

function typed(pattern: Bytes): string {
  return toText(shellQuote(pattern));
}

function globAdvice(pattern: Bytes): string {
  return `patterns are regular expressions; for a glob, use: tsfd --glob ${typed(pattern)}`;
}

/** Whether every match contains a slash. False if that is uncertain. */
function needsSlash(pattern: Bytes, syntax: TsfdSettings["syntax"]): boolean {
  if (!pattern.includes("/")) return false;
  if (syntax === "glob") return /^[^[{(]*\//.test(pattern.replace(/^(\*\*\/)+/, ""));
  if (syntax !== "regex") return true;
  return !/[|#]/.test(pattern) && /^[^[(]*\/(?![?*{])/.test(pattern);
}

function needsLeadingDot(pattern: Bytes, syntax: TsfdSettings["syntax"]): boolean {
  if (syntax === "regex") return /^\^\\\.(?![?*{])[^|]*$/.test(pattern);
  return syntax !== "fixed" && pattern.startsWith(".");
}

function rejectUnmatchable(pattern: Bytes, { syntax, fullPath, hidden }: TsfdSettings): void {
  if (fullPath) return;
  if (needsSlash(pattern, syntax)) {
    const whole =
      syntax === "glob" ? `--glob ${typed(pattern.replace(/^(?![*/])/, "**/") as Bytes)}` : typed(pattern);
    throw new InputError(
      `the pattern ${quote(pattern)} holds a '/', and no name does\n` +
        (syntax === "glob" ? "" : `  to list a folder:      tsfd . ${typed(pattern)}\n`) +
        `  to match whole paths:  tsfd --full-path ${whole}`,
    );
  }
  if (!hidden && needsLeadingDot(pattern, syntax)) {
    throw new InputError(`the pattern ${quote(pattern)} matches only hidden names; add -H to search those`);
  }
}

function hasCapital(pattern: Bytes, { syntax, bytes }: TsfdSettings): boolean {
  try {
    return patternHasUppercase(syntax === "regex" ? pattern : escapeRegex(pattern), !bytes);
  } catch (error) {
    if (!(error instanceof InputError) || syntax !== "regex") throw error;
    const advice = /^[*?]|\*\*|\/\*/.test(pattern)
      ? globAdvice(pattern)
      : `to search for it as plain text, use: tsfd --fixed-strings ${typed(pattern)}`;
    throw new InputError(`${error.message}\n  ${advice}`);
  }
}

function asMatched(pattern: Bytes, syntax: TsfdSettings["syntax"]): string {
  if (syntax === "fixed") return escapeRegex(pattern);
  return syntax === "exact" ? `^${escapeRegex(pattern)}$` : pattern;
}

export function patternWords(
  settings: TsfdSettings,
  warn: (message: string) => void,
): { pattern: Bytes; words: PrimaryWords }[] {
  const { syntax, letterCase } = settings;
  const patterns = [...settings.operands.slice(0, 1), ...settings.morePatterns].filter(
    (pattern) => pattern !== "",
  );
  const capitals = patterns.map((pattern) => hasCapital(pattern, settings));
  const how: MatchKeyword[] = [syntax === "glob" ? "glob" : "regex"];
  if (letterCase === "ignored" || (letterCase === "smart" && !capitals.includes(true))) how.push("icase");
  if (settings.fullPath) how.push("path");
  if (settings.bytes) how.push("bytes");
  return patterns.flatMap((pattern) => {
    rejectUnmatchable(pattern, settings);
    if (syntax === "regex" && PLAINLY_A_GLOB.test(pattern)) warn(globAdvice(pattern));
    // People write "." to mean everything, including names that are not UTF-8.
    if (syntax === "regex" && pattern === ".") return [];
    return { pattern, words: ["-match", how.join(), asMatched(pattern, syntax)] };
  });
}

/** A name that is all extension, such as ".txt", has none. */
export function extensionWords(extensions: readonly Bytes[]): PrimaryWords[] {
  if (extensions.length === 0) return [];
  const endings = extensions.map((extension) => escapeRegex(extension.replace(/^\.+/, "") as Bytes));
  return [["-match", "regex,icase", `(?s-u:.)\\.(?:${endings.join("|")})$`]];
}
