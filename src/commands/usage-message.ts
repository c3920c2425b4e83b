import { type Bytes, sliceBytes, toText } from "../system/bytes.ts";
import { shellQuote } from "../system/quote.ts";

/** How much of a long command line is shown on each side of the fault, and of one long argument. */
const WORDS_AROUND = 6;
const LONGEST_WORD = 60;

const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60]/g;

function show(word: Bytes): string {
  const cut = word.length > LONGEST_WORD;
  return toText(shellQuote(cut ? sliceBytes(word, 0, LONGEST_WORD) : word)) + (cut ? "..." : "");
}

/** An emoji is two UTF-16 units and two columns already. */
function columns(text: string): number {
  return text.length + (text.match(WIDE)?.length ?? 0);
}

/** The command line, with a mark under the argument at `position`. */
export function pointAt(command: string, words: readonly Bytes[], position: number): string {
  const first = Math.max(0, position - WORDS_AROUND);
  const end = position + 1 + WORDS_AROUND;
  const before = [command, ...(first > 0 ? ["..."] : []), ...words.slice(first, position).map(show)].join(
    " ",
  );
  const rest = [...words.slice(position, end).map(show), ...(end < words.length ? ["..."] : [])];
  const mark = "^".repeat(columns(rest[0] ?? " "));
  return `  ${[before, ...rest].join(" ")}\n  ${" ".repeat(columns(before))} ${mark}`;
}
