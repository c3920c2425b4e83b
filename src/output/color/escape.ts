import type { Bytes } from "../../system/bytes.ts";
import { escapeControls } from "../../system/quote.ts";

const NAMED_ESCAPES: Readonly<Record<string, string>> = {
  "07": "\\a",
  "08": "\\b",
  "0b": "\\v",
  "0c": "\\f",
  "1b": "\\e",
};

/**
 * A name as bfs spells it in coloured output: as it is or, if it holds a control character or a byte that
 * is not UTF-8, as the shell's $'...'.
 */
export function dollarQuote(name: Bytes): Bytes {
  if (escapeControls(name) === name) return name;
  const escaped = escapeControls(name.replace(/['\\]/g, "\\$&") as Bytes).replace(
    /\\(?:x(..)|.)/g,
    (whole, hex?: string) => (hex === undefined ? whole : (NAMED_ESCAPES[hex] ?? `\\x${hex.toUpperCase()}`)),
  );
  return `$'${escaped}'` as Bytes;
}
