// Colour schemes: GNU's LS_COLORS (dir_colors(5)) and BSD's LSCOLORS.

import type { Bytes } from "../../system/bytes.ts";
import { InputError } from "../../system/errors.ts";
import { quote } from "../../system/quote.ts";

/** Every key of LS_COLORS, with what GNU ls assumes when it is not given. */
const DEFAULTS = {
  lc: "\x1b[",
  rc: "m",
  ec: undefined,
  rs: "0",
  cl: undefined,
  no: undefined,
  fi: undefined,
  di: "01;34",
  ln: "01;36",
  pi: "33",
  so: "01;35",
  do: "01;35",
  bd: "01;33",
  cd: "01;33",
  mi: undefined,
  or: undefined,
  ex: "01;32",
  su: "37;41",
  sg: "30;43",
  st: "37;44",
  ow: "34;42",
  tw: "30;42",
  ca: undefined,
  mh: undefined,
};

export type ColorKey = keyof typeof DEFAULTS;

export interface Scheme {
  readonly codes: Readonly<Record<ColorKey, string | undefined>>;
  /** In the order given, each with its code. */
  readonly suffixes: readonly (readonly [string, string])[];
}

const ESCAPES: Readonly<Record<string, string>> = {
  a: "\x07",
  b: "\b",
  e: "\x1b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
  "?": "\x7f",
  _: " ",
};

const TOKEN = /\\(?:[0-7]+|[xX][0-9a-fA-F]*|.?)|\^.?|[:=]|[^\\^:=]+/gs;

export function parseLsColors(text: Bytes): Scheme {
  const codes: Record<ColorKey, string | undefined> = { ...DEFAULTS };
  const suffixes: [string, string][] = [];
  let tokens: string[] = [];
  for (const token of [...(text.match(TOKEN) ?? []), ":"]) {
    if (token !== ":") tokens.push(token);
    if (token !== ":" || tokens.length === 0) continue;
    const equals = tokens.indexOf("=");
    const key = tokens.slice(0, equals).join("");
    if (equals < 0 || !(key.startsWith("*") || Object.hasOwn(DEFAULTS, key)))
      refuse("LS_COLORS", tokens.join(""));
    const code = decode(tokens.slice(equals + 1));
    if (key.startsWith("*")) suffixes.push([decode(tokens.slice(0, equals)).slice(1), code]);
    else codes[key as ColorKey] = code;
    tokens = [];
  }
  return { codes, suffixes };
}

function refuse(variable: string, part: string): never {
  throw new InputError(`cannot read ${quote(part as Bytes)} in ${variable}`);
}

function decode(tokens: readonly string[]): string {
  return tokens.map((token) => decodeToken(token) ?? refuse("LS_COLORS", token)).join("");
}

function decodeToken(token: string): string | undefined {
  const rest = token.slice(1);
  if (token.startsWith("^")) {
    if (rest === "?") return "\x7f";
    return /[@-~]/.test(rest) ? String.fromCharCode(rest.charCodeAt(0) & 0x1f) : undefined;
  }
  if (!token.startsWith("\\")) return token;
  // A number of any length gives one byte, so only its last digits count.
  if (/^[0-7]/.test(rest)) return String.fromCharCode(Number.parseInt(rest.slice(-3), 8) & 0xff);
  if (/^[xX]/.test(rest)) return String.fromCharCode(Number.parseInt(`0${rest.slice(1).slice(-2)}`, 16));
  return rest === "" ? undefined : (ESCAPES[rest] ?? rest);
}

const BSD_KEYS: readonly ColorKey[] = ["di", "ln", "so", "pi", "ex", "bd", "cd", "su", "sg", "tw", "ow"];
const BSD_DEFAULT = "exfxcxdxbxegedabagacad";

/** Pairs of letters, foreground then background. Pairs that are left out keep their defaults. */
export function parseBsdColors(text: Bytes): Scheme {
  const codes: Record<ColorKey, string | undefined> = { ...DEFAULTS, st: undefined };
  for (const [index, key] of BSD_KEYS.entries()) {
    const pair = (2 * index + 2 <= text.length ? text : BSD_DEFAULT).slice(2 * index, 2 * index + 2);
    if (!/^[a-hx0-7]{2}$/i.test(pair)) refuse("LSCOLORS", pair);
    codes[key] =
      [...bsdAttributes(pair.charAt(0), 30, "01"), ...bsdAttributes(pair.charAt(1), 40, "04")].join(";") ||
      "0";
  }
  return { codes, suffixes: [] };
}

/** A capital asks for emphasis: bold in the foreground, underlined in the background. */
function bsdAttributes(letter: string, black: number, emphasis: string): string[] {
  const color = "abcdefgh01234567".indexOf(letter.toLowerCase());
  return [...(/[A-Z]/.test(letter) ? [emphasis] : []), ...(color < 0 ? [] : [String(black + (color % 8))])];
}
