import { fromBuffer, toBuffer } from "../system/bytes.ts";
import { PlaceholderFiller, template } from "./brace-template.ts";
import { decodeLossless, encodeLossless, readTemplateText, startsAsUtf16 } from "./encoding.ts";
import type { Values } from "./lookup.ts";

const LONGEST_CHARACTER = 4;

/** Fills the `{name}` placeholders of a stream of bytes as it arrives. UTF-16 is filled at its end. */
export function* fillChunks(chunks: Iterable<Buffer>, values: Values): Generator<Buffer> {
  const filler = new PlaceholderFiller(values);
  const fill = (bytes: Buffer): string => filler.push(decodeLossless(fromBuffer(bytes)));
  const utf16: Buffer[] = [];
  let held = Buffer.alloc(0);
  let started = false;
  for (const chunk of chunks) {
    const bytes = Buffer.concat([held, chunk]);
    if (utf16.length > 0 || (!started && startsAsUtf16(bytes))) {
      utf16.push(bytes);
      held = Buffer.alloc(0);
      continue;
    }
    const cut = startOfLastCharacter(bytes);
    held = bytes.subarray(cut);
    started ||= cut > 0;
    yield toBuffer(encodeLossless(fill(bytes.subarray(0, cut))));
  }
  if (utf16.length > 0) {
    const saved = readTemplateText(Buffer.concat(utf16));
    yield saved.encode(template(saved.text, values));
  } else {
    yield toBuffer(encodeLossless(fill(held) + filler.end()));
  }
}

/** Where a last character that may be unfinished starts, or else the end. */
function startOfLastCharacter(bytes: Buffer): number {
  for (let at = bytes.length - 1; at >= 0 && at > bytes.length - LONGEST_CHARACTER; at--) {
    const byte = bytes[at] ?? 0;
    if (byte >= 0xc0) return at;
    if (byte < 0x80) break;
  }
  return bytes.length;
}
