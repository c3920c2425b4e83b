// Characters as patterns see them: a code point, or a raw byte that is no part of any character.
// In the C locale every byte past ASCII is raw, so classes and case need no second set of rules.
import type { Bytes } from "../system/bytes.ts";

export type CharTest = (code: number) => boolean;

/** The code of raw byte B is RAW + B, above every code point. */
export const RAW = 0x110000;

export const anyCharacter: CharTest = () => true;

/** The characters past ASCII that can match an ASCII letter where case is ignored, and their bytes. */
export const FOLDED_TO_ASCII = [
  { code: 0x130, bytes: [0xc4, 0xb0] },
  { code: 0x131, bytes: [0xc4, 0xb1] },
  { code: 0x17f, bytes: [0xc5, 0xbf] },
  { code: 0x212a, bytes: [0xe2, 0x84, 0xaa] },
] as const;

const asciiOnlyTests = new WeakSet<CharTest>();

/** Marks a test that accepts only ASCII and perhaps FOLDED_TO_ASCII, so that a byte table can run it. */
export function asciiOnly(test: CharTest): CharTest {
  asciiOnlyTests.add(test);
  return test;
}

export function isAsciiOnly(test: CharTest): boolean {
  return asciiOnlyTests.has(test);
}

export function byteCode(byte: number): number {
  return byte < 0x80 ? byte : RAW + byte;
}

/** How many bytes the character takes. */
export function widthOf(code: number): number {
  if (code < 0x80 || code >= RAW) return 1;
  return code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
}

/** The UTF-8 character that starts at `at` and ends by `end`, or the raw byte there. */
export function characterAt(text: Bytes, at: number, end: number): number {
  const lead = text.charCodeAt(at);
  if (lead < 0xc2 || lead > 0xf4) return byteCode(lead);
  const width = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (at + width > end) return RAW + lead;
  let code = lead & (0x7f >> width);
  for (let i = 1; i < width; i++) {
    const byte = text.charCodeAt(at + i);
    if ((byte & 0xc0) !== 0x80) return RAW + lead;
    code = (code << 6) | (byte & 0x3f);
  }
  const isSurrogate = code >= 0xd800 && code <= 0xdfff;
  return widthOf(code) === width && !isSurrogate ? code : RAW + lead;
}

/** The UTF-8 character that ends just before `at` and starts from `start` on, or the raw byte there. */
export function characterBefore(text: Bytes, start: number, at: number): number {
  let lead = at - 1;
  while (lead > start && lead > at - 4 && (text.charCodeAt(lead) & 0xc0) === 0x80) lead--;
  const code = characterAt(text, lead, at);
  return widthOf(code) === at - lead ? code : byteCode(text.charCodeAt(at - 1));
}

export function isUtf8Range(text: Bytes, start: number, end: number): boolean {
  for (let at = start; at < end; ) {
    const code = characterAt(text, at, end);
    if (code >= RAW) return false;
    at += widthOf(code);
  }
  return true;
}

export function decode(text: Bytes, unicode: boolean): number[] {
  const codes: number[] = [];
  for (let at = 0; at < text.length; ) {
    const code = unicode ? characterAt(text, at, text.length) : byteCode(text.charCodeAt(at));
    codes.push(code);
    at += widthOf(code);
  }
  return codes;
}

/** A class backed by a RegExp, which is compiled at first use. Each character's answer is cached. */
export function unicodeClass(source: string, flags = "u"): CharTest {
  let expression: RegExp | undefined;
  const known = new Map<number, boolean>();
  return (code) => {
    if (code >= RAW) return false;
    let answer = known.get(code);
    if (answer === undefined) {
      expression ??= new RegExp(source, flags);
      answer = expression.test(String.fromCodePoint(code));
      known.set(code, answer);
    }
    return answer;
  };
}

const lowerCases = new Map<number, number>();

/** C's towlower: one character for one. */
export function toLower(code: number): number {
  if (code < 0x80) return code >= 0x41 && code <= 0x5a ? code + 0x20 : code;
  if (code >= RAW) return code;
  let lower = lowerCases.get(code);
  if (lower === undefined) {
    lower = String.fromCodePoint(code).toLowerCase().codePointAt(0) ?? code;
    lowerCases.set(code, lower);
  }
  return lower;
}

/** C's towupper: a letter whose capital is two letters, such as ß, stays as it is. */
export function toUpper(code: number): number {
  if (code < 0x80) return code >= 0x61 && code <= 0x7a ? code - 0x20 : code;
  if (code >= RAW) return code;
  const [upper = "", more] = String.fromCodePoint(code).toUpperCase();
  return more === undefined ? (upper.codePointAt(0) ?? code) : code;
}
