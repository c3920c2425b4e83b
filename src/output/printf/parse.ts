// Reads the format of -printf into plain data. As in GNU find, an unknown escape or directive is printed as
// it stands, with a warning.

import type { Bytes } from "../../system/bytes.ts";
import { InputError } from "../../system/errors.ts";
import { ON_WINDOWS } from "../../system/platform.ts";
import { quote } from "../../system/quote.ts";
import { CTIME_LAYOUT, layoutOf } from "../time-format.ts";

/** The largest width or precision. */
export const MAX_WIDTH = 1_000_000;

export interface Padding {
  /** Any of `-`, `+`, space, `#` and `0`. */
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
}

const LETTERS = "b d D f F g G h H i k K l m M n p P s S u U y Y Z";
type Words<Text> = Text extends `${infer First} ${infer Rest}` ? First | Words<Rest> : Text;
export type Letter = Words<typeof LETTERS>;

export type TimeName = "access" | "birth" | "change" | "modification";

export type Piece =
  | { readonly kind: "text"; readonly text: Bytes }
  | { readonly kind: "field"; readonly letter: Letter; readonly padding: Padding }
  | { readonly kind: "time"; readonly time: TimeName; readonly layout: string; readonly padding: Padding };

export interface Format {
  readonly pieces: readonly Piece[];
  /** The format ended with `\c`. */
  readonly flushes: boolean;
  readonly warnings: readonly string[];
}

const ESCAPES: Readonly<Record<string, string>> = {
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
  "\\": "\\",
};

/** In lower case a whole time; in upper case one field of it, which the next letter names. */
const TIMES: Readonly<Record<string, TimeName>> = {
  a: "access",
  A: "access",
  B: "birth",
  c: "change",
  C: "change",
  t: "modification",
  T: "modification",
  w: "birth",
  W: "birth",
};

const TOKEN = /[^%\\]+|\\(?:[0-7]{1,3}|.?)|%([-+ #]*0*)(\d*)(?:\.(\d*))?([ABCTW].|.?)/gs;

type Warn = (message: string) => void;

export function parseFormat(format: Bytes): Format {
  const pieces: Piece[] = [];
  const warnings = new Set<string>();
  const warn: Warn = (message) => warnings.add(message);
  for (const match of format.matchAll(TOKEN)) {
    const [token] = match;
    if (token === "\\c") return { pieces, flushes: true, warnings: [...warnings] };
    if (token.startsWith("%")) append(pieces, readDirective(match, warn));
    else append(pieces, token.startsWith("\\") ? readEscape(token, warn) : token);
  }
  return { pieces, flushes: false, warnings: [...warnings] };
}

function append(pieces: Piece[], piece: Piece | string): void {
  const last = pieces.at(-1);
  if (typeof piece !== "string") pieces.push(piece);
  else if (last?.kind === "text")
    pieces[pieces.length - 1] = { kind: "text", text: (last.text + piece) as Bytes };
  else pieces.push({ kind: "text", text: piece as Bytes });
}

function readEscape(token: string, warn: Warn): string {
  const name = token.slice(1);
  if (/^[0-7]/.test(name)) return String.fromCharCode(Number.parseInt(name, 8) & 0xff);
  const byte = ESCAPES[name];
  if (byte === undefined) warn(`unknown escape ${quote(token as Bytes)} is printed as it stands`);
  return byte ?? token;
}

function readDirective(match: RegExpMatchArray, warn: Warn): Piece | string {
  const [token, flags = "", width = "", precision, name = ""] = match;
  const shown = quote(token as Bytes);
  if (name === "")
    throw new InputError(`the format ends in the middle of ${shown}; write %% for a percent sign`);
  if ("{[(".includes(name)) throw new InputError(`the directive ${shown} is reserved`);
  if (name === "%") return token.slice(0, -1);
  if (Number(width) > MAX_WIDTH || Number(precision) > MAX_WIDTH) {
    throw new InputError(`a width or precision is limited to ${MAX_WIDTH}: ${shown}`);
  }

  const padding = {
    flags,
    width: Number(width),
    precision: precision === undefined ? undefined : Number(precision),
  };
  if (ON_WINDOWS && (name === "U" || name === "G"))
    throw new InputError(`${shown} needs the owners of files, which are not known on Windows`);
  if (LETTERS.split(" ").includes(name)) return { kind: "field", letter: name as Letter, padding };
  const time = TIMES[name.charAt(0)];
  if (time !== undefined && name.length === 2) {
    const layout = layoutOf(name.charAt(1));
    if (layout === undefined) warn(`${shown} names no field of a time`);
    return { kind: "time", time, layout: layout ?? `%%${name.charAt(1)}`, padding };
  }
  if (time !== undefined && /[a-z]/.test(name)) return { kind: "time", time, layout: CTIME_LAYOUT, padding };
  warn(
    time === undefined
      ? `unknown directive ${shown} is printed as it stands`
      : `${shown} needs a letter after it, as in %${name}Y`,
  );
  return token;
}
