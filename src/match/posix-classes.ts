import { type CharTest, unicodeClass } from "./characters.ts";

const BREAKING_SPACE = "(?![\\xa0\\u2007\\u202f])\\p{Zs}";
const UNPRINTABLE = "\\p{Cc}\\p{Cn}\\p{Zl}\\p{Zp}";
const LETTER = "[\\p{Alphabetic}\\p{Nd}]";

// Each class has its ASCII ranges, as pairs of first and last character, and a regex for the rest of glibc's C.UTF-8.
const CLASSES: Readonly<Record<string, readonly [ascii: string, beyond?: string]>> = {
  alnum: ["09AZaz", LETTER],
  alpha: ["AZaz", LETTER],
  blank: ["\t\t  ", BREAKING_SPACE],
  cntrl: ["\0\x1f\x7f\x7f", "[\\p{Cc}\\p{Zl}\\p{Zp}]"],
  digit: ["09"],
  graph: ["!~", `^(?!${BREAKING_SPACE})[^${UNPRINTABLE}]`],
  lower: ["az", "[\\p{Lowercase}\\u01c5\\u01c8\\u01cb\\u01f2]"],
  print: [" ~", `[^${UNPRINTABLE}]`],
  punct: ["!/:@[`{~", `^(?!${BREAKING_SPACE}|${LETTER})[^${UNPRINTABLE}]`],
  space: ["\t\r  ", `${BREAKING_SPACE}|[\\p{Zl}\\p{Zp}]`],
  upper: ["AZ", "[\\p{Uppercase}\\p{Lt}]"],
  xdigit: ["09AFaf"],
};

/** Tests against ranges written as pairs of first and last character: "09az". */
export function inRanges(pairs: string): CharTest {
  return (code) => {
    for (let i = 0; i < pairs.length; i += 2) {
      if (code >= pairs.charCodeAt(i) && code <= pairs.charCodeAt(i + 1)) return true;
    }
    return false;
  };
}

/** Answers for ASCII without Unicode's tables, which are slow to load and which most names never need. */
export function twoPartClass(asciiPairs: string, beyond: string): CharTest {
  const inAscii = inRanges(asciiPairs);
  const inRest = unicodeClass(beyond);
  return (code) => (code < 0x80 ? inAscii(code) : inRest(code));
}

/** The class `[:name:]`, or undefined when there is none. */
export function posixClass(name: string): CharTest | undefined {
  const parts = Object.hasOwn(CLASSES, name) ? CLASSES[name] : undefined;
  if (parts === undefined) return undefined;
  const [ascii, beyond] = parts;
  return beyond === undefined ? inRanges(ascii) : twoPartClass(ascii, beyond);
}
