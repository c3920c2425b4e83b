// Brace templates: `{name}` is replaced by its value, and every other brace is text.

import type { Writable } from "node:stream";
import { fromBuffer, toBuffer, toBytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { quote } from "../system/quote.ts";
import { decodeLossless, encodeLossless, readTemplateText, startsAsUtf16 } from "./encoding.ts";
import { ownValue, textOf, type Values, valueAt } from "./lookup.ts";

export interface TemplateOptions {
  /** Fills each placeholder that has no value. Without it, such a placeholder is an error. */
  readonly default?: string;
  /** Makes it an error when no placeholder uses one of the values. */
  readonly strict?: boolean;
}

/** Braces around anything longer are text. It bounds what a stream holds back between chunks. */
const MAX_PLACEHOLDER_LENGTH = 256;

/** Fills a text that arrives in pieces, which may be cut anywhere. */
export class PlaceholderFiller {
  readonly #pattern = new RegExp(String.raw`\{([\p{L}\p{M}\p{Nd}_.\-]{1,${MAX_PLACEHOLDER_LENGTH}})\}`, "gu");
  readonly #values: Values;
  readonly #options: TemplateOptions;
  readonly #used = new Set<string>();
  #held = "";
  #line = 1;

  constructor(values: Values, options: TemplateOptions = {}) {
    this.#values = values;
    this.#options = options;
  }

  /** Gives the filled text, holding back a tail that the next piece may turn into a placeholder. */
  push(piece: string): string {
    const text = this.#held + piece;
    const open = text.lastIndexOf("{");
    const mayContinue = open > text.lastIndexOf("}") && text.length - open <= 2 * MAX_PLACEHOLDER_LENGTH + 1;
    const endsInHalfPair = (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800;
    const cut = mayContinue ? open : text.length - Number(endsInHalfPair);
    this.#held = text.slice(cut);
    return this.#fill(text.slice(0, cut));
  }

  end(): string {
    const unused = Object.keys(this.#values).filter((name) => !this.#used.has(name));
    if (this.#options.strict && unused.length > 0) {
      throw new InputError(`no placeholder uses ${unused.map((name) => quote(toBytes(name))).join(", ")}`);
    }
    return this.#held;
  }

  #fill(text: string): string {
    const filled = text.replace(this.#pattern, (placeholder: string, name: string, offset: number) =>
      textOf(this.#valueOf(name), (problem) => {
        const line = this.#line + countLineBreaks(text.slice(0, offset));
        throw new InputError(`line ${line}: ${placeholder} ${problem}`);
      }),
    );
    this.#line += countLineBreaks(text);
    return filled;
  }

  #valueOf(name: string): unknown {
    const path = ownValue(this.#values, name) === undefined ? name.split(".") : [name];
    const value = valueAt(this.#values, path);
    if (value === undefined) return this.#options.default;
    this.#used.add(path[0] ?? name);
    return value;
  }
}

export function countLineBreaks(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/**
 * Replaces each `{name}` in `text`. A name is made of letters, digits, `-`, `_` and `.`.
 * `{a.b}` is the value named `a.b`, or else `b` inside `a`. Placeholders inside values are not expanded.
 */
export function template(text: string, values: Values, options?: TemplateOptions): string {
  const filler = new PlaceholderFiller(values, options);
  return filler.push(text) + filler.end();
}

/**
 * Writes the filled text to `stream`, at the stream's pace, and leaves the stream open.
 * `text` is a string, or pieces of text or UTF-8 such as a readable stream gives.
 * When it is a string, an error in it is found before anything is written.
 */
export async function writeTemplate(
  stream: Writable,
  text: string | Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>,
  values: Values,
  options?: TemplateOptions,
): Promise<void> {
  if (typeof text === "string") return write(stream, template(text, values, options));
  const filler = new PlaceholderFiller(values, options);
  const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  for await (const piece of text) {
    const decoded = typeof piece === "string" ? piece : decoder.decode(piece, { stream: true });
    await write(stream, filler.push(decoded));
  }
  await write(stream, filler.push(decoder.decode()) + filler.end());
}

function write(stream: Writable, text: string): Promise<void> {
  if (text === "") return Promise.resolve();
  return new Promise((resolve, reject) => {
    // A failed write also emits "error", which would end the process if nobody listened.
    stream.once("error", reject);
    stream.write(text, (error) => {
      if (error) return reject(error);
      stream.off("error", reject);
      resolve();
    });
  });
}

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
