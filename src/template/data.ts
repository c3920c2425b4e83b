// Template data from the command line: JSON, and `name=value` words.

import { type Bytes, isUtf8, toText } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { quote } from "../system/quote.ts";
import { decodeLossless } from "./encoding.ts";
import { findJsonError } from "./json-errors.ts";
import { isContainer, type Values, withValue } from "./lookup.ts";

const MAX_NAME_PARTS = 200;

/** `origin` names the text in messages. */
export function parseJsonData(json: Bytes, origin: string): Values {
  if (!isUtf8(json)) {
    const line = 1 + json.split("\n").findIndex((text) => !isUtf8(text as Bytes));
    throw new InputError(`${origin}: line ${line} is not UTF-8; save it as UTF-8 or UTF-16`);
  }
  const text = toText(json).replace(/^\ufeff+/, "");
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (error) {
    const jsonError = findJsonError(text);
    if (!jsonError) throw error;
    const lines = text.slice(0, jsonError.offset).split(/\r\n?|\n/);
    const column = 1 + [...(lines.at(-1) as string)].length;
    throw new InputError(
      `${origin}: invalid JSON at line ${lines.length}, column ${column}: ${jsonError.cause}`,
    );
  }
  if (isContainer(data) && !Array.isArray(data)) return data;
  throw new InputError(`${origin}: the data must be a JSON object, such as {"name": "value"}`);
}

export function splitAssignment(word: Bytes): [name: string, value: string] {
  const equals = word.indexOf("=");
  if (equals < 1) throw new InputError(`${quote(word)} is not of the form name=value`);
  return [decodeLossless(word.slice(0, equals) as Bytes), decodeLossless(word.slice(equals + 1) as Bytes)];
}

/** `a.b=c` sets `b` inside `a`. The value is always text. */
export function withAssignment(data: Values, word: Bytes): Values {
  const [name, value] = splitAssignment(word);
  const path = name.split(".");
  if (path.length > MAX_NAME_PARTS) throw new InputError(`a name has more than ${MAX_NAME_PARTS} parts`);
  return withValue(data, path, value);
}
