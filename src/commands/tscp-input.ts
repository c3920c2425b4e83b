// What tscp reads besides its sources: template data, and the text to fill.
import { openSync } from "node:fs";
import type { DataArgument } from "../syntax/tscp/options.ts";
import { type Bytes, toBuffer } from "../system/bytes.ts";
import { decodeSavedText } from "../system/decode-text.ts";
import { closeQuietly, readSome } from "../system/descriptor-io.ts";
import { InputError } from "../system/errors.ts";
import { fromNodeError } from "../system/node-errors.ts";
import { quote } from "../system/quote.ts";
import { parseJsonData, withAssignment } from "../template/data.ts";
import type { Values } from "../template/lookup.ts";

const MAX_DATA_SIZE = 64 * 1024 * 1024;
const CHUNK_SIZE = 64 * 1024;

export const STANDARD_INPUT = "-" as Bytes;

function nameOf(path: Bytes): string {
  return path === STANDARD_INPUT ? "standard input" : quote(path);
}

/** The file may be a pipe. Each chunk is valid only until the next is read. */
export function* chunksOf(path: Bytes): Generator<Buffer> {
  const buffer = Buffer.allocUnsafeSlow(CHUNK_SIZE);
  let file: number | undefined;
  try {
    file = path === STANDARD_INPUT ? 0 : openSync(toBuffer(path), "r");
    for (let size = readSome(file, buffer); size > 0; size = readSome(file, buffer))
      yield buffer.subarray(0, size);
  } catch (error) {
    throw new InputError(`${nameOf(path)}: ${fromNodeError(error, "open").message}`);
  } finally {
    if (file) closeQuietly(file);
  }
}

function readDataFile(path: Bytes): Values {
  const chunks: Buffer[] = [];
  let size = 0;
  for (const chunk of chunksOf(path)) {
    size += chunk.length;
    if (size > MAX_DATA_SIZE)
      throw new InputError(`${nameOf(path)}: data may have ${MAX_DATA_SIZE} bytes at most`);
    chunks.push(Buffer.from(chunk));
  }
  return parseJsonData(decodeSavedText(Buffer.concat(chunks)), nameOf(path));
}

export function readData(sources: readonly DataArgument[]): Values {
  let data: Values = {};
  for (const { kind, text } of sources) {
    if (kind === "assignment") data = withAssignment(data, text);
    else data = { ...data, ...(kind === "json" ? parseJsonData(text, "--json") : readDataFile(text)) };
  }
  return data;
}
