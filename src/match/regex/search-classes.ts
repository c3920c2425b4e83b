// The character classes of Rust's regex syntax. Case is folded here, before any negation or set operation.
import { asciiOnly, type CharTest, RAW, toLower, toUpper, unicodeClass } from "../characters.ts";
import { inRanges, posixClass, twoPartClass } from "../posix-classes.ts";

export interface ClassFlags {
  ignoreCase: boolean;
  unicode: boolean;
}

const WORD = "09AZ__az";
const KELVIN_SIGN = 0x212a;
const LONG_S = 0x17f;

/** Widens a class of ASCII characters to their other cases, two of which lie outside ASCII. */
function foldAscii(test: CharTest, { ignoreCase, unicode }: ClassFlags): CharTest {
  if (!ignoreCase) return test;
  return (code) => {
    const ascii = !unicode ? code : code === KELVIN_SIGN ? 0x6b : code === LONG_S ? 0x73 : code;
    return ascii < 0x80 ? test(toLower(ascii)) || test(toUpper(ascii)) : test(code);
  };
}

export function rangeClass(first: number, last: number, flags: ClassFlags): CharTest {
  const test: CharTest = (code) => code >= first && code <= last;
  if (last < 0x80) return asciiOnly(foldAscii(test, flags));
  if (last >= RAW || !flags.ignoreCase) return foldAscii(test, flags);
  return unicodeClass(`[\\u{${first.toString(16)}}-\\u{${last.toString(16)}}]`, "iu");
}

/** `\d`, `\s` or `\w`. */
export function perlClass(letter: string, unicode: boolean): CharTest {
  const [ascii, beyond] =
    letter === "d"
      ? ["09", "\\p{Nd}"]
      : letter === "s"
        ? ["\t\r  ", "\\p{White_Space}"]
        : [WORD, "[\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\\p{Join_Control}]"];
  return unicode ? twoPartClass(ascii, beyond) : inRanges(ascii);
}

/** `[:name:]`, which holds only ASCII in this syntax. */
export function asciiClass(name: string, flags: ClassFlags): CharTest | undefined {
  const test = name === "word" ? inRanges(WORD) : name === "ascii" ? inRanges("\0\x7f") : posixClass(name);
  return test && foldAscii((code) => code < 0x80 && test(code), flags);
}

/** `\p{name}` or `\p{property=value}`. JavaScript is stricter than Rust about spelling, so several are tried. */
export function propertyClass(name: string, ignoreCase: boolean): CharTest | undefined {
  const parts = /^(?:([\w -]+)[=:])?([\w -]+)$/.exec(name);
  if (parts === null) return undefined;
  const [, property, value = ""] = parts;
  const prefixes = property === undefined ? ["", "sc="] : spellings(property).map((word) => `${word}=`);
  const values = [...spellings(value), ...spellings(value.replace(/^is/i, ""))];
  const source = prefixes.flatMap((prefix) => values.map((word) => `\\p{${prefix}${word}}`)).find(isKnown);
  return source === undefined ? undefined : unicodeClass(source, ignoreCase ? "iu" : "u");
}

function spellings(name: string): string[] {
  const words = name.split(/[ _-]+|(?<=[a-z])(?=[A-Z])/).filter((word) => word !== "");
  const titled = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1).toLowerCase());
  const plain = words.join("_");
  return [plain, titled.join("_"), plain.toUpperCase(), plain.toLowerCase()];
}

function isKnown(source: string): boolean {
  try {
    new RegExp(source, "u");
    return true;
  } catch {
    return false;
  }
}
